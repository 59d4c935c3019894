/**
 * How much of a job's work is done and how much is left, from what each task counts for. Only their
 * ratio is used. The requests of rounds to come are forecast from those so far.
 */
import { range } from '../../core/range.js';
import type { Task, TaskResult } from './task.js';

/** How a round's requests compare with those of the round before: until two are known, and at most. */
const USUAL_DECAY = 0.5;
const SLOWEST_DECAY = 0.85;

/** An amount of work, in nanoseconds of a typical thread. */
interface Amount {
  done: number;
  left: number;
}

/** A sum over some tasks, and the part of it that the finished ones make up. */
class Sum {
  total = 0;
  done = 0;

  /** Sums of fractions agree only within rounding, and finished work must leave nothing. */
  get left(): number {
    return this.done > this.total * (1 - 1e-9) ? 0 : this.total - this.done;
  }
}

class Round {
  readonly timePerRequest = new Sum();
  readonly askingShare = new Sum();
  /** The requests that its finished tasks made, for the next round. */
  asked = 0;
}

export class WorkTally {
  /** The rows that phase 1 has sorted. */
  sortedRows = 0;
  private readonly rowTimes = { phase1: new Sum(), phase2: new Sum(), expand: new Sum() };
  /** The tournament is round 0. */
  private readonly rounds: Round[];

  /** `tasks` are all of a job's. */
  constructor(tasks: readonly Task[]) {
    const lastRound = tasks.reduce((last, { round }) => Math.max(last, round), 0);
    this.rounds = range(0, lastRound + 1).map(() => new Round());
    for (const task of tasks) this.count(task, 'total');
  }

  finish(task: Task, { counters }: TaskResult): void {
    this.count(task, 'done');
    if (task.phase === 'phase1') this.sortedRows += task.work.rowCount;
    if (task.work.askingShare) this.rounds[task.round].asked += counters.requests ?? 0;
  }

  get phase1(): Amount {
    return this.rowTimes.phase1;
  }

  get expand(): Amount {
    return this.rowTimes.expand;
  }

  get phase2(): Amount {
    let { done, left } = this.rowTimes.phase2;
    const [tournament, ...rounds] = this.rounds;
    let requests = tournament.asked / tournament.askingShare.done || 0;
    // A group that does its own rounds answers what it asks.
    done += requests * tournament.timePerRequest.done;
    left += requests * tournament.timePerRequest.left;
    let decay = USUAL_DECAY;
    for (const { timePerRequest, askingShare, asked } of rounds) {
      // The last round asks nothing of another: it goes on until no request is left.
      if (askingShare.total === 0) requests /= 1 - decay;
      done += requests * timePerRequest.done;
      left += requests * timePerRequest.left;
      const next = asked + askingShare.left * decay * requests;
      if (requests > 0) decay = Math.min(SLOWEST_DECAY, next / requests);
      requests = next;
    }
    return { done, left };
  }

  get whole(): Amount {
    const { phase1, phase2, expand } = this;
    return {
      done: phase1.done + phase2.done + expand.done,
      left: phase1.left + phase2.left + expand.left,
    };
  }

  private count({ phase, round, work }: Task, part: 'total' | 'done'): void {
    const { rowCount, timePerRow = 0, timePerRequest = 0, askingShare = 0 } = work;
    this.rowTimes[phase][part] += rowCount * timePerRow;
    this.rounds[round].timePerRequest[part] += timePerRequest;
    this.rounds[round].askingShare[part] += askingShare;
  }
}
