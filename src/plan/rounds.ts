/** Plans the rounds that settle the merge's ties: their tiles, and how they are shared out. */
import type { Alphabet } from '../../core/text/alphabet.js';
import type { Budget } from '../../core/runtime/budget.js';
import { MIB } from '../../core/sizes.js';
import { comparedShare, comparedSlices, type Slice } from '../../core/records/slice.js';
import { MERGE_THRESHOLDS, type RoundsPlan, type Tiling } from '../../phase2/setup.js';
import { countSegments, countTiles } from '../../phase2/ties/tiles.js';
import { mergeBytes } from './allocation.js';
import type { Tuning } from './settings.js';
import { planTiling } from './tiling.js';

/** A group has about so many rows. It may have fewer, down to the least, to feed all threads. */
const USUAL_GROUP_ROWS = 1 << 24;
const MIN_GROUP_ROWS = 1 << 20;
const MAX_GROUPS = 1024;
/** A group makes some thirty tasks, which the main thread must keep track of. */
const BUDGET_BYTES_PER_GROUP = 5 * MIB;
const MAX_ANSWER_TASKS = 256;
const TASKS_PER_THREAD = 2;
/** Requests crowd into the pivots' tiles, so a large job has more tasks to answer them. */
const ANSWER_TASKS_PER_THREAD = 6;
const MIN_ANSWER_TASK_ROWS = 1 << 21;

/**
 * Each round has about half the requests of the one before. So a round is shared out for each
 * doubling of the rows beyond this, and what is left for one task stays about the same.
 */
const SETTLED_ROWS = 1 << 16;
const MAX_SHARED_ROUNDS = 16;

/** Beyond so many segments, reading the text costs more than doing with fewer threads. */
const COMFORTABLE_SEGMENTS = 24;

export interface RoundsRequest {
  alphabet: Alphabet;
  rowCount: number;
  runCount: number;
  slices: readonly Slice[];
  budget: Budget;
  tuning: Tuning;
}

export function planRounds(request: RoundsRequest): RoundsPlan {
  const { rowCount, slices, budget, tuning } = request;
  const compared = comparedSlices(slices);
  const comparedRows = rowCount * comparedShare(slices);
  const forThreads = Math.min(TASKS_PER_THREAD * budget.threads, comparedRows / MIN_GROUP_ROWS);
  const forRows = Math.min(
    comparedRows / USUAL_GROUP_ROWS,
    budget.memoryBytes / BUDGET_BYTES_PER_GROUP,
  );
  const wanted = Math.ceil(Math.max(1, forThreads, forRows));
  // The tasks of a stage take about as long as each other, so an odd one would run alone.
  const even = Math.min(wanted, budget.threads);
  const taskCount = tuning.roundTasks ?? even * Math.round(wanted / even);
  const finer = Math.min(
    ANSWER_TASKS_PER_THREAD * budget.threads,
    comparedRows / MIN_ANSWER_TASK_ROWS,
  );
  const answerCount = Math.min(
    MAX_ANSWER_TASKS,
    tuning.roundTasks ?? Math.max(taskCount, Math.floor(finer)),
  );
  const tiling = chooseTiling(request, Math.min(taskCount, MAX_ANSWER_TASKS));
  const doublings = Math.floor(Math.log2(rowCount / SETTLED_ROWS));
  return {
    count: tuning.roundCount ?? Math.max(0, Math.min(MAX_SHARED_ROUNDS, doublings)),
    groups: groupSlices(slices, compared, Math.min(taskCount, compared.length, MAX_GROUPS)),
    answerTaskCount: Math.min(answerCount, countTiles(tiling)),
    tiling,
  };
}

/** If there are too many segments, it plans for fewer threads with more memory each, down to half. */
function chooseTiling(request: RoundsRequest, taskCount: number): Tiling {
  const { budget, tuning } = request;
  const thresholds = { ...MERGE_THRESHOLDS, ...tuning.thresholds };
  const fewest = Math.max(2, budget.threads / 2);
  for (let threads = budget.threads; ; threads--) {
    const byteCount = mergeBytes(budget, threads, request.rowCount);
    const tiling = planTiling(request, byteCount, 4 * taskCount, thresholds);
    if (threads - 1 < fewest || countSegments(tiling) <= COMFORTABLE_SEGMENTS) return tiling;
  }
}

/** Longest processing time first: each slice, from the largest down, joins the lightest group. */
function groupSlices(slices: readonly Slice[], compared: number[], count: number): number[][] {
  const groups = Array.from({ length: count }, () => ({ share: 0, members: [] as number[] }));
  for (const index of compared.toSorted(
    (left, right) => slices[right].share - slices[left].share,
  )) {
    const lightest = groups.reduce((best, group) => (group.share < best.share ? group : best));
    lightest.members.push(index);
    lightest.share += slices[index].share + Number.EPSILON;
  }
  return groups.map(({ members }) => members.sort((left, right) => left - right));
}
