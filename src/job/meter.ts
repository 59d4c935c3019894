/** Times a build's phases, adds up its tasks' counters, and reports progress. */
import { traffic } from '../../core/files/files.js';
import type { Control } from '../../core/progress.js';
import { NO_MERGE_COUNTS } from '../../phase2/workspace/setup.js';
import { Chains } from '../tasks/chains.js';
import type { Task, TaskResult } from '../tasks/task.js';
import { WorkTally } from '../tasks/work.js';
import type { Job } from './job.js';
import type { BuildStats } from './stats.js';

const now = (): number => performance.now() / 1000;

type Phase = 'ingest' | Task['phase'];

const NO_COUNTS = { bytesRead: 0, bytesWritten: 0, ...NO_MERGE_COUNTS };

type Times = 'seconds' | 'serialSeconds' | 'taskSeconds' | 'longestChain';

export class Meter {
  private readonly startedAt = now();
  private readonly trafficBefore = { ...traffic };
  private readonly phaseSeconds = { ingest: 0, phase1: 0, phase2: 0, expand: 0 };
  private phase: Phase = 'ingest';
  private phaseStartedAt = this.startedAt;
  private work?: WorkTally;
  /** The work that was done before this process began. */
  private resumedWork = 0;
  /** The share of phase 2 that was last reported. A forecast may grow, but progress never goes back. */
  private mergedShare = 0;
  private readonly counters = { ...NO_COUNTS };
  private readonly chains = new Chains();
  private taskSeconds = 0;
  /** From the start of the first task to the end of the last. */
  private tasksRan?: { from: number; to: number };

  constructor(private readonly onProgress: Control['onProgress']) {}

  enter(phase: Phase): void {
    this.phaseSeconds[this.phase] += now() - this.phaseStartedAt;
    this.phaseStartedAt = now();
    this.phase = phase;
  }

  get seconds(): BuildStats['seconds'] {
    this.enter(this.phase);
    return { ...this.phaseSeconds, total: now() - this.startedAt };
  }

  /** Notes the tasks that an earlier build finished, and returns how many. */
  skipFinished(job: Job): number {
    const { tasks, results } = job;
    for (const task of tasks) {
      const result = results.get(task.id);
      if (result) this.workOf(job).finish(task, result);
    }
    this.resumedWork = this.workOf(job).whole.done;
    return results.size;
  }

  start(job: Job, task: Task): void {
    this.tasksRan ??= { from: now(), to: now() };
    if (task.phase === this.phase) return;
    this.enter(task.phase);
    this.report(job);
  }

  finish(job: Job, task: Task, result: TaskResult): void {
    this.workOf(job).finish(task, result);
    this.chains.add(task, result.seconds);
    this.taskSeconds += result.seconds;
    this.tasksRan!.to = now();
    for (const name of Object.keys(this.counters) as (keyof typeof NO_COUNTS)[]) {
      const [before, count] = [this.counters[name], result.counters[name] ?? 0];
      this.counters[name] = name === 'rounds' ? Math.max(before, count) : before + count;
    }
    this.report(job);
  }

  /** The figures that come from the clock, the system and the tasks. */
  totals(): Pick<BuildStats, keyof typeof NO_COUNTS | Times | 'peakRssBytes'> {
    const { seconds, tasksRan: { from, to } = { from: 0, to: 0 } } = this;
    return {
      seconds,
      serialSeconds: seconds.total - (to - from),
      taskSeconds: this.taskSeconds,
      longestChain: this.chains.longest,
      peakRssBytes: 1024 * process.resourceUsage().maxRSS,
      ...this.counters,
      bytesRead: this.counters.bytesRead + traffic.bytesRead - this.trafficBefore.bytesRead,
      bytesWritten:
        this.counters.bytesWritten + traffic.bytesWritten - this.trafficBefore.bytesWritten,
    };
  }

  private workOf(job: Job): WorkTally {
    return (this.work ??= new WorkTally(job.tasks));
  }

  /** Phase 2 writes no row until its rounds are over, so a later phase's rows stand for its share of its work. */
  private report(job: Job): void {
    const { phase } = this;
    if (phase === 'ingest' || !this.onProgress) return;
    const { sorted, written } = job.spec;
    const total = (phase === 'expand' ? written : sorted).collection.rowCount;
    const { whole, phase2, expand, sortedRows } = this.workOf(job);
    const worked = whole.done - this.resumedWork;
    const seconds = this.seconds.total - this.seconds.ingest;
    const secondsLeft = worked > 0 ? (whole.left * seconds) / worked : undefined;
    this.mergedShare = Math.max(this.mergedShare, phase2.done / (phase2.done + phase2.left) || 0);
    const share = phase === 'expand' ? expand.done / (expand.done + expand.left) : this.mergedShare;
    const done = phase === 'phase1' ? sortedRows : Math.floor(total * share);
    this.onProgress({ phase, done, total, unit: 'rows', secondsLeft });
  }
}
