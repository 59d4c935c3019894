/**
 * Sorts the LMS suffixes by their *labels*, with a radix sort in O(n). A label is the LMS substring,
 * extended to a dozen symbols or more, so two suffixes with one label are in the order of the LMS
 * suffixes that follow them. A label with a terminator in it equals no other.
 *
 * An *item* is a key of packed symbols above the suffix's position. The first symbols form a
 * *digit*, which picks a bucket small enough for the cache; the key holds the symbols after them.
 */
import { Slots, bitsFor, lowBits } from '../../../core/kernels/slots';
import { RADIX_COUNTS, countsToStarts, sortItems } from '../../../core/kernels/radix';

const DIGIT_BITS = 12;
/** With MAX_DIGITS, this sizes the tables that the callers pass in. */
export const MAX_ALPHABET = 512;
export const MAX_DIGITS = 1 << DIGIT_BITS;

/** Marks on a sorted position: TIED if another has its label, CONTINUES if the one before has. */
export const TIED: i32 = 1 << 31;
export const CONTINUES: i32 = 1 << 30;
export const POSITION: i32 = CONTINUES - 1;

/** Items that agree on their first `depth` symbols, and have the next ones as their keys. */
@unmanaged
class Group {
  start: i32;
  end: i32;
  depth: i32;
  /** The symbols up to `depth` step down somewhere, so the next step up ends the label. */
  hasFallen: bool;
}

const GROUP_BYTES: usize = 16;

/** How symbols are packed into digits and keys, and the groups that wait to be sorted. */
@unmanaged
class Labels {
  codeBits: i32;
  digitSymbols: i32;
  keySymbols: i32;
  /** The top of the stack of groups. */
  stackTop: usize;
  /** The bits of an item that its key and its position fill. */
  keyMask: u64;
  positionMask: u64;
}

/**
 * Leaves the marked positions at the start of `suffixArray`, and returns their number. Counts them
 * by first symbol in `lmsCounts`. `tables` has room for `2 * MAX_DIGITS` numbers.
 */
export function sortByLabel<Code>(
  text: Slots<Code>,
  length: i32,
  alphabetSize: i32,
  suffixArray: Slots<i32>,
  lmsCounts: Slots<i32>,
  tables: Slots<i32>,
  work: Slots<i32>,
): i32 {
  const bucketEnds = tables;
  const radixCounts = bucketEnds.from(MAX_DIGITS);
  const labels = changetype<Labels>(radixCounts.from(RADIX_COUNTS));
  chooseKeys(labels, length, alphabetSize);
  const items = changetype<Slots<u64>>(suffixArray);
  const spare = changetype<Slots<u64>>(work);
  const afterSpare = spare.addressOf((length >> 1) + 1);
  const digitCount = 1 << (labels.digitSymbols * labels.codeBits);

  const digits = Slots.at<u16>(afterSpare);
  const count = collectItems<Code>(labels, text, length, spare, digits);
  bucketByDigit(spare, digits, count, items, bucketEnds, digitCount);

  lmsCounts.clear(1 << labels.codeBits);
  for (let digit = 0, start = 0; digit < digitCount; start = bucketEnds[digit++]) {
    const end = bucketEnds[digit];
    if (end == start) continue;
    lmsCounts[digit >> ((labels.digitSymbols - 1) * labels.codeBits)] += end - start;
    labels.stackTop = afterSpare;
    pushGroup(labels, start, end, 0, false);
    while (labels.stackTop > afterSpare) {
      sortTopGroup<Code>(labels, text, items, spare, radixCounts);
    }
  }
  for (let index = 0; index < count; index++) suffixArray[index] = <i32>items[index];
  return count;
}

function chooseKeys(labels: Labels, length: i32, alphabetSize: i32): void {
  const positionBits = max(bitsFor(length), DIGIT_BITS);
  labels.codeBits = max(1, bitsFor(alphabetSize - 1));
  labels.digitSymbols = max(1, min(DIGIT_BITS, bitsFor(length)) / labels.codeBits);
  labels.keySymbols = (64 - positionBits) / labels.codeBits;
  labels.keyMask = ~lowBits(64 - labels.keySymbols * labels.codeBits);
  labels.positionMask = lowBits(positionBits);
}

