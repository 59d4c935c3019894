/**
 * Suffix sorting by the difference cover modulo 3 (Kärkkäinen and Sanders, "Simple linear work
 * suffix array construction", 2003). The *sample* is the positions that 3 does not divide.
 *
 *   1. nameTriples   radix-sorts the sample by three symbols, and names each triple by its rank
 *   2. recursion     if names repeat, sorts the text of names, which is two thirds as long
 *   3. sortRest      sorts the other positions by a symbol and the rank of the sample after it
 *   4. mergeRest     merges the two lists: within two symbols, any pair is in the sample together
 *
 * Linear on any input, with at most 47 levels. It needs 4 bytes a symbol for a text of numbers, in
 * which each terminator is a symbol of its own, and 9.4 for the levels together.
 */
import { Slots } from '../../../../core/kernels/slots';
import { nextStep } from '../../kernels/steps';
import { PADDING, mergeRest, nameTriples, rankSample, sortRest } from './level';

function sortSuffixes<Code>(
  text: Slots<Code>,
  length: i32,
  alphabetSize: i32,
  suffixArray: Slots<i32>,
  scratch: Slots<i32>,
): void {
  const symbols = scratch;
  const largest = numberSymbols<Code>(text, length, symbols) + alphabetSize - 1;
  sortLevel(symbols, length, largest, suffixArray, symbols.from(length + PADDING), true);
}

/** Numbers the terminators from 1 and the codes after them. Returns the number of terminators. */
function numberSymbols<Code>(text: Slots<Code>, length: i32, symbols: Slots<i32>): i32 {
  let terminatorCount = 0;
  for (let position = 0; position < length; position++) terminatorCount += i32(text[position] == 0);
  for (let position = 0, seen = 0; position < length; position++) {
    const code = <i32>text[position];
    seen += i32(code == 0);
    symbols[position] = select<i32>(terminatorCount + code, seen, code);
  }
  symbols.from(length).clear(PADDING);
  return terminatorCount;
}

/** The symbols are from 1 to `largest`, with zeros after them. Only the top level reports steps. */
function sortLevel(
  symbols: Slots<i32>,
  length: i32,
  largest: i32,
  suffixArray: Slots<i32>,
  work: Slots<i32>,
  isTop: bool,
): void {
  // If the last position is one of the rest, the empty suffix after it joins the sample.
  const restCount = (length + 2) / 3;
  const sampleCount = restCount + length / 3;
  const sample = suffixArray.from(length - sampleCount);
  const names = work;
  const free = names.from(sampleCount + PADDING);

  const nameCount = nameTriples(symbols, largest, sample, sampleCount, restCount, names, free);
  if (isTop) nextStep();
  if (nameCount < sampleCount) {
    sortLevel(names, sampleCount, nameCount, sample, free, false);
    rankSample(sample, sampleCount, restCount, names);
  }
  if (isTop) nextStep();
  const rest = free;
  sortRest(symbols, largest, sample, sampleCount, rest, rest.from(restCount));
  mergeRest(symbols, length, names, rest, restCount, suffixArray);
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
