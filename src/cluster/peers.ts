/**
 * The processes that run the shares of one job, each through all its stages. They know each other only
 * by their locks. A share that nobody is running is divided among those who are there. That needs no
 * agreement: where two see it differently, a task is at worst run twice.
 */
import { now } from '../../core/clock.js';
import { range } from '../../core/range.js';
import { lockTimes } from '../job/lock/lock.js';
import { RollCall } from '../job/lock/roll-call.js';
import { shareOf, type Share } from './stages.js';

/** What a share's lock is known by. */
export function labelOf({ index, count }: Share): string {
  return `${index}of${count}`;
}

export class Peers {
  private readonly rollCall: RollCall;
  private readonly startedAt = now();
  /** The shares that have been seen with a lock, or have had their time to come. */
  private readonly due = new Set<number>();
  private readonly reported = new Set<number>();

  constructor(
    locksFolder: string,
    private readonly share: Share,
    private readonly warn?: (message: string) => void,
  ) {
    this.rollCall = new RollCall(locksFolder);
  }

  /** Of a stage's tasks, those that are this process's to do and are not done. */
  assign<Task>(tasks: readonly Task[], isDone: (task: Task) => boolean): Task[] {
    const { index, count } = this.share;
    const absent = this.findAbsent();
    const present = range(0, count).filter((other) => !absent.includes(other));
    // Done tasks are divided too, so that the parts stay the same while the work goes on.
    const orphans = absent.flatMap((other) =>
      shareOf(tasks, other, count).map((task) => ({ task, other })),
    );
    const adopted = shareOf(orphans, present.indexOf(index), present.length).filter(
      ({ task }) => !isDone(task),
    );
    this.report(adopted.map(({ other }) => other));
    const own = shareOf(tasks, index, count).filter((task) => !isDone(task));
    const chosen = new Set([...own, ...adopted.map(({ task }) => task)]);
    return tasks.filter((task) => chosen.has(task));
  }

  /** A process that has not been seen yet gets as long to start as a silent one gets to show life. */
  private findAbsent(): number[] {
    const { index, count } = this.share;
    if (count === 1) return [];
    const labels = this.rollCall.take();
    const isLate = now() - this.startedAt >= lockTimes.silenceSeconds;
    return range(0, count).filter((other) => {
      const isAlive = labels.get(labelOf({ index: other, count }));
      if (isLate || isAlive !== undefined) this.due.add(other);
      return other !== index && !isAlive && this.due.has(other);
    });
  }

  private report(shares: number[]): void {
    const fresh = [...new Set(shares)].filter((other) => !this.reported.has(other));
    if (fresh.length === 0) return;
    for (const other of fresh) this.reported.add(other);
    const names = fresh.map((other) => `${other}/${this.share.count}`).join(', ');
    this.warn?.(`no process is running --share ${names}: the others do that work until one comes`);
  }
}
