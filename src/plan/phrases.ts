/** Whether a collection is built by phrases, of what length, and with what memory. */
import { EgsaError } from '../../core/errors.js';
import { formatCount } from '../../core/figures.js';
import { LARGEST_ROW_BUFFERS, rowWriterBytes } from '../../core/records/row-writer.js';
import { mebibytesFor, type Budget } from '../../core/runtime/budget.js';
import { MAX_MEMORY_BYTES } from '../../core/runtime/kernel.js';
import { formatSize } from '../../core/sizes.js';
import { WINDOW_LENGTH, type Cutting } from '../../phrases/cutting.js';
import type { Forecast } from '../../phrases/estimate.js';
import { MAX_OCCURRENCES, expandingBytes, sharedBytes } from '../../phrases/sizes.js';
import { tablesTaskBytes, type Parse, type ParseSize } from '../../phrases/sizes.js';
import type { Collection } from '../store/manifest.js';
import { taskHeapBytes } from './allocation.js';
import {
  EXPAND_TASKS_PER_THREAD,
  FORECAST_MARGIN,
  LARGEST_CLASS_SHARE,
  LEAST_PHRASE_GAIN,
  MAX_EXPAND_TASKS,
  MAX_EXPAND_TASK_ROWS,
  MAX_SCALING_THREADS,
  MIN_EXPAND_TASK_ROWS,
  PHRASE_NANOSECONDS,
  SHORTEST_CHOSEN_PHRASE,
} from './constants.js';
import type { Settings, Tuning } from './settings.js';

/** How a job's text was cut, and how its rows are made of the dictionary's. */
export interface Phrases extends Parse, Cutting {
  /** Of the parse's file. */
  digest: Collection['files']['text'];
}

type Counts = Pick<Collection, 'rowCount' | 'sequenceCount'>;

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
export function countExpanders(size: ParseSize, dictionaryRows: number, budget: Budget): number {
  const room = (threads: number): number => phraseBytes(budget, threads, dictionaryRows);
  if (size.occurrenceCount > MAX_OCCURRENCES || tablesTaskBytes(size) > room(1)) return 0;
  let { threads } = budget;
  while (threads > 0 && sharedBytes(size) + threads * expandingBytes(size) > room(threads))
    threads--;
  return threads;
}

function leastBytes(size: ParseSize, dictionaryRows: number): number {
  const byteCount = Math.max(tablesTaskBytes(size), sharedBytes(size) + expandingBytes(size));
  return byteCount + taskHeapBytes(dictionaryRows);
}

/** The threads that expand a planned job, and the memory of each beside the tables. Fails on none. */
export function allocateExpanders(
  size: ParseSize,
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

/** The parse of a forecast, with `margin` times the distinct phrases. */
export function sizeOf(forecast: Forecast, { sequenceCount }: Counts, margin = 1): ParseSize {
  const { occurrenceCount } = forecast;
  const phraseCount = Math.min(occurrenceCount, Math.ceil(margin * forecast.phraseCount));
  const mostMembers = Math.min(
    phraseCount,
    Math.ceil(Math.max(sequenceCount, LARGEST_CLASS_SHARE * phraseCount)),
  );
  return { sequenceCount, occurrenceCount, phraseCount, mostMembers };
}

/** The time by phrases, over the time without them. Infinite if the tables do not fit. */
export function relativeTime(
  size: ParseSize,
  dictionaryRows: number,
  { rowCount }: Counts,
  budget: Budget,
): number {
  const { sortedRow, expandedRow, occurrence, fixed } = PHRASE_NANOSECONDS;
  const expanders = Math.min(countExpanders(size, dictionaryRows, budget), MAX_SCALING_THREADS);
  const sortTime = sortedRow / Math.min(budget.threads, MAX_SCALING_THREADS);
  const time =
    dictionaryRows * sortTime +
    size.occurrenceCount * occurrence +
    (rowCount * expandedRow) / expanders +
    fixed;
  return time / (rowCount * sortTime);
}

export function pays(time: number): boolean {
  return time <= 1 - LEAST_PHRASE_GAIN;
}

/** Whether phrases would pay if there were next to nothing to sort. If not, no forecast is needed. */
export function mayPay(collection: Counts, budget: Budget): boolean {
  const { sequenceCount } = collection;
  const size = { sequenceCount, occurrenceCount: sequenceCount, phraseCount: 1, mostMembers: 1 };
  return pays(relativeTime(size, 0, collection, budget));
}

/** The quickest of some forecasts, unless phrases do not pay. */
export function chooseForecast(
  forecasts: readonly Forecast[],
  collection: Counts,
  budget: Budget,
): Forecast | undefined {
  const times = forecasts.map((forecast) => {
    const size = sizeOf(forecast, collection, FORECAST_MARGIN);
    return relativeTime(size, forecast.dictionaryRows, collection, budget);
  });
  const least = Math.min(...times);
  return pays(least) ? forecasts[times.indexOf(least)] : undefined;
}

/** Whether a forecast's tables have a chance to fit. Only cutting the text tells for certain. */
export function mayFit(forecast: Forecast, collection: Counts, budget: Budget): boolean {
  const size = { ...sizeOf(forecast, collection, 1 / FORECAST_MARGIN), mostMembers: 1 };
  return countExpanders(size, forecast.dictionaryRows, budget) > 0;
}

/** The error for a `--phrase-length`, that of the first forecast, whose tables do not fit. */
export function refuseLength(
  [asked, ...longer]: readonly Forecast[],
  collection: Counts,
  budget: Budget,
): EgsaError {
  const size = (forecast: Forecast): ParseSize => sizeOf(forecast, collection, FORECAST_MARGIN);
  const fitting = longer.find(
    (forecast) => countExpanders(size(forecast), forecast.dictionaryRows, budget) > 0,
  );
  const byteCount = leastBytes(size(asked), asked.dictionaryRows);
  const mebibytes = mebibytesFor(byteCount);
  const wouldHelp = byteCount <= MAX_MEMORY_BYTES && mebibytes * 2 ** 20 > budget.memoryBytes;
  const remedies = [
    fitting ? `--phrase-length ${fitting.phraseLength}` : '--no-phrases',
    ...(wouldHelp ? [`--memory ${mebibytes}M`] : []),
  ];
  return new EgsaError(
    'limit',
    `--phrase-length ${asked.phraseLength} gives about ${formatCount(asked.occurrenceCount)} ` +
      `phrases, whose tables do not fit in ${formatSize(budget.memoryBytes)}; ` +
      `use ${remedies.join(', or ')}`,
  );
}

/** The rows that an `expand` task writes. They are whole checksum blocks, at any widths. */
export function chooseRowsPerTask(rowCount: number, budget: Budget): number {
  const forThreads = rowCount / EXPAND_TASKS_PER_THREAD / budget.threads;
  const wanted = Math.max(Math.min(forThreads, MAX_EXPAND_TASK_ROWS), rowCount / MAX_EXPAND_TASKS);
  return MIN_EXPAND_TASK_ROWS * Math.ceil(wanted / MIN_EXPAND_TASK_ROWS);
}
