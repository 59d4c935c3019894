/** The task graph in layers. The tasks of a stage need only those of earlier stages. */
import type { Task } from '../tasks/task.js';

export interface Stage {
  /** `src/tasks/kinds/graph.ts` lists them. */
  name: string;
  tasks: Task[];
}

/** One of `count` shares. `index` counts from 0. */
export interface Share {
  index: number;
  count: number;
}

export function listStages(tasks: readonly Task[]): Stage[] {
  // A stage first appears after the stages that it needs.
  const stages = new Map<string, Task[]>();
  for (const task of tasks) {
    if (!stages.get(task.stage)?.push(task)) stages.set(task.stage, [task]);
  }
  return [...stages].map(([name, tasks]) => ({ name, tasks }));
}

/** One of `count` stretches of about equal length. Neighbouring slices read the same files. */
export function shareOf<T>(items: readonly T[], index: number, count: number): T[] {
  const cut = (at: number): number => Math.ceil((at * items.length) / count);
  return items.slice(cut(index), cut(index + 1));
}
