/** Plans the rounds that settle the merge's ties: their tiles, and how they are shared out. */
import { comparedShare, comparedSlices, type Slice } from '../../core/records/slice.js';
import type { Budget } from '../../core/runtime/budget.js';
import type { Alphabet } from '../../core/text/alphabet.js';
import { fitsText } from '../../phase2/workspace/memory.js';
import { MERGE_THRESHOLDS, type RoundsPlan, type Tiling } from '../../phase2/workspace/setup.js';
import { countSegments, countTiles } from '../../phase2/workspace/tiles.js';
import { mergeBytes } from './allocation.js';
import {
  ANSWER_TASKS_PER_THREAD,
  BUDGET_BYTES_PER_GROUP,
  COMFORTABLE_SEGMENTS,
  GROUPS_PER_THREAD,
  MAX_ANSWER_TASKS,
  MAX_GROUPS,
  MAX_SHARED_ROUNDS,
  MIN_ANSWER_TASK_ROWS,
  MIN_GROUP_ROWS,
  MOST_HOLDING_GROUPS,
  MOST_RUNS_WITHOUT_TEXT,
  MOST_UNSHARED_SEGMENTS,
  RANGES_PER_TASK,
  SETTLED_ROWS,
  USUAL_GROUP_ROWS,
} from './constants.js';
import type { Tuning } from './settings.js';
import { planTiling } from './tiling.js';

export interface RoundsRequest {
  alphabet: Alphabet;
  rowCount: number;
  runCount: number;
  slices: readonly Slice[];
  lcpComparison: boolean;
  budget: Budget;
  tuning: Tuning;
}

export function planRounds(request: RoundsRequest): RoundsPlan {
  const { rowCount, slices, budget, tuning } = request;
  const compared = comparedSlices(slices);
  const comparedRows = rowCount * comparedShare(slices);
  const forThreads = Math.min(GROUPS_PER_THREAD * budget.threads, comparedRows / MIN_GROUP_ROWS);
  const forRows = Math.min(
    comparedRows / USUAL_GROUP_ROWS,
    budget.memoryBytes / BUDGET_BYTES_PER_GROUP,
  );
  const wanted = Math.ceil(Math.max(1, forThreads, forRows));
  // A stage's tasks take about equally long, so a multiple of the threads keeps all busy to its end.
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
  const groups = groupSlices(slices, compared, Math.min(taskCount, compared.length, MAX_GROUPS));
  const { triesSuffixes, holdsText } = planSuffixes(request, groups.length);
  // With the text at hand a group seldom needs a round at all.
  const sharedCount = holdsText ? 0 : countSharedRounds(rowCount, groups.length, tiling);
  return {
    count: tuning.roundCount ?? sharedCount,
    triesSuffixes,
    holdsText,
    groups,
    answerTaskCount: Math.min(answerCount, countTiles(tiling)),
    tiling,
  };
}

/** Whether the groups first try their whole suffixes, and with the text in memory. */
function planSuffixes(
  request: RoundsRequest,
  groupCount: number,
): Pick<RoundsPlan, 'triesSuffixes' | 'holdsText'> {
  const { rowCount, runCount, lcpComparison, budget, tuning } = request;
  const isAllowed = lcpComparison && (tuning.triesSuffixes ?? tuning.roundCount === undefined);
  const thresholds = { ...MERGE_THRESHOLDS, ...tuning.thresholds };
  const fits = fitsText({ ...request, thresholds }, mergeBytes(budget, budget.threads, rowCount));
  const holdsText = isAllowed && fits && groupCount <= MOST_HOLDING_GROUPS && !tuning.roundCount;
  return {
    triesSuffixes: holdsText || (isAllowed && runCount <= MOST_RUNS_WITHOUT_TEXT),
    holdsText,
  };
}

/** Groups share a round so that the text is read once for all of them. A few do better each on its own. */
function countSharedRounds(rowCount: number, groupCount: number, tiling: Tiling): number {
  if (groupCount * countSegments(tiling) <= MOST_UNSHARED_SEGMENTS) return 0;
  const doublings = Math.floor(Math.log2(rowCount / SETTLED_ROWS));
  return Math.max(1, Math.min(MAX_SHARED_ROUNDS, doublings));
}

/**
 * Tiles that fit a thread's memory. If they would make too many segments, it takes those that fit
 * when fewer threads, down to half, share the budget; `allocate` then runs only that many.
 */
function chooseTiling(request: RoundsRequest, taskCount: number): Tiling {
  const { budget, tuning } = request;
  const thresholds = { ...MERGE_THRESHOLDS, ...tuning.thresholds };
  const fewest = Math.max(2, budget.threads / 2);
  for (let threads = budget.threads; ; threads--) {
    const byteCount = mergeBytes(budget, threads, request.rowCount);
    const tiling = planTiling(request, byteCount, RANGES_PER_TASK * taskCount, thresholds);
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
