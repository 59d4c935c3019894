import { getRandomValues } from 'node:crypto';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Control } from '../../core/progress.js';
import type { Store } from '../store/store.js';
import { TEXT_COST } from './fingerprint.js';
import { runHere, runInWorker } from './run-task.js';
import type { TaskSpec, TaskInput, TaskName, TaskOutput } from './run-task.js';

/** The relative time of a row or symbol in each task, by profile. */
const COSTS: Record<TaskName, number> = {
  checkCollection: 0.1,
  countBwt: 0.15,
  checkShare: 1,
  findWrongBwt: 0,
};

/**
 * Runs the tasks of one check with the same fingerprint keys, and reports their progress together.
 * One failure stops them all.
 */
export class TaskGroup {
  private readonly setup: Pick<TaskSpec, 'folder' | 'keys'>;
  private readonly startedAt = performance.now();
  private readonly totalCost: number;
  private spentCost = 0;
  private failure?: { error: unknown };
  private readonly running: Promise<unknown>[] = [];

  /** `countedRows` are the rows that go through `countBwt`. */
  constructor(
    private readonly store: Store,
    private readonly rowCount: number,
    countedRows: number,
    private readonly control: Control,
  ) {
    const [sequenceKey, offsetKey, startKey] = getRandomValues(new BigUint64Array(3));
    this.setup = { folder: store.folder, keys: [sequenceKey, offsetKey, startKey] };
    this.totalCost =
      rowCount * (COSTS.checkCollection + COSTS.checkShare * (1 + TEXT_COST)) +
      countedRows * COSTS.countBwt;
  }

  /** Thread 0 is the calling one. Any other number starts a worker for the task. */
  run<Name extends TaskName>(
    thread: number,
    name: Name,
    input: TaskInput<Name>,
  ): Promise<TaskOutput<Name>> {
    const spec = { ...this.setup, name, input };
    const advance = (count: number): Promise<void> => this.advance(count * COSTS[name]);
    const output =
      thread === 0
        ? runHere(spec, advance)
        : this.store.lendSeat((seat) => runInWorker({ ...spec, seat }, advance));
    this.running.push(output.catch((error: unknown) => (this.failure ??= { error })));
    return output;
  }

  /** Waits until no task is left running. */
  async join(): Promise<void> {
    await Promise.all(this.running);
  }

  /** Reports progress, and throws if the check is to stop. */
  async advance(cost: number): Promise<void> {
    await nextTurn();
    this.control.signal?.throwIfAborted();
    if (this.failure) throw this.failure.error;
    this.spentCost += cost;
    const fraction = Math.min(1, this.spentCost / this.totalCost);
    const seconds = (performance.now() - this.startedAt) / 1000;
    this.control.onProgress?.({
      phase: 'verify',
      done: Math.round(fraction * this.rowCount),
      total: this.rowCount,
      unit: 'rows',
      secondsLeft: fraction > 0 ? (seconds * (1 - fraction)) / fraction : undefined,
    });
  }
}
