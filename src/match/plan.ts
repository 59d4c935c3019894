/**
 * How a search is divided. Every batch, and every part of one, reads the whole text, so the time goes
 * by how many of those there are, and that by the memory of one task. Threads divide that memory and
 * cost some more, so they are used only where they gain more than that loses.
 */
import type { Budget } from '../../core/runtime/budget.js';
import { range } from '../../core/range.js';
import { MIB } from '../../core/sizes.js';
import { Genomes } from '../scan/genomes.js';
import { CLASS_COUNT, type Keep } from './kernels/constants.js';
import { WINDOW_SYMBOLS, presenceBatchSymbols, tableCapacity } from './presence.js';
import { batchCapacity } from './seed-search.js';
import type { Desk, Work } from './task.js';

/** What the calling thread's heap grows by, and what reading the queries has left there. */
const GARBAGE_BYTES = 4 * MIB;
/** Keeps every address below 2^31. */
const MAX_TASK_BYTES = 2000 * MIB;
const LEAST_TASK_BYTES = 8 * MIB;
/** A worker's cache of the sequence table, and its garbage. */
const WORKER_EXTRA_BYTES = 3 * MIB;
/** A symbol of the queries takes about as long as so many of the text. */
const QUERY_SYMBOL_COST = 32;
/** Less work, in symbols of the text, is over before threads have paid for their start. */
const LEAST_THREADED_COST = 200_000_000;
/** Classes of k-mers differ in size. */
const CLASS_MARGIN = 1.15;
/** So many passes over the text cost less than the lookups in a larger and fuller table. */
const LEAST_PARTS = 16;

export interface Plan {
  work: Work;
  batchSymbols: number;
  /** The tasks of a batch. */
  shareCount: number;
  /** 0 if the tasks run on the calling thread. */
  workerCount: number;
  taskBytes: number;
}

type Inputs = Omit<Desk, 'arena'>;
type Threads = Pick<Plan, 'workerCount' | 'taskBytes'>;

/** What the calling thread has for sorting and printing results: an eighth, within bounds. */
export function resultBytes(budget: Budget): number {
  return Math.min(Math.max(8 * MIB, Math.floor(budget.workBytes(0) / 8)), 256 * MIB);
}

/** `capacityOf` gives the positions of the queries that a task of so many bytes can take at once. */
function chooseThreads(
  { store, queries, tuning }: Inputs,
  budget: Budget,
  capacityOf: (byteCount: number) => number,
): Threads {
  const optionOf = (workerCount: number): Threads => {
    const spare = budget.workBytes(workerCount) - GARBAGE_BYTES - resultBytes(budget);
    const share = workerCount === 0 ? spare : spare / workerCount - WORKER_EXTRA_BYTES;
    return { workerCount, taskBytes: Math.min(Math.floor(share), MAX_TASK_BYTES) };
  };
  const costOf = ({ workerCount, taskBytes }: Threads): number => {
    const passes = Math.ceil(queries.text.length / capacityOf(taskBytes));
    const cost = passes * store.text.length + QUERY_SYMBOL_COST * queries.text.length;
    return cost / Math.max(1, workerCount);
  };
  if (tuning.workerCount !== undefined) return optionOf(tuning.workerCount);
  let best = optionOf(0);
  if (costOf(best) < LEAST_THREADED_COST) return best;
  for (let workerCount = 2; workerCount <= budget.threads; workerCount++) {
    const option = optionOf(workerCount);
    if (option.taskBytes >= LEAST_TASK_BYTES && costOf(option) < costOf(best)) best = option;
  }
  return best;
}

export function planSeeds(inputs: Inputs, budget: Budget, keep: Keep): Plan {
  const { store, queries, tuning } = inputs;
  const threads = chooseThreads(inputs, budget, (bytes) => batchCapacity(bytes, keep, tuning));
  const threadCount = tuning.shareCount ?? Math.max(1, threads.workerCount);
  const symbolCount = queries.text.length;
  // Threads that share a batch each make its table. So they share out the queries if that costs more.
  const dividesQueries = QUERY_SYMBOL_COST * symbolCount > store.text.length;
  const fewest = Math.ceil(symbolCount / batchCapacity(threads.taskBytes, keep, tuning));
  const isDivided = dividesQueries && tuning.shareCount === undefined;
  const batchCount = isDivided ? threadCount * Math.ceil(fewest / threadCount) : fewest;
  return {
    ...threads,
    work: { kind: 'seeds', keep },
    batchSymbols: Math.ceil(symbolCount / batchCount),
    shareCount: isDivided ? 1 : threadCount,
  };
}

/**
 * Queries that are longer than every genome are mostly reads, which repeat their k-mers. If the guess
 * is too low, it is by half at most, and a part then takes its batch in two turns.
 */
function guessDistinctKmers({ store, rules }: Inputs, symbolCount: number): number {
  const genomes = new Genomes(store, rules.byFile);
  const longest = Math.max(...range(0, genomes.count).map((genome) => genomes.length(genome)));
  return Math.min(symbolCount, Math.max(longest, symbolCount / 2));
}

export function planPresence(inputs: Inputs, budget: Budget): Plan {
  const { queries, tuning } = inputs;
  const threads = chooseThreads(inputs, budget, (bytes) => tableCapacity(bytes, inputs));
  const threadCount = tuning.shareCount ?? Math.max(1, threads.workerCount);
  const batchCount = Math.ceil(queries.text.length / presenceBatchSymbols(inputs));
  const batchSymbols = Math.ceil(queries.text.length / batchCount);
  const capacity = tableCapacity(threads.taskBytes, inputs);
  const classKmers = (CLASS_MARGIN * guessDistinctKmers(inputs, batchSymbols)) / CLASS_COUNT;
  const fewest = Math.ceil(CLASS_COUNT / Math.max(1, Math.floor(capacity / classKmers)));
  const wanted = Math.max(fewest, tuning.shareCount ?? LEAST_PARTS);
  const shareCount = Math.min(CLASS_COUNT, threadCount * Math.ceil(wanted / threadCount));
  const tableKmers = Math.min(
    capacity,
    Math.ceil((2 * batchSymbols) / shareCount) + WINDOW_SYMBOLS,
  );
  return { ...threads, work: { kind: 'presence', tableKmers }, batchSymbols, shareCount };
}
