/** Replays measured tasks on any number of threads, in the order in which a build would start them. */
import { Heap } from 'heap-js';
import type { Task } from '../src/tasks/task.js';
import { ReadyTasks } from '../src/tasks/ready.js';

/** The seconds until the last task ends, if none slows another and none waits for the disk. */
export function replay(
  tasks: readonly Task[],
  secondsOf: (task: Task) => number,
  threadCount: number,
): number {
  const ready = new ReadyTasks(tasks);
  const running = new Heap<{ task: Task; endsAt: number }>((a, b) => a.endsAt - b.endsAt);
  for (let now = 0; ;) {
    for (let task; running.length < threadCount && (task = ready.take());) {
      running.push({ task, endsAt: now + secondsOf(task) });
    }
    const next = running.pop();
    if (!next) return now;
    now = next.endsAt;
    ready.finish(next.task);
  }
}
