/**
 * Keeps a build's batches in Slurm's queue until their tasks are done. Each turn it
 *
 * 1. reads the queue, and takes back the elements that were lost;
 * 2. cancels the jobs that no element stands behind;
 * 3. submits what is missing, in order, until Slurm takes no more, and mends the chain (`chain.ts`).
 */
import { now, pause } from '../../../core/clock.js';
import { EgsaError } from '../../../core/errors.js';
import type { Control } from '../../../core/progress.js';
import type { Task } from '../../tasks/task.js';
import type { Batch } from './batches.js';
import { Chain, type Element } from './chain.js';
import { afterOk, cancel, faultOf, hasEnded, setDependency, type QueueEntry } from './client.js';
import { describeObstacle, hasFailedDependency, isHeldForNode } from './reasons.js';
import { asksForHold } from './sbatch-args.js';
import { readLog, submitJob, type Submission } from './submission.js';
import { awaitQueue, clearQueue, fullWarning, gapSince, patiently } from './waiting.js';

/** The checkpoints are listed at a twentieth of the time spent so far, within these bounds. */
const TICK_SECONDS = { least: 0.25, most: 15 };

/** How often in a row an element is submitted again without having finished a task. */
const RESUBMISSIONS = 3;

/** Whoever has stopped a build should not wait long for its end. */
const LAST_CANCEL_SECONDS = 3;

/** Slurm has forgotten a job since the queue was read. The next turn will see that. */
const FORGOTTEN_JOB = /Job dependency problem/;

export const RESUBMIT = 'To resubmit what is missing, run the same command again.';

export class Driver {
  private readonly chain: Chain;
  private done: ReadonlySet<string> = new Set();
  /** How many elements to offer Slurm first. */
  private room = Infinity;
  private hasSucceeded = false;
  private changedAt = now();
  /** The first cause. Nothing is submitted after it. */
  private failure?: EgsaError;
  private readonly warned = new Set<string>();

  /** `findDone` returns the ids of the tasks that have a checkpoint. */
  constructor(
    private readonly submission: Submission,
    batches: readonly Batch[],
    private readonly findDone: () => Promise<ReadonlySet<string>>,
    private readonly control: Control,
  ) {
    this.chain = new Chain(batches);
  }

  /** However it ends, it leaves no job of its own behind. */
  async run(): Promise<void> {
    const { submission, control } = this;
    const { name } = submission;
    try {
      const startedAt = now();
      for (;;) {
        await this.turn();
        if (!this.chain.elements.some(({ queued }) => queued || !this.failure)) break;
        await this.awaitTurn(startedAt);
      }
      if (this.failure) throw this.failure;
      await clearQueue(name, control);
    } catch (error) {
      await patiently(() => cancel(name), {}, { seconds: LAST_CANCEL_SECONDS }).catch(() =>
        control.onWarning?.(`jobs may be left in the queue: run scancel --name=${name}`),
      );
      throw control.signal?.aborted ? error : (this.failure ?? error);
    }
  }

  private tasksLeft({ tasks }: Element): Task[] {
    return tasks.filter(({ id }) => !this.done.has(id));
  }

  /**
   * Progress shows in the checkpoints, so the queue is read ever more rarely. That starts over when
   * an element's last checkpoint makes room for another, or ends the work.
   */
  private async awaitTurn(startedAt: number): Promise<void> {
    const askedAt = now();
    const { least, most } = TICK_SECONDS;
    const countBusy = (): number =>
      this.chain.elements.filter((element) => element.queued && this.tasksLeft(element).length > 0)
        .length;
    do {
      const tick = Math.min(most, Math.max(least, (now() - startedAt) / 20));
      await pause(tick, this.control.signal);
      const before = countBusy();
      this.done = await this.findDone();
      const busy = countBusy();
      const isAwaited = busy === 0 || this.chain.elements.some(({ queued }) => !queued);
      if (busy < before && isAwaited) this.changedAt = now();
    } while (now() - askedAt < gapSince(this.changedAt));
  }

  private async turn(): Promise<void> {
    const queue = await awaitQueue(this.submission.name, this.control);
    this.done = await this.findDone();
    this.review(new Map(queue.map((entry) => [entry.id, entry])));
    await this.cancelStrays(queue);
    try {
      if (!this.failure) await this.submitMissing();
    } catch (error) {
      if (faultOf(error) !== 'refused') throw error;
      this.fail((error as Error).message, RESUBMIT);
    }
  }

  private review(queue: ReadonlyMap<string, QueueEntry>): void {
    const { chain } = this;
    for (const batch of chain.batches) {
      for (const element of batch) {
        if (!element.queued) continue;
        const { id } = element.queued;
        const state = this.outcomeOf(element, queue.get(id));
        if (!state) continue;
        this.room++;
        if (state === 'COMPLETED') {
          batch.delete(element);
          this.hasSucceeded = true;
          continue;
        }
        // A site may cancel what can never start. That is no loss of the element's own.
        const isOwnLoss = !chain.isBlocked(element);
        chain.lose(element);
        if (isOwnLoss && !this.failure) this.judgeLoss(element, id, state);
      }
    }
    if (this.failure) chain.dropBlocked();
  }

