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
      place<Code>(text, picked, pickedCount, suffixArray, cursors, picked, 1);
      done += count;
    }
    for (let done = 0; done < lmsCounts[code]; done += BLOCK) {
      const count = min(lmsCounts[code] - done, BLOCK);
      place<Code>(text, sortedLms.from(done), count, suffixArray, cursors, picked, 1);
    }
    sortedLms = sortedLms.from(lmsCounts[code]);
  }

  // From the right, what is placed ends at the cursor, until that has met the L-type part.
  cursors.copyFrom(starts.from(1), alphabetSize);
  for (let code = alphabetSize - 1; code >= 0; code--) {
    for (let done = starts[code + 1]; done > starts[code];) {
      const count = min(done - (done > cursors[code] ? cursors[code] : starts[code]), BLOCK);
      done -= count;
      const pickedCount = pickBackward(suffixArray.from(done), count, picked);
      place<Code>(text, picked, pickedCount, suffixArray, cursors, picked, -1);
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

/**
 * Puts the suffix before each of `followers` in its bucket: L-type ones at the front if `step` is 1,
 * S-type ones at the back if it is -1. Each loop is short, so that the processor overlaps its turns.
 */
function place<Code>(
  text: Slots<Code>,
  followers: Slots<i32>,
  count: i32,
  suffixArray: Slots<i32>,
  cursors: Slots<i32>,
  block: Slots<i32>,
  step: i32,
): void {
  const codes = block.from(BLOCK);
  gatherPairs<Code>(text, followers, count, codes);
  markEntries<Code>(followers, count, block, codes, step);
  for (let index = 0; index < count; index++) {
    const code = codes[index];
    const slot = cursors[code];
    cursors[code] = slot + step;
    codes[index] = slot;
  }
  const target = suffixArray.from(min(step, 0));
  for (let index = 0; index < count; index++) target[codes[index]] = block[index];
}

/** The two codes before each follower, as they lie in memory. */
function gatherPairs<Code>(
  text: Slots<Code>,
  followers: Slots<i32>,
  count: i32,
  pairs: Slots<i32>,
): void {
  const earlier = text.from(-2);
  for (let index = 0; index < count; index++)
    pairs[index] = load<i32>(earlier.addressOf(followers[index]));
}

/** Makes the marked entries, four at a time, and reduces each pair to its later code. */
function markEntries<Code>(
  followers: Slots<i32>,
  count: i32,
  entries: Slots<i32>,
  pairs: Slots<i32>,
  step: i32,
): void {
  const codeBits: i32 = 8 * sizeof<Code>();
  const codeMask = i32x4.splat((1 << codeBits) - 1);
  const one = i32x4.splat(1);
  const followsS = i32x4.splat(FOLLOWS_S);
  const ifLarger = i32x4.splat(step > 0 ? FOLLOWS_L : 0);
  const equalIsSmall = i32x4.splat(step > 0 ? 0 : 1);
  for (let index = 0; index < count; index += 4) {
    const pair = v128.load(pairs.addressOf(index));
    const before = v128.and(pair, codeMask);
    const code = v128.and(i32x4.shr_u(pair, codeBits), codeMask);
    const isSmall = i32x4.lt_s(before, i32x4.add(code, equalIsSmall));
    const mark = v128.and(v128.bitselect(followsS, ifLarger, isSmall), i32x4.ge_s(before, one));
    const position = i32x4.sub(v128.load(followers.addressOf(index)), one);
    v128.store(entries.addressOf(index), v128.or(position, mark));
    v128.store(pairs.addressOf(index), code);
  }
}
