/**
 * The linear passes of one level of DC3. The text of names has the positions 1, 4, 7, ... in its first
 * `restCount` places, and 2, 5, 8, ... after them.
 */
import { countsToStarts } from '../../../../core/kernels/radix';
import { Slots } from '../../../../core/kernels/slots';

/** The zeros after a text. */
export const PADDING = 3;

/** Leaves the sample sorted by triples, and the text of their names. Returns the largest name. */
export function nameTriples(
  symbols: Slots<i32>,
  largest: i32,
  sample: Slots<i32>,
  count: i32,
  restCount: i32,
  names: Slots<i32>,
  counts: Slots<i32>,
): i32 {
  const spare = names;
  for (let index = 0; index < count; index++) spare[index] = index + (index >> 1) + 1;
  sortBySymbol(spare, count, symbols.from(2), largest, sample, counts);
  sortBySymbol(sample, count, symbols.from(1), largest, spare, counts);
  sortBySymbol(spare, count, symbols, largest, sample, counts);

  let name = 0;
  for (let index = 0, first = -1, second = 0, third = 0; index < count; index++) {
    const position = sample[index];
    const triple = symbols.from(position);
    name += i32(((triple[0] ^ first) | (triple[1] ^ second) | (triple[2] ^ third)) != 0);
    first = triple[0];
    second = triple[1];
    third = triple[2];
    names[position / 3 + select<i32>(0, restCount, position % 3 == 1)] = name;
  }
  names.from(count).clear(PADDING);
  return name;
}

/** A stable counting sort. */
function sortBySymbol(
  source: Slots<i32>,
  count: i32,
  symbols: Slots<i32>,
  largest: i32,
  target: Slots<i32>,
  cursors: Slots<i32>,
): void {
  cursors.clear(largest + 1);
  for (let index = 0; index < count; index++) cursors[symbols[source[index]]] += 1;
  countsToStarts(cursors, largest + 1);
  for (let index = 0; index < count; index++) {
    const position = source[index];
    const symbol = symbols[position];
    const slot = cursors[symbol];
    cursors[symbol] = slot + 1;
    target[slot] = position;
  }
}

/** Turns the suffix array of the names into positions, and the names into ranks from 1. */
export function rankSample(
  sample: Slots<i32>,
  count: i32,
  restCount: i32,
  ranks: Slots<i32>,
): void {
  for (let index = 0; index < count; index++) {
    const place = sample[index];
    ranks[place] = index + 1;
    sample[index] = select<i32>(3 * place + 1, 3 * (place - restCount) + 2, place < restCount);
  }
}

/** The sorted sample lists the rest by what follows them, so one stable pass sorts them. */
export function sortRest(
  symbols: Slots<i32>,
  largest: i32,
  sample: Slots<i32>,
  sampleCount: i32,
  rest: Slots<i32>,
  work: Slots<i32>,
): void {
  let count = 0;
  for (let index = 0; index < sampleCount; index++) {
    const position = sample[index];
    work[count] = position - 1;
    count += i32(position % 3 == 1);
  }
  sortBySymbol(work, count, symbols, largest, rest, work.from(count));
}

/** The sample is at the back of `suffixArray`, where the merge never overtakes it. */
export function mergeRest(
  symbols: Slots<i32>,
  length: i32,
  ranks: Slots<i32>,
  rest: Slots<i32>,
  restCount: i32,
  suffixArray: Slots<i32>,
): void {
  let restAt = 0;
  let sampleAt = restCount;
  let slot = 0;
  for (; restAt < restCount && sampleAt < length; slot++) {
    const sampled = suffixArray[sampleAt];
    const other = rest[restAt];
    const takesSample = i32(isSampleLess(symbols, ranks, restCount, sampled, other));
    suffixArray[slot] = select<i32>(sampled, other, takesSample);
    sampleAt += takesSample;
    restAt += 1 - takesSample;
  }
  suffixArray.from(slot).copyFrom(rest.from(restAt), restCount - restAt);
}

function isSampleLess(
  symbols: Slots<i32>,
  ranks: Slots<i32>,
  restCount: i32,
  sampled: i32,
  other: i32,
): bool {
  if (symbols[sampled] != symbols[other]) return symbols[sampled] < symbols[other];
  if (sampled % 3 == 1) return ranks[restCount + sampled / 3] < ranks[other / 3];
  if (symbols[sampled + 1] != symbols[other + 1]) return symbols[sampled + 1] < symbols[other + 1];
  return ranks[sampled / 3 + 1] < ranks[restCount + other / 3];
}