/** Finds the LMS suffixes other than terminators, last first, without a branch. */
function collectItems<Code>(
  labels: Labels,
  text: Slots<Code>,
  length: i32,
  items: Slots<u64>,
  digits: Slots<u16>,
): i32 {
  const bits = labels.codeBits;
  const digitBits = labels.digitSymbols * bits;
  const mask = labels.keyMask;
  let count = 0;
  let window: u64 = 0;
  let isSmall = 0;
  let code = 0;
  for (let position = length - 1; position > 0; position--) {
    const before = <i32>text[position - 1];
    window = select<u64>((window >> bits) | ((<u64>code) << (64 - bits)), 0, code);
    items[count] = ((window << digitBits) & mask) | position;
    digits[count] = <u16>(window >> (64 - digitBits));
    count += isSmall & i32(before > code);
    // S-type means below the next code, or equal to an S-type one. The unsigned comparison makes a
    // terminator L-type, which keeps it out.
    isSmall = i32(<u32>(before - 1) < <u32>max(code + isSmall - 1, 0));
    code = before;
  }
  return count;
}

/** Also reverses the items, so that positions ascend in each bucket. */
function bucketByDigit(
  source: Slots<u64>,
  digits: Slots<u16>,
  count: i32,
  target: Slots<u64>,
  bucketEnds: Slots<i32>,
  digitCount: i32,
): void {
  bucketEnds.clear(digitCount);
  for (let index = 0; index < count; index++) bucketEnds[digits[index]] += 1;
  countsToStarts(bucketEnds, digitCount);
  for (let index = count - 1; index >= 0; index--) {
    const digit = digits[index];
    const slot = bucketEnds[digit];
    bucketEnds[digit] = slot + 1;
    target[slot] = source[index];
  }
}

function pushGroup(labels: Labels, start: i32, end: i32, depth: i32, hasFallen: bool): void {
  const group = changetype<Group>(labels.stackTop);
  group.start = start;
  group.end = end;
  group.depth = depth;
  group.hasFallen = hasFallen;
  labels.stackTop += GROUP_BYTES;
}

/** Sorts a group by key. Each item becomes a marked position, or joins a deeper group. */
function sortTopGroup<Code>(
  labels: Labels,
  text: Slots<Code>,
  items: Slots<u64>,
  spare: Slots<u64>,
  counts: Slots<i32>,
): void {
  labels.stackTop -= GROUP_BYTES;
  const group = changetype<Group>(labels.stackTop);
  const end = group.end;
  const depth = group.depth;
  const hasFallen = group.hasFallen;
  const keyBits = labels.keySymbols * labels.codeBits;
  const mask = labels.positionMask;
  const lastSymbol = lowBits(labels.codeBits) << (64 - keyBits);
  let start = group.start;
  sortItems(items.from(start), end - start, keyBits, spare, counts);

  while (start < end) {
    const item = items[start];
    let next = start + 1;
    if ((item & lastSymbol) != 0) while (next < end && (items[next] ^ item) <= mask) next++;
    if (next == start + 1) items[start] = item & mask;
    else refineEqualKeys<Code>(labels, text, items, start, next, depth, hasFallen);
    start = next;
  }
}

/** Marks items with equal keys as tied if that completes their label, or else looks further. */
function refineEqualKeys<Code>(
  labels: Labels,
  text: Slots<Code>,
  items: Slots<u64>,
  start: i32,
  end: i32,
  depth: i32,
  hasFallen: bool,
): void {
  const suffix = text.from(<i32>(items[start] & labels.positionMask));
  const mask = labels.positionMask;
  const nextDepth = max(depth, labels.digitSymbols) + labels.keySymbols;
  for (let at = max(depth, 1); at < nextDepth; at++) {
    if (hasFallen & (suffix[at] > suffix[at - 1])) return markTied(labels, items, start, end);
    hasFallen |= suffix[at] < suffix[at - 1];
  }
  for (let index = start; index < end; index++) {
    const position = <i32>(items[index] & mask);
    items[index] = keyAt<Code>(labels, text.from(position + nextDepth)) | position;
  }
  pushGroup(labels, start, end, nextDepth, hasFallen);
}

function markTied(labels: Labels, items: Slots<u64>, start: i32, end: i32): void {
  const mask = labels.positionMask;
  for (let index = start; index < end; index++) {
    items[index] = (items[index] & mask) | (<u32>(TIED | CONTINUES));
  }
  items[start] ^= CONTINUES;
}

function keyAt<Code>(labels: Labels, codes: Slots<Code>): u64 {
  const symbolCount = labels.keySymbols;
  const bits = labels.codeBits;
  let key: u64 = 0;
  for (let at = 0; at < symbolCount && codes[at] != 0; at++) {
    key |= (<u64>codes[at]) << (64 - (at + 1) * bits);
  }
  return key;
}
