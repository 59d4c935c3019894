/** The plan of a job's phrases, and the memory of their tasks. `aims.ts` chooses their length. */
import { EgsaError } from '../../core/errors.js';
import { LARGEST_ROW_BUFFERS, rowWriterBytes } from '../../core/records/row-writer.js';
import { mebibytesFor, type Budget } from '../../core/runtime/budget.js';
import { formatSize } from '../../core/sizes.js';
import { COMPACT_SPACING } from '../../phrases/compact.js';
import { WINDOW_LENGTH, type Cutting } from '../../phrases/cutting.js';
import { MAX_OCCURRENCES, expandingBytes, sharedBytes } from '../../phrases/sizes.js';
import { tablesTaskBytes, type Parse, type ParseSize } from '../../phrases/sizes.js';
import type { Collection, Compact } from '../store/manifest.js';
import { taskHeapBytes } from './allocation.js';
import {
  EXPAND_TASKS_PER_THREAD,
  MAX_EXPAND_TASKS,
  MAX_EXPAND_TASK_ROWS,
  MIN_EXPAND_TASK_ROWS,
  SHORTEST_CHOSEN_PHRASE,
} from './constants.js';
import type { Settings, Tuning } from './settings.js';

/** How a job's text was cut, and how its rows are made of the dictionary's. */
export interface Phrases extends Parse, Cutting {
  /** Of the parse's file. */
  digest: Collection['files']['text'];
  /** The rows of the text that one of the last tasks stands for. */
  rowsPerTask: number;
  /** The compact index that the job expands. It then sorts nothing, and makes no tables. */
  source?: { folder: string; files: Compact['files'] };
}

type JobSize = ParseSize & Pick<Phrases, 'source'>;

/** The memory of the task that makes the tables, if there is one. */
export function tablesBytes(size: JobSize): number {
  return size.source ? 0 : tablesTaskBytes(size);
}

/** The shortest phrases that a build may end up with. Nothing if it is to have none. */
export function shortestCutting({ phrases }: Settings, tuning: Tuning = {}): Cutting | undefined {
  if (phrases === false) return undefined;
  const { windowLength = WINDOW_LENGTH, salt } = tuning.phrases ?? {};
  return { windowLength, salt, phraseLength: phrases ?? SHORTEST_CHOSEN_PHRASE };
}

/** What `threads` workers have for data, beside the main thread's heap. */
export function phraseBytes(budget: Budget, threads: number, dictionaryRows: number): number {
  return budget.workBytes(threads) - taskHeapBytes(dictionaryRows);
}

/** The threads that can expand a parse within a budget. 0 if its tables do not fit. */
export function countExpanders(size: JobSize, dictionaryRows: number, budget: Budget): number {
  const room = (threads: number): number => phraseBytes(budget, threads, dictionaryRows);
  if (size.occurrenceCount > MAX_OCCURRENCES || tablesBytes(size) > room(1)) return 0;
  let { threads } = budget;
  while (threads > 0 && sharedBytes(size) + threads * expandingBytes(size) > room(threads))
    threads--;
  return threads;
}

export function leastBytes(size: JobSize, dictionaryRows: number): number {
  const byteCount = Math.max(tablesBytes(size), sharedBytes(size) + expandingBytes(size));
  return byteCount + taskHeapBytes(dictionaryRows);
}

/** The threads that expand a planned job, and the memory of each beside the tables. Fails on none. */
export function allocateExpanders(
  size: JobSize,
  dictionaryRows: number,
  budget: Budget,
): { threads: number; ownBytes: number } {
  const threads = countExpanders(size, dictionaryRows, budget);
  if (threads > 0) {
    const share = (phraseBytes(budget, threads, dictionaryRows) - sharedBytes(size)) / threads;
    const useful = expandingBytes(size) + rowWriterBytes(LARGEST_ROW_BUFFERS);
    return { threads, ownBytes: 64 * Math.floor(Math.min(share, useful) / 64) };
  }
  throw new EgsaError(
    'limit',
    `this job needs --memory ${mebibytesFor(leastBytes(size, dictionaryRows))}M or more for its ` +
      `phrases, and has ${formatSize(budget.memoryBytes)}; raise it`,
  );
}

/** The rows that an `expand` task writes. They are whole checksum blocks, at any widths. */
function chooseRowsPerTask(rowCount: number, budget: Budget): number {
  const forThreads = rowCount / EXPAND_TASKS_PER_THREAD / budget.threads;
  const wanted = Math.max(Math.min(forThreads, MAX_EXPAND_TASK_ROWS), rowCount / MAX_EXPAND_TASKS);
  return MIN_EXPAND_TASK_ROWS * Math.ceil(wanted / MIN_EXPAND_TASK_ROWS);
}

/** Where a job's last tasks meet, and where else a read of its rows can begin. */
export function chooseSpacing(
  { isCompact }: ParseSize,
  rowCount: number,
  budget: Budget,
  tuning: Tuning = {},
): Pick<Phrases, 'spacing' | 'rowsPerTask'> {
  const rowsPerTask = tuning.phrases?.rowsPerTask ?? chooseRowsPerTask(rowCount, budget);
  const spacing = isCompact ? (tuning.phrases?.spacing ?? COMPACT_SPACING) : rowsPerTask;
  return { spacing, rowsPerTask: spacing * Math.ceil(rowsPerTask / spacing) };
}
