/**
 * How much of a job's work is done and how much is left, in nanoseconds of a typical thread. Only
 * their ratio is used. The requests of rounds to come are forecast from those so far.
 */
import { rowBytes } from '../../core/rows.js';
import { comparedShare } from '../../core/records/slice.js';
import type { Job } from '../job/job.js';
import type { Task, TaskResult } from '../job/task.js';

const COSTS = { sortedRow: 40, comparedRow: 50, answer: 25, split: 45, writtenRow: 40 };

/** How a round's requests compare with those of the round before: until two are known, and at most. */
const USUAL_DECAY = 0.5;
const SLOWEST_DECAY = 0.85;

/** The share of a round's tasks that are done, and the requests that those left for the next. */
interface Round {
  answered: number;
  split: number;
  asked: number;
}

export class Work {
  sortedRows = 0;
  private writtenRows = 0;
  /** The tournament is round 0. */
  private readonly rounds: Round[];
  private isSettled = false;
  private readonly comparedRows: number;

  constructor(private readonly job: Job) {
    const { slices, collection, rounds } = job.plan;
    this.comparedRows = comparedShare(slices) * collection.rowCount;
    const length = rounds ? rounds.count + 1 : 0;
    this.rounds = Array.from({ length }, () => ({ answered: 0, split: 0, asked: 0 }));
  }

  add({ kind, index, round }: Task, { rows, counters }: TaskResult): void {
    const { collection, widths, partitionSize, runsPerTask } = this.job.plan;
    const taskRows = partitionSize * runsPerTask;
    if (kind === 'sort' || kind === 'whole') {
      this.sortedRows += Math.min(taskRows, collection.rowCount - index * taskRows);
    }
    if (rows) this.writtenRows += (rows.byteEnd - rows.byteStart) / rowBytes(widths);
    if (kind === 'settle') this.isSettled = true;
    if (kind === 'answer') this.rounds[round].answered += 1 / this.job.rounds.answerTaskCount;
    if (kind === 'compare' || kind === 'split') {
      this.rounds[round].split += 1 / this.job.rounds.groups.length;
      this.rounds[round].asked += counters.requests ?? 0;
    }
  }

  get phase1(): { done: number; left: number } {
    const rowsLeft = this.job.plan.collection.rowCount - this.sortedRows;
    return { done: COSTS.sortedRow * this.sortedRows, left: COSTS.sortedRow * rowsLeft };
  }

  get phase2(): { done: number; left: number } {
    const work = { done: 0, left: 0 };
    if (this.rounds.length === 0) return work;
    const add = (cost: number, doneShare: number): void => {
      // Shares of tasks add up to 1 only within rounding.
      const share = doneShare > 1 - 1e-9 ? 1 : doneShare;
      work.done += cost * share;
      work.left += cost * (1 - share);
    };
    const [tournament, ...rounds] = this.rounds;
    const { rowCount } = this.job.plan.collection;
    add(COSTS.comparedRow * this.comparedRows, tournament.split);
    add(COSTS.writtenRow * rowCount, this.writtenRows / rowCount);
    let requests = tournament.split > 0 ? tournament.asked / tournament.split : 0;
    let decay = USUAL_DECAY;
    for (const { answered, split, asked } of rounds) {
      add(COSTS.answer * requests, answered);
      add(COSTS.split * requests, split);
      const next = asked + (1 - split) * decay * requests;
      if (requests > 0) decay = Math.min(SLOWEST_DECAY, next / requests);
      requests = Math.max(0, next);
    }
    add(((COSTS.answer + COSTS.split) * requests) / (1 - decay), Number(this.isSettled));
    return work;
  }
}
