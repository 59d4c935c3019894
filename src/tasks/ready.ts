/** Which task may start next. */
import { Heap } from 'heap-js';
import type { Task } from './task.js';

const productsOf = ({ makes }: Task): string[] => Object.keys(makes);

/** The tasks that are ready, earliest first: that finishes the bands, and frees them, in order. */
export class ReadyTasks {
  private readonly ready = new Heap<number>();
  private readonly makerCounts = new Map<string, number>();
  private readonly waiters = new Map<string, number[]>();
  private readonly missingCounts: number[];

  constructor(private readonly tasks: readonly Task[]) {
    for (const product of tasks.flatMap(productsOf)) {
      this.makerCounts.set(product, (this.makerCounts.get(product) ?? 0) + 1);
      this.waiters.set(product, []);
    }
    this.missingCounts = tasks.map((task, order) => {
      const missing = task.needs.filter((product) => this.makerCounts.has(product));
      for (const product of missing) this.waiters.get(product)?.push(order);
      if (missing.length === 0) this.ready.push(order);
      return missing.length;
    });
  }

  take(): Task | undefined {
    const order = this.ready.pop();
    return order === undefined ? undefined : this.tasks[order];
  }

  finish(task: Task): void {
    for (const product of productsOf(task)) {
      const left = (this.makerCounts.get(product) ?? 0) - 1;
      this.makerCounts.set(product, left);
      if (left > 0) continue;
      for (const order of this.waiters.get(product) ?? []) {
        if (--this.missingCounts[order] === 0) this.ready.push(order);
      }
    }
  }
}
