/** The plan of a whole job: what it sorts, what it writes, and the phrases that may stand between the two. */
import type { Budget } from '../../core/runtime/budget.js';
import { sharedBytes } from '../../phrases/sizes.js';
import type { Allocation } from './allocation.js';
import { allocateExpanders, tablesBytes, type Phrases } from './phrases.js';
import { allocatePlan, type Plan, type Written } from './plan.js';
import type { Tuning } from './settings.js';

export interface JobPlan {
  /** What is sorted: the collection that phases 1 and 2 index, and how they do it. */
  sorted: Plan;
  /** What is written: the input's collection, and the widths of the result's rows. */
  written: Written;
  /** If present, what is sorted is the dictionary of the input's phrases. Otherwise it is what is written. */
  phrases?: Phrases;
}

/** The rows in the result's file. A compact index keeps the dictionary's. */
export function storedRows({ sorted, written, phrases }: JobPlan): Written {
  return phrases?.isCompact ? sorted : written;
}

const NO_SORTING: Allocation = { threads: 1, threadBytes: 0, holdsTile: true };

/** The most threads that any task of a job uses, and their share of the most memory. Fails if the budget is too small. */
export async function allocateJob(
  { sorted, phrases }: JobPlan,
  budget: Budget,
  tuning?: Tuning,
): Promise<Allocation> {
  const sorting = phrases?.source ? NO_SORTING : await allocatePlan(sorted, budget, tuning);
  if (!phrases) return sorting;
  const { threads: expanders, ownBytes } = allocateExpanders(
    phrases,
    sorted.collection.rowCount,
    budget,
  );
  const threads = Math.max(sorting.threads, expanders);
  const expandBytes = sharedBytes(phrases) + expanders * ownBytes;
  const share = Math.ceil(Math.max(tablesBytes(phrases), expandBytes) / threads);
  return { ...sorting, threads, threadBytes: Math.max(sorting.threadBytes, share) };
}
