/**
 * A build's array elements, and what each waits for in Slurm's queue. A batch waits for the one before
 * by `afterok`, so Slurm needs no word from us to go from one to the next. A lost element *blocks*
 * the batch after it, until that is told to wait for the element's replacement. The batches further on
 * are not touched, and all keep their places in the queue.
 */
import type { Task } from '../../tasks/task.js';
import type { Batch } from './batches.js';

export interface Element {
  tasks: Task[];
  /** Set while it is in the queue. */
  queued?: {
    id: string;
    job: string;
    /** The ids of the jobs and elements that it waits for. */
    after: readonly string[];
    /** Slurm says that one of those has failed. It may have done its tasks first, and been forgotten since. */
    waitsInVain?: boolean;
  };
  /** The tasks that it had left when it was last lost, and how often it was lost with so many. */
  losses?: { left: number; count: number };
}

export class Chain {
  /** The elements that have not succeeded yet, by batch. */
  readonly batches: Set<Element>[];
  /** The lost elements and their jobs, which can never satisfy an `afterok`. */
  private readonly brokenIds = new Set<string>();

  constructor(batches: readonly Batch[]) {
    this.batches = batches.map(({ elements }) => new Set(elements.map((tasks) => ({ tasks }))));
  }

  get elements(): Element[] {
    return this.batches.flatMap((batch) => [...batch]);
  }

  /** Notes that a queued element will not succeed there. */
  lose(element: Element): void {
    const { id, job } = element.queued!;
    this.brokenIds.add(id).add(job);
    element.queued = undefined;
  }

  isBlocked({ queued }: Element): boolean {
    if (!queued) return false;
    return queued.waitsInVain || queued.after.some((id) => this.brokenIds.has(id));
  }

  /** Gives up the places of the blocked elements, and of all that wait for them. Returns how many. */
  dropBlocked(): number {
    let count = 0;
    for (const element of this.elements) {
      if (!this.isBlocked(element)) continue;
      this.lose(element);
      count++;
    }
    return count;
  }

  /** The shortest names for queued elements: their jobs, but for a job that has lost another element. */
  idsOf(elements: readonly Element[]): string[] {
    const ids = elements.flatMap(({ queued }) =>
      queued ? (this.brokenIds.has(queued.job) ? queued.id : queued.job) : [],
    );
    return [...new Set(ids)];
  }
}
