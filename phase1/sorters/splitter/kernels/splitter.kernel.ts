/**
 * Suffix sorting one range at a time (Tidafi and Meziani, 2019), with comparisons bounded by a
 * difference cover (Kärkkäinen, "Fast BWT in small space by blockwise suffix sorting", 2007).
 *
 *   1. rankCover      ranks 9 suffixes in 64, after which no comparison reads more than 64 symbols
 *   2. choosePivots   sorts a random sample, and keeps evenly spaced suffixes of it
 *   3. for each range between two pivots:
 *        collectRange   scans the text for its suffixes
 *        sortItems      sorts them by packed keys, and ties by comparing; they are then final
 *
 * O(n log n) expected comparisons, after the cover's O(n log² n) at worst. It needs 0.57 bytes a
 * symbol for the cover's ranks and 0.5 for a range. Step 1 works in the suffix array, still empty.
 */
import { Slots } from '../../../../core/kernels/slots';
import { randomBelow } from '../../kernels/quicksort';
import { nextStep } from '../../kernels/steps';
import { BySuffix, rankCover } from './cover';
import { sortItems } from './items';
import { NO_PIVOT, collectRange } from './ranges';

const RANGE_COUNT = 20;
/** A range has room for a quarter more than its share of the suffixes. */
const CAPACITY_SHIFT = 4;
const MAX_SAMPLES_PER_RANGE = 256;

function sortSuffixes<Code>(
  text: Slots<Code>,
  length: i32,
  alphabetSize: i32,
  suffixArray: Slots<i32>,
  scratch: Slots<i32>,
): void {
  const pivots = changetype<Slots<u64>>(scratch);
  const order = changetype<BySuffix<Code>>(pivots.from(RANGE_COUNT));
  order.setUp(text, length, alphabetSize);
  const items = rankCover<Code>(order, length, suffixArray);
  const capacity = (length >> CAPACITY_SHIFT) + 4;
  nextStep();
  const pivotCount = choosePivots<Code>(order, length, pivots, items);
  nextStep();
  let low = NO_PIVOT;
  for (let done = 0, range = 0; done < length;) {
    const high = range < pivotCount ? pivots[range] : NO_PIVOT;
    const count = collectRange<Code>(order, length, low, high, items, capacity);
    sortItems<BySuffix<Code>>(order, items, count);
    for (let index = 0; index < count; index++) {
      suffixArray[done++] = order.positionOf(items[index]);
    }
    // A range that overflowed has stopped short of its pivot, and is taken up again.
    low = items[count - 1];
    range += i32(low == high);
  }
}

/** Draws a suffix from each of many equal stretches, so that all differ. Returns how many it keeps. */
function choosePivots<Code>(
  order: BySuffix<Code>,
  length: i32,
  pivots: Slots<u64>,
  sample: Slots<u64>,
): i32 {
  const samplesPerRange = min(MAX_SAMPLES_PER_RANGE, (length >> CAPACITY_SHIFT) / RANGE_COUNT);
  const sampleCount = samplesPerRange * RANGE_COUNT;
  if (sampleCount == 0) return 0;
  const stretch = length / sampleCount;
  for (let index = 0; index < sampleCount; index++) {
    sample[index] = order.itemAt(index * stretch + randomBelow(stretch));
  }
  sortItems<BySuffix<Code>>(order, sample, sampleCount);
  for (let range = 1; range < RANGE_COUNT; range++) {
    pivots[range - 1] = sample[range * samplesPerRange - 1];
  }
  return RANGE_COUNT - 1;
}

export function sort(
  text: usize,
  isWide: bool,
  length: i32,
  alphabetSize: i32,
  suffixArray: Slots<i32>,
  scratch: Slots<i32>,
): void {
  if (isWide) sortSuffixes<u16>(Slots.at<u16>(text), length, alphabetSize, suffixArray, scratch);
  else sortSuffixes<u8>(Slots.at<u8>(text), length, alphabetSize, suffixArray, scratch);
}
