/** What a build wants of phrases, the least time or the least disk, and the length that serves that best. */
import { EgsaError } from '../../core/errors.js';
import { formatCount } from '../../core/figures.js';
import { bytesFor, rowBytes } from '../../core/rows.js';
import { Budget, MIN_MEMORY_BYTES, mebibytesFor } from '../../core/runtime/budget.js';
import { MAX_MEMORY_BYTES } from '../../core/runtime/kernel.js';
import { MIB, formatSize } from '../../core/sizes.js';
import { COMPACT_SPACING, compactBytes, leavesRoom } from '../../phrases/compact.js';
import { WINDOW_LENGTH } from '../../phrases/cutting.js';
import type { Forecast } from '../../phrases/estimate.js';
import type { ParseSize } from '../../phrases/sizes.js';
import type { Collection } from '../store/manifest.js';
import { FORECAST_MARGIN, LARGEST_CLASS_SHARE, LEAST_PHRASE_GAIN } from './constants.js';
import { LONGEST_PHRASE_RATIO, MAX_SCALING_THREADS, PHRASE_NANOSECONDS } from './constants.js';
import { countExpanders, leastBytes } from './phrases.js';
import type { Written } from './plan.js';

type Counts = Pick<Collection, 'rowCount' | 'sequenceCount'>;

/** A parse and its dictionary, counted or forecast. */
export interface Candidate extends ParseSize {
  dictionaryRows: number;
  longestPhrase: number;
}

export interface Aim {
  isCompact: boolean;
  /** Whether its tables fit in a budget. */
  fits(candidate: Candidate, budget: Budget): boolean;
  /** The time or the disk by phrases, over that without. Phrases that fit are wanted below `mostCost`. */
  cost(candidate: Candidate, budget: Budget): number;
  mostCost: number;
}

/** A forecast, with `margin` times the distinct phrases. */
export function candidateOf(
  forecast: Forecast,
  { sequenceCount }: Counts,
  margin: number,
): Candidate {
  const { occurrenceCount, dictionaryRows, phraseLength } = forecast;
  const phraseCount = Math.min(occurrenceCount, Math.ceil(margin * forecast.phraseCount));
  const mostMembers = Math.min(
    phraseCount,
    Math.ceil(Math.max(sequenceCount, LARGEST_CLASS_SHARE * phraseCount)),
  );
  const longestPhrase = LONGEST_PHRASE_RATIO * phraseLength;
  return {
    sequenceCount,
    occurrenceCount,
    phraseCount,
    mostMembers,
    dictionaryRows,
    longestPhrase,
  };
}

export function leastTime({ rowCount }: Counts): Aim {
  const { sortedRow, expandedRow, occurrence, fixed } = PHRASE_NANOSECONDS;
  return {
    isCompact: false,
    fits: (candidate, budget) => countExpanders(candidate, candidate.dictionaryRows, budget) > 0,
    cost(candidate, budget) {
      const { dictionaryRows, occurrenceCount } = candidate;
      const expanders = Math.min(
        countExpanders(candidate, dictionaryRows, budget),
        MAX_SCALING_THREADS,
      );
      const sortTime = sortedRow / Math.min(budget.threads, MAX_SCALING_THREADS);
      const time =
        dictionaryRows * sortTime +
        occurrenceCount * occurrence +
        (rowCount * expandedRow) / expanders +
        fixed;
      return time / (rowCount * sortTime);
    },
    mostCost: 1 - LEAST_PHRASE_GAIN,
  };
}

export function leastDisk({ collection, widths }: Written): Aim {
  const { rowCount, longestSequence } = collection;
  return {
    isCompact: true,
    fits: (candidate, budget) =>
      countExpanders({ ...candidate, isCompact: true }, candidate.dictionaryRows, budget) > 0 &&
      leavesRoom(candidate, budget),
    cost(candidate) {
      const parse = {
        ...candidate,
        isCompact: true,
        windowLength: WINDOW_LENGTH,
        rowCount,
        spacing: COMPACT_SPACING,
      };
      const offset = bytesFor(Math.min(candidate.longestPhrase, longestSequence));
      const own = { sequence: bytesFor(candidate.phraseCount - 1), offset, lcp: offset };
      return (
        compactBytes(parse, candidate.dictionaryRows, own) / (rowCount * (1 + rowBytes(widths)))
      );
    },
    mostCost: 1,
  };
}

/** Whether phrases would serve if there were next to nothing to sort. If not, no forecast is needed. */
export function mayServe(aim: Aim, { sequenceCount }: Counts, budget: Budget): boolean {
  const parse = { sequenceCount, occurrenceCount: sequenceCount, phraseCount: 1, mostMembers: 1 };
  const candidate = { ...parse, dictionaryRows: 0, longestPhrase: 0 };
  return aim.fits(candidate, budget) && aim.cost(candidate, budget) < aim.mostCost;
}

/** The forecast that serves best, of those that fit. */
export function chooseForecast(
  aim: Aim,
  forecasts: readonly Forecast[],
  collection: Counts,
  budget: Budget,
): Forecast | undefined {
  const costs = forecasts.map((forecast) => {
    const candidate = candidateOf(forecast, collection, FORECAST_MARGIN);
    return aim.fits(candidate, budget) ? aim.cost(candidate, budget) : Infinity;
  });
  const least = Math.min(...costs);
  return least < aim.mostCost ? forecasts[costs.indexOf(least)] : undefined;
}

/** Whether a forecast's tables have a chance to fit. Only cutting the text tells for certain. */
export function mayFit(aim: Aim, forecast: Forecast, collection: Counts, budget: Budget): boolean {
  return aim.fits(
    { ...candidateOf(forecast, collection, 1 / FORECAST_MARGIN), mostMembers: 1 },
    budget,
  );
}

/** The least cap, in MiB, in which a candidate fits, if any is enough. */
function findMebibytes(aim: Aim, candidate: Candidate): number | undefined {
  const byteCount = leastBytes(candidate, candidate.dictionaryRows);
  if (byteCount > MAX_MEMORY_BYTES) return undefined;
  // A compact index needs more than its build, to leave its readers room.
  for (
    let mebibytes = mebibytesFor(byteCount);
    mebibytes * MIB < 2 * MAX_MEMORY_BYTES;
    mebibytes++
  ) {
    const memory = Math.max(MIN_MEMORY_BYTES, mebibytes * MIB);
    if (!aim.isCompact || aim.fits(candidate, new Budget({ memory, threads: 1 }))) return mebibytes;
  }
  return undefined;
}

/** The error for a `--phrase-length`, that of the first forecast, whose tables do not fit. */
export function refuseLength(
  aim: Aim,
  [asked, ...longer]: readonly Forecast[],
  collection: Counts,
  budget: Budget,
): EgsaError {
  const candidate = (forecast: Forecast): Candidate =>
    candidateOf(forecast, collection, FORECAST_MARGIN);
  const fitting = longer.find((forecast) => aim.fits(candidate(forecast), budget));
  const mebibytes = findMebibytes(aim, candidate(asked)) ?? 0;
  const without = aim.isCompact ? '--no-phrases without --compact' : '--no-phrases';
  const remedies = [
    fitting ? `--phrase-length ${fitting.phraseLength}` : without,
    ...(mebibytes * MIB > budget.memoryBytes ? [`--memory ${mebibytes}M`] : []),
  ];
  return new EgsaError(
    'limit',
    `--phrase-length ${asked.phraseLength} gives about ${formatCount(asked.occurrenceCount)} ` +
      `phrases, whose tables do not fit in ${formatSize(budget.memoryBytes)}; ` +
      `use ${remedies.join(', or ')}`,
  );
}
