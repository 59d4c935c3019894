/**
 * A plan says how a collection's text is cut into partitions, its rows into slices, and the work on
 * its ties into rounds. That fixes a job's tasks and every byte of their files, so the plan is made
 * once and stored: a task then writes the same on any host, with any memory that it can run in. The one
 * exception is a memory too small for a text that was to be held: the group's order then has rounds.
 */
import { MAX_PREFIX_SYMBOLS, WORD_BITS } from '../../core/kernels/constants.js';
import type { KeyLayout } from '../../core/records/run-file.js';
import type { Slice } from '../../core/records/slice.js';
import { bitsFor, type Widths } from '../../core/rows.js';
import type { Budget } from '../../core/runtime/budget.js';
import { Alphabet } from '../../core/text/alphabet.js';
import { RunBuilder } from '../../phase1/run-builder.js';
import { importSorter } from '../../phase1/sorters/index.js';
import type { Sorter } from '../../phase1/sorters/base/sorter.js';
import { COMFORTABLE_RUN_BYTES } from '../../phase2/workspace/memory.js';
import {
  MERGE_THRESHOLDS,
  type MergeSetup,
  type RoundsPlan,
} from '../../phase2/workspace/setup.js';
import type { Collection } from '../store/manifest.js';
import { allocate, largestPartition, type Allocation } from './allocation.js';
import {
  CHAIN_SLICES,
  CUT_SLACK,
  FASTEST_PARTITIONS,
  FASTEST_RUN_COUNTS,
  GROWTH_FOR_FULL_TREE,
  LARGEST_WHOLE,
  LEAST_SLICES,
  MAX_DEFAULT_PARTITION,
  MAX_SECTIONS_PER_TASK,
  MAX_SLICES,
  MAX_SLICE_ROWS,
  MAX_SORT_TASKS,
  MAX_SORT_TASK_SYMBOLS,
  MIN_SECTION_ROWS,
  MIN_SLICE_ROWS,
  MIN_SORT_TASK_SYMBOLS,
  SORT_TASKS_PER_THREAD,
} from './constants.js';
import { planRounds } from './rounds.js';
import type { Method, Settings, Tuning } from './settings.js';
import { planSlices } from './slices.js';

/** The rows of a collection, in some widths. */
export interface Written {
  collection: Collection;
  /** All 0 when only the BWT is wanted. */
  widths: Widths;
}

/** How phases 1 and 2 make such rows. */
export interface Plan extends Written {
  method: Method;
  /** In symbols. Each cut may move a little, so this is the partitions' nominal size. */
  partitionSize: number;
  partitionCount: number;
  /** A sort task takes this many consecutive partitions. */
  runsPerTask: number;
  /** With one partition there is nothing to merge, and so there are neither slices nor rounds. */
  slices: Slice[];
  rounds?: RoundsPlan;
}

export interface PlanRequest extends Written {
  settings: Pick<Settings, 'partitionSize' | 'method'>;
  sorter: Sorter;
  budget: Budget;
  /** The first symbols of `count` evenly spread suffixes of the text, sorted. */
  sample: (count: number) => string[];
  tuning?: Tuning;
}

function clamp(value: number, least: number, most: number): number {
  return Math.max(least, Math.min(most, value));
}

/** The longest that a partition of a given nominal size can be. */
export function partitionCapacity(partitionSize: number, rowCount: number): number {
  return Math.min(rowCount, partitionSize + Math.floor(partitionSize * CUT_SLACK));
}

/** The bits of a position in a partition, and the symbols of PRE: no more than fit a key of the merge. */
export function keyLayoutOf({ collection, partitionSize, method }: Plan): KeyLayout {
  const fitting = Math.floor(WORD_BITS / new Alphabet(collection.symbolCounts).symbolBits);
  return {
    positionBits: bitsFor(partitionCapacity(partitionSize, collection.rowCount) - 1),
    prefixLength: Math.min(method.prefixLength ?? Infinity, fitting, MAX_PREFIX_SYMBOLS),
  };
}

export function countBands({ slices }: Plan): number {
  return Math.max(-1, ...slices.map(({ band }) => band)) + 1;
}

export function countSortTasks({ partitionCount, runsPerTask }: Plan): number {
  return Math.ceil(partitionCount / runsPerTask);
}

export function isBwtOnly({ widths }: Written): boolean {
  return widths.lcp === 0;
}

/** What phase 2 is told of a plan that has rounds. Each of `threads` gets its part of the open files. */
export function mergeSetupOf(
  plan: Plan,
  tuning: Tuning | undefined,
  threads: number,
  packedTextPath: string,
): MergeSetup {
  const { collection, slices, method, partitionCount, runsPerTask } = plan;
  const thresholds = { ...MERGE_THRESHOLDS, ...tuning?.thresholds };
  return {
    alphabet: new Alphabet(collection.symbolCounts),
    rowCount: collection.rowCount,
    longestSequence: collection.longestSequence,
    slices,
    runCount: partitionCount,
    rounds: plan.rounds!,
    runsPerFile: runsPerTask,
    packedTextPath,
    ...keyLayoutOf(plan),
    lcpComparison: method.lcpComparison,
    bwtOnly: isBwtOnly(plan),
    thresholds: { ...thresholds, openFiles: Math.floor(thresholds.openFiles / threads) },
  };
}

