/** Submits a job's batches to Slurm, and follows them until none is left in its queue. */
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { EgsaError } from '../../../core/errors.js';
import { readWhole } from '../../../core/files.js';
import { isTaken } from '../../../core/folders.js';
import type { Control } from '../../../core/progress.js';
import type { Task } from '../../job/task.js';
import { batchScript, type Batch } from './batches.js';
import { cancel, hasEnded, readStates, submit } from './client.js';

/** The queue is read at a twentieth of the time spent so far, within these bounds. */
const POLL_SECONDS = { least: 0.25, most: 30 };

/** A controller that is busy or restarting must not cost a build. */
const OUTAGE_SECONDS = 900;

/** Waits, and rejects with the signal's own reason. */
export async function pause(seconds: number, signal?: AbortSignal): Promise<void> {
  await sleep(1000 * seconds, undefined, { signal }).catch(() => signal?.throwIfAborted());
}

/** Where Slurm adds its own words to a log. A backslash would switch the pattern off. */
function logPattern(logFolder: string, isArray: boolean): string {
  if (logFolder.includes('\\')) return '/dev/null';
  return join(logFolder.replaceAll('%', '%%'), isArray ? '%A_%a.log' : '%j.log');
}

export interface Submission {
  /** All its Slurm jobs bear this name, which is how they are found and cancelled. */
  name: string;
  logFolder: string;
  sbatchArgs: readonly string[];
  runArguments: readonly string[];
}

interface Element {
  /** As `squeue` prints it. */
  id: string;
  batch: number;
  tasks: Task[];
}

export class SlurmRun {
  private readonly batchIds: string[] = [];
  private readonly waiting = new Set<Element>();
  private failure?: EgsaError;

  /** `findDone` returns the ids of the tasks that have a checkpoint. */
  constructor(
    private readonly submission: Submission,
    private readonly findDone: () => Promise<ReadonlySet<string>>,
    private readonly control: Control,
  ) {}

  /** However it ends, it leaves no job of its own behind. */
  async run(batches: readonly Batch[]): Promise<void> {
    const { name } = this.submission;
    try {
      for (const batch of batches) await this.submit(batch);
      await this.follow();
    } catch (error) {
      await cancel(name).catch(() =>
        this.control.onWarning?.(`jobs may be left in the queue: run scancel --name=${name}`),
      );
      throw error;
    }
    if (this.failure) throw this.failure;
  }

  private async submit(batch: Batch): Promise<void> {
    this.control.signal?.throwIfAborted();
    const { name, logFolder, sbatchArgs, runArguments } = this.submission;
    const isArray = batch.elements.length > 1;
    const previous = this.batchIds.at(-1);
    const args = [
      ...sbatchArgs,
      `--job-name=${name}`,
      '--chdir=/',
      `--output=${logPattern(logFolder, isArray)}`,
      '--open-mode=append',
      ...(isArray ? [`--array=0-${batch.elements.length - 1}`] : []),
      ...(previous ? [`--dependency=afterok:${previous}`, '--kill-on-invalid-dep=yes'] : []),
    ];
    const id = await submit(args, batchScript(batch, logFolder, runArguments));
    for (const [index, tasks] of batch.elements.entries()) {
      this.waiting.add({ id: isArray ? `${id}_${index}` : id, batch: this.batchIds.length, tasks });
    }
    this.batchIds.push(id);
  }

  private async follow(): Promise<void> {
    const { signal } = this.control;
    const startedAt = performance.now();
    const secondsSince = (time: number): number => (performance.now() - time) / 1000;
    for (let answeredAt = startedAt; this.waiting.size > 0;) {
      const { least, most } = POLL_SECONDS;
      await pause(Math.min(most, Math.max(least, secondsSince(startedAt) / 20)), signal);
      const states = await readStates(this.submission.name, signal).catch((error: unknown) => {
        if (signal?.aborted || secondsSince(answeredAt) > OUTAGE_SECONDS) throw error;
      });
      const done = await this.findDone();
      if (!states) continue;
      answeredAt = performance.now();
      for (const element of this.waiting) {
        const state = states.get(element.id);
        if (state !== undefined && !hasEnded(state)) continue;
        this.waiting.delete(element);
        const task = element.tasks.find(({ id }) => !done.has(id));
        // A checkpoint can take a while to show on this host, so Slurm's word comes first.
        const hasFailed = state === undefined ? task !== undefined : state !== 'COMPLETED';
        if (hasFailed) await this.fail(element, task ?? element.tasks[0], state);
      }
    }
  }

  /** The rest of the element's array goes on, since its work is kept. Later ones cannot start. */
  private async fail(element: Element, task: Task, state = 'gone from the queue'): Promise<void> {
    if (this.failure) return;
    const log = join(this.submission.logFolder, `${element.id}.log`);
    const hasLog = isTaken(log);
    // In any other state, the log only says that the task was stopped.
    const lines = hasLog && state === 'FAILED' ? readWhole(log).toString().trim().split('\n') : [];
    const cause = lines.findLast((line) => line.startsWith('egsa: ')) ?? lines.at(-1);
    const message =
      `task ${task.id} failed in Slurm job ${element.id} (${state})` +
      (cause ? `: ${cause.replace(/^egsa: /, '').slice(0, 500)}` : '');
    this.failure = new EgsaError(
      'job',
      `${message}\n${hasLog ? `Its log is ${log}.` : 'It left no log.'} ` +
        'To resubmit what is missing, run the same command again.',
    );
    for (const other of this.waiting) if (other.batch > element.batch) this.waiting.delete(other);
    const later = this.batchIds.slice(element.batch + 1);
    if (later.length > 0) await cancel(this.submission.name, later);
    if (this.waiting.size > 0)
      this.control.onWarning?.(`${message}; waiting for the rest of its array`);
  }
}