  /** How an element has ended, if it has. */
  private outcomeOf(element: Element, entry?: QueueEntry): string | undefined {
    // A checkpoint can take a while to show on this host, so Slurm's word comes first.
    if (!entry) return this.tasksLeft(element).length > 0 ? 'gone from the queue' : 'COMPLETED';
    if (hasEnded(entry)) return entry.state;
    if (isHeldForNode(entry)) return entry.reason;
    // A job that waits for none of ours has the user's own dependency.
    if (hasFailedDependency(entry) && element.queued!.after.length > 0) {
      element.queued!.waitsInVain = true;
      return undefined;
    }
    const obstacle = describeObstacle(entry, asksForHold(this.submission.sbatchArgs));
    if (obstacle && !this.warned.has(obstacle)) {
      // A site may hold a job that has failed, rather than end it.
      const { error } = readLog(this.submission, entry.id);
      const cause = error ? `; it had failed: ${error}` : '';
      this.warnOnce(obstacle, `Slurm job ${entry.id} ${obstacle}${cause}`);
    }
    return undefined;
  }

  /** Only a lack of memory and egsa's own errors would surely happen again. */
  private judgeLoss(element: Element, id: string, state: string): void {
    const left = this.tasksLeft(element);
    const count = element.losses?.left === left.length ? element.losses.count + 1 : 1;
    element.losses = { left: left.length, count };
    this.changedAt = now();

    const { path, error, lastLine } = readLog(this.submission, id);
    // In any other state, the log only says that the task was stopped.
    const cause = state === 'FAILED' ? (error ?? lastLine) : undefined;
    const isFinal = state === 'OUT_OF_MEMORY' || (state === 'FAILED' && error !== undefined);
    const message =
      `task ${(left[0] ?? element.tasks[0]).id} failed in Slurm job ${id} (${state})` +
      (cause ? `: ${cause.replace(/^egsa: /, '').slice(0, 500)}` : '');
    if (!isFinal && count <= RESUBMISSIONS) {
      return this.control.onWarning?.(`${message}; submitting it again`);
    }
    const tries = isFinal ? '' : `It was submitted ${count} times. `;
    this.fail(message, `${tries}${path ? `Its log is ${path}.` : 'It left no log.'} ${RESUBMIT}`);
  }

  /** What is in the queue and can still run goes on, since its work is kept. */
  private fail(message: string, advice: string): void {
    this.failure = new EgsaError('job', `${message}\n${advice}`);
    this.chain.dropBlocked();
    if (this.chain.elements.some(({ queued }) => queued)) {
      this.control.onWarning?.(`${message}; waiting for the jobs that can still run`);
    }
  }

  /** Those that were given up, and any that Slurm took after it was submitted again. */
  private async cancelStrays(queue: readonly QueueEntry[]): Promise<void> {
    const ours = new Set(
      this.chain.elements.flatMap(({ queued }) => (queued ? [queued.id, queued.job] : [])),
    );
    const strays = queue.filter((entry) => !hasEnded(entry) && !ours.has(entry.id));
    const ids = new Set(strays.map(({ id, job }) => (ours.has(job) ? id : job)));
    if (ids.size === 0) return;
    // They do no harm, and the next turn finds them again.
    await cancel(this.submission.name, [...ids]).catch((error: unknown) =>
      this.warnOnce('scancel', (error as Error).message),
    );
  }

  /**
   * A site's limits count the user's other jobs too, so only a refusal tells what fits. The offer
   * doubles until one comes, and is then halved down to nothing.
   */
  private async submitMissing(): Promise<void> {
    const { chain } = this;
    let size = Math.max(1, this.room);
    let growth = 2;
    let after: string[] = [];
    for (const batch of chain.batches.filter(({ size }) => size > 0)) {
      if (!(await this.unblock([...batch], after))) return;
      const missing = [...batch].filter(({ queued }) => !queued);
      while (missing.length > 0) {
        const offered = missing.slice(0, size);
        try {
          await this.submit(offered, after);
          missing.splice(0, offered.length);
          size *= growth;
        } catch (error) {
          if (after.length > 0 && FORGOTTEN_JOB.test(String(error))) return;
          if (faultOf(error) !== 'full') throw error;
          [size, growth, this.room] = [offered.length >> 1, 1, 0];
          if (size > 0) continue;
          // Blocked jobs must not fill the room that what they wait for needs.
          this.room += chain.dropBlocked();
          return this.warnOnce('full', fullWarning(error));
        }
      }
      after = chain.idsOf([...batch]);
    }
  }

  /** Has a batch's blocked elements wait for `after`. Returns false if that must be left to the next turn. */
  private async unblock(batch: readonly Element[], after: readonly string[]): Promise<boolean> {
    const { chain, control } = this;
    const blocked = batch.filter((element) => chain.isBlocked(element));
    if (blocked.length === 0) return true;
    try {
      await patiently(() => setDependency(chain.idsOf(blocked), afterOk(after)), control);
      for (const { queued } of blocked) Object.assign(queued!, { after, waitsInVain: false });
      return true;
    } catch (error) {
      if (faultOf(error) !== 'refused') throw error;
      // Where jobs cannot be changed, they are submitted again.
      if (!FORGOTTEN_JOB.test(String(error))) this.room += chain.dropBlocked();
      return false;
    }
  }

  private async submit(elements: readonly Element[], after: readonly string[]): Promise<void> {
    // The user's own --dependency is for the first jobs. Later, Slurm may not know its job any more.
    const free = this.hasSucceeded ? ['--dependency='] : [];
    const chained = [`--dependency=${afterOk(after)}`, '--kill-on-invalid-dep=no'];
    const tasks = elements.map(({ tasks }) => tasks);
    const dependency = after.length > 0 ? chained : free;
    const job = await submitJob(this.submission, tasks, dependency, this.control);
    for (const [index, element] of elements.entries()) {
      element.queued = { job, id: elements.length > 1 ? `${job}_${index}` : job, after };
    }
  }

  private warnOnce(subject: string, message: string): void {
    if (!this.warned.has(subject)) this.control.onWarning?.(message);
    this.warned.add(subject);
  }
}