/** The threads that a plan's tasks use of a budget, and their memory. Fails if it is too small. */
export async function allocatePlan(
  plan: Plan,
  budget: Budget,
  tuning?: Tuning,
): Promise<Allocation> {
  const { collection, partitionSize, slices, rounds, method } = plan;
  return allocate(budget, {
    threads: Math.max(countSortTasks(plan), slices.length),
    sortBytes: sortBytes(partitionSize, collection, await importSorter(method.sorter)),
    merge: rounds && mergeSetupOf(plan, tuning, 1, ''),
  });
}

/** The memory that a thread needs for partitions of a nominal size. */
export function sortBytes(partitionSize: number, collection: Collection, sorter: Sorter): number {
  const capacity = partitionCapacity(partitionSize, collection.rowCount);
  const alphabet = new Alphabet(collection.symbolCounts);
  return RunBuilder.bytesNeeded({ capacity, alphabet, sorter });
}

/** The fastest size that the budget allows, evened out so that the last partition is not a small one. */
function choosePartitionSize({ collection, sorter, budget }: PlanRequest): number {
  const { rowCount } = collection;
  const needs = (size: number): number => sortBytes(size, collection, sorter);
  if (rowCount <= largestPartition(budget, needs, 1, LARGEST_WHOLE)) return rowCount;
  const [least, most] = FASTEST_PARTITIONS;
  const [fewRuns, manyRuns] = FASTEST_RUN_COUNTS;
  const wanted = clamp(
    rowCount / manyRuns,
    clamp(rowCount / fewRuns, least, most),
    MAX_DEFAULT_PARTITION,
  );
  // A merging thread needs memory for every run. If it would have too little, plan for fewer threads:
  // each then has more, and can also sort larger partitions, which make fewer runs.
  let threads = budget.threads;
  const sizeFor = (limit: number): number =>
    largestPartition(budget, needs, threads, Math.ceil(limit));
  const mergeBytes = (): number => (rowCount / sizeFor(wanted)) * COMFORTABLE_RUN_BYTES;
  while (threads > 1 && mergeBytes() > budget.threadBytes(threads)) threads--;
  const size = sizeFor(wanted);
  // One run past a power of two adds a level to the tournament, so prefer the power of two below.
  const count = Math.ceil(rowCount / size);
  const fuller = Math.ceil(rowCount / 2 ** Math.floor(Math.log2(count)));
  return fuller <= sizeFor(GROWTH_FOR_FULL_TREE * size) ? fuller : Math.ceil(rowCount / count);
}

export function createPlan(request: PlanRequest): Plan {
  const { collection, widths, settings, budget, tuning = {} } = request;
  const { rowCount } = collection;
  const { method } = settings;
  const partitionSize = Math.min(rowCount, settings.partitionSize ?? choosePartitionSize(request));
  const partitionCount = Math.ceil(rowCount / partitionSize);
  const plan = {
    // A plan is stored, and sent to every thread. Sorting has no use for a list of the input files.
    collection: { ...collection, sources: [], sourcePaths: undefined },
    widths,
    method,
    partitionSize,
    partitionCount,
  };
  if (partitionCount === 1) return { ...plan, runsPerTask: 1, slices: [] };

  const wantedSlices = Math.max(LEAST_SLICES, CHAIN_SLICES * (budget.threads - 1));
  const sliceRows = clamp(
    Math.max(rowCount / wantedSlices, MIN_SECTION_ROWS * partitionCount),
    MIN_SLICE_ROWS,
    MAX_SLICE_ROWS,
  );
  const alphabet = new Alphabet(collection.symbolCounts);
  const slices = planSlices({
    alphabet,
    rowCount,
    sliceCount: tuning.sliceCount ?? Math.min(MAX_SLICES, Math.ceil(rowCount / sliceRows)),
    induction: method.induction,
    scheme: tuning.scheme,
    sample: request.sample,
  });

  const taskSymbols = clamp(
    rowCount / SORT_TASKS_PER_THREAD / budget.threads,
    MIN_SORT_TASK_SYMBOLS,
    MAX_SORT_TASK_SYMBOLS,
  );
  const wantedRuns = Math.max(
    Math.round(taskSymbols / partitionSize),
    Math.ceil(partitionCount / MAX_SORT_TASKS),
  );
  const runsPerTask = clamp(wantedRuns, 1, Math.floor(MAX_SECTIONS_PER_TASK / slices.length));
  const rounds = planRounds({
    alphabet,
    rowCount,
    runCount: partitionCount,
    slices,
    lcpComparison: method.lcpComparison,
    budget,
    tuning,
  });
  return { ...plan, runsPerTask: tuning.runsPerTask ?? runsPerTask, slices, rounds };
}
