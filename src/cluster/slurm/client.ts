/** Slurm's own commands, and what their failures mean. No shell is involved in calling them. */
import { execFile } from 'node:child_process';
import { EgsaError, systemCode } from '../../../core/errors.js';
import { MIB } from '../../../core/sizes.js';

/** The variables that name another cluster. */
export const CLUSTER_VARIABLES = ['SLURM_CLUSTERS', 'SBATCH_CLUSTERS'];

/** Those that stand for other reserved options, and the filters of `squeue` and `scancel`. */
const RESERVED_VARIABLES = /^(SQUEUE_|SCANCEL_|SBATCH_(ARRAY_INX|WAIT|ERROR)$)/;

/** Slurm's own time-outs are far shorter. A command that takes longer hangs. */
const CALL_SECONDS = 300;

/**
 * - `silent`: the controller gave no answer. It may have done what it was asked all the same.
 * - `full`: it takes no more jobs for now.
 * - `refused`: asking again would change nothing.
 */
export type Fault = 'silent' | 'full' | 'refused';

/** What `sbatch` says of a controller at its `MaxJobCount`, before it retries for two minutes. */
const RETRYING = /sleeping and retrying/;

/** Submit limits share their message with limits on a job's size, but their reasons are named too. */
const FULL = [
  /(Max|Grp)SubmitJob/,
  /MaxJobCount|Resource temporarily unavailable|Requested nodes are busy/,
  /partition not available \(inactive or drain\)/,
  RETRYING,
];

const SILENT = [
  /timed out|Unable to contact slurm controller|Zero Bytes were transmitted/i,
  /Communication \w+ failure|Message (send|receive) failure|missing socket|Unexpected message/,
  /Connection (refused|reset|rejected|forced closed)|Transport endpoint|Broken pipe/,
  /standby mode|Rate limit exceeded|Protocol authentication error/,
];

export class SlurmError extends EgsaError {
  constructor(
    readonly fault: Fault,
    message: string,
    options?: ErrorOptions,
  ) {
    super('job', message, options);
  }
}

export function faultOf(error: unknown): Fault | undefined {
  return error instanceof SlurmError ? error.fault : undefined;
}

interface CallOptions {
  input?: string;
  signal?: AbortSignal;
  /** What an unknown message means. A command that egsa alone words cannot be at fault. */
  otherwise?: Fault;
}

function call(
  command: string,
  args: readonly string[],
  { input = '', signal, otherwise = 'refused' }: CallOptions,
): Promise<{ stdout: string; stderr: string }> {
  const variables = Object.entries(process.env).filter(
    ([name]) => !CLUSTER_VARIABLES.includes(name) && !RESERVED_VARIABLES.test(name),
  );
  const env = Object.fromEntries(variables);
  const options = { env, maxBuffer: 1 << 28, signal, timeout: 1000 * CALL_SECONDS };
  return new Promise((resolve, reject) => {
    const child = execFile(command, args, options, (cause, stdout, stderr) => {
      if (!cause) return resolve({ stdout, stderr });
      if (signal?.aborted) return reject(signal.reason);
      if (systemCode(cause) === 'ENOENT') {
        const message = `--slurm needs Slurm's ${command}, which is not on the PATH; run egsa on a login node`;
        return reject(new EgsaError('job', message, { cause }));
      }
      const says = (pattern: RegExp): boolean => pattern.test(stderr);
      const isSilent = Boolean(cause.signal) || SILENT.some(says);
      const isFull = command === 'sbatch' && FULL.some(says);
      const fault = isFull ? 'full' : isSilent ? 'silent' : otherwise;
      const words = stderr.trim() || (cause.signal ? 'it gave no answer' : cause.message.trim());
      const message = `${command} failed: ${words.replace(/\s*\n\s*/g, '; ')}`;
      reject(new SlurmError(fault, message, { cause }));
    });
    // A smaller array may fit at once, and the queue needs watching meanwhile.
    child.stderr?.on('data', (text: string) => RETRYING.test(text) && child.kill());
    child.stdin?.on('error', () => undefined).end(input);
  });
}

/** The most elements that an array may have. */
export async function readMaxArraySize(signal?: AbortSignal): Promise<number> {
  const { stdout } = await call('scontrol', ['show', 'config'], { signal });
  const limits = [/^MaxArraySize\s*=\s*(\d+)/m, /max_array_tasks=(\d+)/];
  return Math.min(...limits.map((pattern) => Number(pattern.exec(stdout)?.[1] ?? Infinity)));
}

