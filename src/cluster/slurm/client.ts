/** Slurm's own commands. No shell is involved in calling them. */
import { execFile } from 'node:child_process';
import { EgsaError, systemCode } from '../../../core/errors.js';

/** The options that a build sets itself, or that would hide its jobs from it. */
const RESERVED =
  /^(--(array|job-name|output|error|open-mode|chdir|wrap|wait|clusters?|test-only)(=|$)|-[aJoeDWM])/;

/** The variables that stand for those options, and the filters of `squeue` and `scancel`. */
const RESERVED_VARIABLES = /^(SQUEUE_|SCANCEL_|SBATCH_(ARRAY_INX|WAIT|ERROR|CLUSTERS)$)/;

const ENDED_STATES = new Set(
  'BOOT_FAIL CANCELLED COMPLETED DEADLINE FAILED NODE_FAIL OUT_OF_MEMORY PREEMPTED TIMEOUT'.split(
    ' ',
  ),
);

export function hasEnded(state: string): boolean {
  return ENDED_STATES.has(state);
}

export function checkSbatchArgs(args: readonly string[]): void {
  const reserved = args.find((arg) => RESERVED.test(arg));
  if (reserved === undefined) return;
  throw new EgsaError('usage', `--sbatch-args cannot take ${reserved}: egsa sets that itself`);
}

function call(
  command: string,
  args: readonly string[],
  input = '',
  signal?: AbortSignal,
): Promise<string> {
  const variables = Object.entries(process.env).filter(([name]) => !RESERVED_VARIABLES.test(name));
  const options = { env: Object.fromEntries(variables), maxBuffer: 1 << 26, signal };
  return new Promise((resolve, reject) => {
    const child = execFile(command, args, options, (cause, stdout, stderr) => {
      if (!cause) return resolve(stdout);
      if (signal?.aborted) return reject(signal.reason);
      const message =
        systemCode(cause) === 'ENOENT'
          ? `--slurm needs Slurm's ${command}, which is not on the PATH; run egsa on a login node`
          : `${command} failed: ${(stderr || cause.message).trim().replace(/\s*\n\s*/g, '; ')}`;
      reject(new EgsaError('job', message, { cause }));
    });
    child.stdin?.on('error', () => undefined).end(input);
  });
}

/** The most elements that an array may have. */
export async function readMaxArraySize(signal?: AbortSignal): Promise<number> {
  const config = await call('scontrol', ['show', 'config'], '', signal);
  const limits = [/^MaxArraySize\s*=\s*(\d+)/m, /max_array_tasks=(\d+)/];
  return Math.min(...limits.map((pattern) => Number(pattern.exec(config)?.[1] ?? Infinity)));
}

/** Fails if Slurm would refuse these options. Nodes that are down for now are no reason to. */
export async function trySubmitting(args: readonly string[], signal?: AbortSignal): Promise<void> {
  try {
    await call('sbatch', ['--test-only', ...args], '#!/bin/sh\n', signal);
  } catch (error) {
    if (signal?.aborted || !/not available/.test(String(error))) throw error;
  }
}

/** Returns the job's id. It cannot be aborted, so that no job is submitted unseen. */
export async function submit(args: readonly string[], script: string): Promise<string> {
  const reply = await call('sbatch', ['--parsable', ...args], script);
  const id = /^(\d+)(;.*)?$/m.exec(reply)?.[1];
  if (!id) throw new EgsaError('job', `sbatch gave no job id, but "${reply.trim()}"`);
  return id;
}

function filterFor(name: string): string[] {
  return [`--name=${name}`, ...(process.getuid ? [`--user=${process.getuid()}`] : [])];
}

/** The states of this user's jobs of one name, by `ID` or `ID_INDEX`. Slurm forgets ended ones. */
export async function readStates(name: string, signal?: AbortSignal): Promise<Map<string, string>> {
  const args = ['--noheader', '--all', '--array', '--states=all', '--format=%i %T'];
  const lines = (await call('squeue', [...args, ...filterFor(name)], '', signal)).split('\n');
  return new Map(lines.filter(Boolean).map((line) => line.trim().split(' ') as [string, string]));
}

/** Cancels this user's jobs of one name: all, or those with the given ids. */
export async function cancel(name: string, ids: readonly string[] = []): Promise<void> {
  await call('scancel', ['--quiet', ...filterFor(name), ...ids]);
}
