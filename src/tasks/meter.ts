/** Times a build's phases, adds up its tasks' counters, and reports progress. */
import { traffic } from '../../core/files.js';
import type { Control } from '../../core/progress.js';
import { rowBytes } from '../../core/rows.js';
import type { Job } from '../job/job.js';
import type { OpenJob } from '../job/open-job.js';
import type { BuildStats } from '../job/stats.js';
import type { Task, TaskResult } from '../job/task.js';
import type { Manifest } from '../store/manifest.js';

const now = (): number => performance.now() / 1000;

type Phase = 'ingest' | 'phase1' | 'phase2';

const NO_COUNTS = {
  bytesRead: 0,
  bytesWritten: 0,
  inducedRows: 0,
  chainedRows: 0,
  queueSpills: 0,
  comparisons: 0,
  textComparisons: 0,
  symbolsCompared: 0,
  matchCacheHits: 0,
  textReads: 0,
};

export class Meter {
  private readonly startedAt = now();
  private readonly trafficBefore = { ...traffic };
  private readonly phaseSeconds = { ingest: 0, phase1: 0, phase2: 0 };
  private phase: Phase = 'ingest';
  private phaseStartedAt = this.startedAt;
  private readonly rowsDone = { phase1: 0, phase2: 0 };
  /** Rows that went through a phase in this process, and not before it. */
  private rowsWorked = 0;
  private readonly counters = { ...NO_COUNTS };

  constructor(private readonly onProgress: Control['onProgress']) {}

  enter(phase: Phase): void {
    this.phaseSeconds[this.phase] += now() - this.phaseStartedAt;
    this.phaseStartedAt = now();
    this.phase = phase;
  }

  get seconds(): Manifest['seconds'] {
    this.enter(this.phase);
    return { ...this.phaseSeconds, total: now() - this.startedAt };
  }

  /** Notes the tasks that an earlier build finished, and returns how many. */
  skipFinished({ job, tasks, results }: OpenJob): number {
    for (const task of tasks) {
      const result = results.get(task.id);
      if (result) this.addRows(job, task, result);
    }
    return results.size;
  }

  private addRows(job: Job, task: Task, { rows }: TaskResult): number {
    const { collection, widths, partitionSize, runsPerTask } = job.plan;
    const taskRows = partitionSize * runsPerTask;
    let count = 0;
    if (task.kind === 'sort')
      count = Math.min(taskRows, collection.rowCount - task.index * taskRows);
    if (rows) count = (rows.byteEnd - rows.byteStart) / rowBytes(widths);
    this.rowsDone[task.phase] += count;
    return count;
  }

  start(job: Job, task: Task): void {
    if (task.phase === this.phase) return;
    this.enter(task.phase);
    this.report(job);
  }

  finish(job: Job, task: Task, result: TaskResult): void {
    this.rowsWorked += this.addRows(job, task, result);
    for (const name of Object.keys(this.counters) as (keyof typeof NO_COUNTS)[]) {
      this.counters[name] += result.counters[name] ?? 0;
    }
    this.report(job);
  }

  /** The figures that come from the clock, the system and the tasks. */
  totals(): Pick<BuildStats, keyof typeof NO_COUNTS | 'seconds' | 'peakRssBytes'> {
    return {
      seconds: this.seconds,
      peakRssBytes: 1024 * process.resourceUsage().maxRSS,
      ...this.counters,
      bytesRead: this.counters.bytesRead + traffic.bytesRead - this.trafficBefore.bytesRead,
      bytesWritten:
        this.counters.bytesWritten + traffic.bytesWritten - this.trafficBefore.bytesWritten,
    };
  }

  /** A row takes about as long in one phase as in the other. */
  private report(job: Job): void {
    if (this.phase === 'ingest') return;
    const total = job.plan.collection.rowCount;
    const phaseCount = job.plan.slices.length > 0 ? 2 : 1;
    const rowsLeft = phaseCount * total - this.rowsDone.phase1 - this.rowsDone.phase2;
    const { phase1, phase2 } = this.seconds;
    const secondsLeft =
      this.rowsWorked > 0 ? (rowsLeft * (phase1 + phase2)) / this.rowsWorked : undefined;
    const done = this.rowsDone[this.phase];
    this.onProgress?.({ phase: this.phase, done, total, unit: 'rows', secondsLeft });
  }
}
