/**
 * Which files make up each product, and the rule by which they are retired. A product is needed while
 * an unfinished task reads it, and its files may go as soon as none does.
 */
import type { Task } from './task.js';

/**
 * The product that is the result's rows. A task writes the whole checksum blocks of its rows into
 * the job's one file of rows, and its own file of the product has the edges before and after them.
 */
export const RESULT_ROWS = 'rows';

/** The product that is a compact index's tables. */
export const RESULT_TABLES = 'result-tables';

/** These are needed until the job is published. */
export const RESULTS = [RESULT_ROWS, RESULT_TABLES];

/** The file that one task adds to a product. */
export interface ProductFile {
  product: string;
  maker: Task;
  path: string;
}

export function filesMadeBy(maker: Task): ProductFile[] {
  return Object.entries(maker.makes).map(([product, path]) => ({ product, maker, path }));
}

/** A job's tasks, and the files of the products that they make. */
export class TaskGraph {
  private readonly makers = new Map<string, Task[]>();

  /** Each of `tasks` comes after those whose products it needs. */
  constructor(readonly tasks: readonly Task[]) {
    for (const task of tasks) {
      for (const product of Object.keys(task.makes)) {
        if (!this.makers.get(product)?.push(task)) this.makers.set(product, [task]);
      }
    }
  }

  /** In the order of their makers. */
  filesOf(product: string): ProductFile[] {
    const makers = this.makers.get(product) ?? [];
    return makers.map((maker) => ({ product, maker, path: maker.makes[product] }));
  }
}

/** Which products are needed, as tasks finish. */
export class Products {
  /** The unfinished tasks that need each product. Publishing counts as one. */
  private readonly readerCounts = new Map(RESULTS.map((product) => [product, 1]));

  constructor(
    private readonly graph: TaskGraph,
    isDone: (task: Task) => boolean,
  ) {
    for (const task of graph.tasks) if (!isDone(task)) this.addReader(task, 1);
  }

  isNeeded(product: string): boolean {
    return (this.readerCounts.get(product) ?? 0) > 0;
  }

  /**
   * Notes that a task is done, and returns the files that this retires: those that it was the last to
   * need, and, if it was done for a second time, those of its own whose readers are done already.
   */
  finish(task: Task): ProductFile[] {
    this.addReader(task, -1);
    const isSpent = (product: string): boolean => !this.isNeeded(product);
    return [
      ...task.needs.filter(isSpent).flatMap((product) => this.graph.filesOf(product)),
      ...filesMadeBy(task).filter(({ product }) => isSpent(product)),
    ];
  }

  /** Notes that a task which counted as done must be done again. */
  reopen(task: Task): void {
    this.addReader(task, 1);
  }

  private addReader({ needs }: Task, change: number): void {
    for (const product of needs) {
      this.readerCounts.set(product, (this.readerCounts.get(product) ?? 0) + change);
    }
  }
}