/** A partition's rules for memory, in bytes. What it does not set, or does not show, is infinite. */
export interface PartitionMemory {
  /** By default Slurm accepts a job beyond this, and never starts it. */
  mostPerNode: number;
  /** What a job gets that does not ask. */
  defaultPerNode: number;
  defaultPerCpu: number;
}

/** Fails if no node that is up could run such a job. */
export async function trySubmitting(
  args: readonly string[],
  signal?: AbortSignal,
): Promise<PartitionMemory> {
  const input = '#!/bin/sh\n';
  const { stderr } = await call('sbatch', ['--test-only', ...args], { input, signal });
  const partition = / in partition (\S+)/.exec(stderr)?.[1];
  const shown = partition ? await showPartition(partition, signal) : '';
  const read = (name: string): number =>
    MIB * Number(new RegExp(`\\b${name}=([1-9]\\d*)`).exec(shown)?.[1] ?? Infinity);
  return {
    mostPerNode: read('MaxMemPerNode'),
    defaultPerNode: read('DefMemPerNode'),
    defaultPerCpu: read('DefMemPerCPU'),
  };
}

async function showPartition(name: string, signal?: AbortSignal): Promise<string> {
  try {
    return (await call('scontrol', ['--all', 'show', 'partition', name], { signal })).stdout;
  } catch (error) {
    // A site may keep its partitions private.
    if (faultOf(error) === 'refused') return '';
    throw error;
  }
}

/** The dependency on the success of these jobs and elements. */
export function afterOk(ids: readonly string[]): string {
  return ids.length > 0 ? `afterok:${ids.join(':')}` : '';
}

/** Replaces the dependency of pending jobs and elements, be it one that has failed. */
export async function setDependency(ids: readonly string[], dependency: string): Promise<void> {
  await call('scontrol', ['update', `JobId=${ids.join(',')}`, `Dependency=${dependency}`], {});
}

/** Returns the job's id. It cannot be aborted, so that no job is submitted unseen. */
export async function submit(args: readonly string[], scriptPath: string): Promise<string> {
  const { stdout } = await call('sbatch', ['--parsable', ...args, scriptPath], {});
  const id = /^(\d+)(;.*)?$/m.exec(stdout)?.[1];
  if (!id) throw new SlurmError('silent', `sbatch gave no job id, but "${stdout.trim()}"`);
  return id;
}

/** A job, or an element of an array. */
export interface QueueEntry {
  /** `JOB` or `JOB_INDEX`. */
  id: string;
  job: string;
  state: string;
  /** Why it is pending. */
  reason: string;
  /** The path of the script that was submitted. */
  command: string;
}

const ENDED_STATES = new Set(
  'BOOT_FAIL CANCELLED COMPLETED DEADLINE FAILED NODE_FAIL OUT_OF_MEMORY PREEMPTED TIMEOUT'.split(
    ' ',
  ),
);

export function hasEnded({ state }: QueueEntry): boolean {
  return ENDED_STATES.has(state);
}

function filterFor(name: string): string[] {
  return [`--name=${name}`, ...(process.getuid ? [`--user=${process.getuid()}`] : [])];
}

/** This user's jobs of one name. Slurm forgets those that ended `MinJobAge` ago. */
export async function readQueue(name: string, signal?: AbortSignal): Promise<QueueEntry[]> {
  const args = ['--noheader', '--all', '--array', '--states=all', '--format=egsa|%i|%T|%r|%o'];
  const options = { signal, otherwise: 'silent' } as const;
  const { stdout } = await call('squeue', [...args, ...filterFor(name)], options);
  // A path may hold line breaks, so a mark begins each entry.
  const entries = stdout.split(/^egsa\|(?=\d)/m).slice(1);
  return entries.map((entry) => {
    const [id, state, reason, ...rest] = entry.trimEnd().split('|');
    return { id, job: id.split('_')[0], state, reason, command: rest.join('|') };
  });
}

/** Cancels this user's jobs of one name: all, or those with the given ids. */
export async function cancel(name: string, ids: readonly string[] = []): Promise<void> {
  await call('scancel', ['--quiet', ...filterFor(name), ...ids], { otherwise: 'silent' });
}
