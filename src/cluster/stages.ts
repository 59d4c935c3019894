/** The task graph in layers. The tasks of a stage need only those of earlier stages. */
import type { Job } from '../job/job.js';
import type { Task } from '../job/task.js';
import { listTasks } from '../tasks/graph.js';

export interface Stage {
  /** `sort`, `compare`, then `induce-1`, `induce-2`, and so on. */
  name: string;
  tasks: Task[];
}

export function listStages(job: Job): Stage[] {
  const stages: Stage[] = [];
  const depths = new Map<string, number>();
  for (const task of listTasks(job)) {
    const depth = Math.max(0, ...task.needs.map((product) => (depths.get(product) ?? 0) + 1));
    for (const product of Object.keys(task.makes)) depths.set(product, depth);
    stages[depth] ??= { name: ['sort', 'compare'][depth] ?? `induce-${depth - 1}`, tasks: [] };
    stages[depth].tasks.push(task);
  }
  return stages;
}

/** One of `count` stretches of about equal length. Neighbouring slices read the same files. */
export function shareOf<T>(items: readonly T[], index: number, count: number): T[] {
  const cut = (at: number): number => Math.ceil((at * items.length) / count);
  return items.slice(cut(index), cut(index + 1));
}
