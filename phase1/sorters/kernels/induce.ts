/**
 * Induced sorting: from the sorted LMS suffixes to the whole suffix array, in two linear scans. A
 * placed suffix carries a mark that says which scan will place the one before it. Each scan takes a
 * block at a time: it picks the marked entries, then follows them, so no branch is mispredicted.
 */
import { Slots } from '../../../core/kernels/slots';
import { countsToStarts } from '../../../core/kernels/radix';

const FOLLOWS_L: i32 = 1 << 31;
const FOLLOWS_S: i32 = 1 << 30;
const POSITION: i32 = FOLLOWS_S - 1;
const BLOCK = 1024;

export function induce<Code>(
  text: Slots<Code>,
  length: i32,
  alphabetSize: i32,
  sortedLms: Slots<i32>,
  lmsCounts: Slots<i32>,
  suffixArray: Slots<i32>,
  tables: Slots<i32>,
): void {
  const starts = tables;
  const cursors = starts.from(alphabetSize + 1);
  const picked = cursors.from(alphabetSize);
  placeTerminators<Code>(text, length, alphabetSize, suffixArray, starts);

  cursors.copyFrom(starts, alphabetSize);
  cursors[0] = starts[1];
  for (let code = 0; code < alphabetSize; code++) {
    // The bucket's L-type part grows while it is scanned.
    for (let done = starts[code]; done < cursors[code];) {
      const count = min(cursors[code] - done, BLOCK);
      const pickedCount = pickForward(suffixArray.from(done), count, picked);
      placeLarge<Code>(text, picked, pickedCount, suffixArray, cursors);
      done += count;
    }
    placeLarge<Code>(text, sortedLms, lmsCounts[code], suffixArray, cursors);
    sortedLms = sortedLms.from(lmsCounts[code]);
  }

  // From the right, what is placed ends at the cursor, until that has met the L-type part.
  cursors.copyFrom(starts.from(1), alphabetSize);
  for (let code = alphabetSize - 1; code >= 0; code--) {
    for (let done = starts[code + 1]; done > starts[code];) {
      const count = min(done - (done > cursors[code] ? cursors[code] : starts[code]), BLOCK);
      done -= count;
      const pickedCount = pickBackward(suffixArray.from(done), count, picked);
      placeSmall<Code>(text, picked, pickedCount, suffixArray, cursors);
    }
  }
}

/** Terminators are in the order of their positions. Also finds where each bucket starts. */
function placeTerminators<Code>(
  text: Slots<Code>,
  length: i32,
  alphabetSize: i32,
  suffixArray: Slots<i32>,
  starts: Slots<i32>,
): void {
  starts.clear(alphabetSize + 1);
  for (let position = 0; position < length; position++) {
    const code = text[position];
    const seen = starts[code];
    starts[code] = seen + 1;
    if (code == 0) suffixArray[seen] = position | select<i32>(FOLLOWS_L, 0, text[position - 1]);
  }
  countsToStarts(starts, alphabetSize + 1);
}

function pickForward(entries: Slots<i32>, count: i32, picked: Slots<i32>): i32 {
  let pickedCount = 0;
  for (let index = 0; index < count; index++) {
    const entry = entries[index];
    picked[pickedCount] = entry & POSITION;
    pickedCount += entry >>> 31;
  }
  return pickedCount;
}

/** No later scan reads these entries, so it also takes their marks off. */
function pickBackward(entries: Slots<i32>, count: i32, picked: Slots<i32>): i32 {
  let pickedCount = 0;
  for (let index = count - 1; index >= 0; index--) {
    const entry = entries[index];
    entries[index] = entry & POSITION;
    picked[pickedCount] = entry & POSITION;
    pickedCount += (entry >>> 30) & 1;
  }
  return pickedCount;
}

/** Puts the L-type suffix before each of `followers` at the front of its bucket. */
function placeLarge<Code>(
  text: Slots<Code>,
  followers: Slots<i32>,
  count: i32,
  suffixArray: Slots<i32>,
  cursors: Slots<i32>,
): void {
  for (let index = 0; index < count; index++) {
    const position = followers[index] - 1;
    const code = <i32>text[position];
    const before = <i32>text[position - 1];
    const slot = cursors[code];
    cursors[code] = slot + 1;
    suffixArray[slot] = position | (i32(before != 0) << (30 + i32(before >= code)));
  }
}

/** Puts the S-type suffix before each of `followers` at the back of its bucket. */
function placeSmall<Code>(
  text: Slots<Code>,
  followers: Slots<i32>,
  count: i32,
  suffixArray: Slots<i32>,
  cursors: Slots<i32>,
): void {
  for (let index = 0; index < count; index++) {
    const position = followers[index] - 1;
    const code = <u32>text[position];
    const before = <u32>text[position - 1];
    const slot = cursors[code] - 1;
    cursors[code] = slot;
    // A terminator wraps around to the largest value, and is never placed.
    suffixArray[slot] = position | (i32(before - 1 < code) << 30);
  }
}
