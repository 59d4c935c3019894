/**
 * From the places of distinct k-mers to their symbols. A *batch* holds the packed symbols of a few of them, as
 * the forward strand has them. Where the text is cut into windows, a *request* takes a place to its window, and
 * an *answer* brings a member of a batch back.
 */
import { create, createSlots } from '../../../../core/kernels/memory';
import { Slots, lowBits } from '../../../../core/kernels/slots';
import { Stream } from '../../../../core/kernels/streams';
import { Orientation } from '../../../scan/kernels/constants';
import { KmerList } from '../../../scan/kernels/kmer-list';
import { Planes, putPlanes, readPlanes, wordsFor } from './planes';

export { createPlanes, packPlanes } from './planes';

const LINE_FEED: u8 = 10;
const ZERO: u8 = 48;
/** A table of so many planes' codes fits a vector. */
const VECTOR_PLANES = 4;

@unmanaged
class Batch {
  k: i32;
  planeCount: i32;
  /** Of one plane of a k-mer. */
  wordCount: i32;
  bothStrands: bool;
  /** The symbol of each code, and 256 bytes further on its complement. */
  letters: Slots<u8>;
  /** Per k-mer: its count, above a bit for the reverse strand. It is 0 if the k-mer is left out. */
  headers: Slots<u64>;
  words: Slots<u64>;

  @inline wordsOf(index: i32): Slots<u64> {
    return this.words.from(index * this.planeCount * this.wordCount);
  }
}

export function createBatch(
  capacity: i32,
  k: i32,
  planeCount: i32,
  bothStrands: bool,
  letters: Slots<u8>,
): Batch {
  const batch = create<Batch>();
  batch.k = k;
  batch.planeCount = planeCount;
  batch.wordCount = wordsFor(k);
  batch.bothStrands = bothStrands;
  batch.letters = letters;
  batch.headers = createSlots<u64>(capacity);
  batch.words = createSlots<u64>(capacity * planeCount * batch.wordCount);
  return batch;
}

/** Fills the batch from a part of a list. Of a k-mer and its reverse complement, it leaves the larger out. */
export function fetchBatch(
  batch: Batch,
  text: Planes,
  list: KmerList,
  first: i32,
  count: i32,
): void {
  const positions = list.positions.from(first);
  const orientations = list.orientations.from(first);
  const counts = list.counts.from(first);
  const headers = batch.headers;
  const wordCount = batch.wordCount;
  const kmerWords = batch.planeCount * wordCount;
  touch(headers, text, positions, count);
  for (let index = 0, words = batch.words; index < count; index++, words = words.from(kmerWords)) {
    text.copy(positions[index], wordCount, words);
    const isReverse = i32(<i32>orientations[index] == Orientation.Reverse);
    headers[index] = ((<i64>counts[index]) << 1) | isReverse;
  }
  if (batch.bothStrands) dropLarger(batch, count);
}

/** Compares the forward strand's k-mer with its reverse complement, from both ends. The first symbols mostly decide. */
function dropLarger(batch: Batch, count: i32): void {
  const headers = batch.headers;
  const letters = batch.letters;
  const last = batch.k - 1;
  const planeBytes = (<usize>batch.wordCount) << 3;
  const kmerBytes = planeBytes * batch.planeCount;
  for (let index = 0, kmer = batch.words.addressOf(0); index < count; index++, kmer += kmerBytes) {
    let order = 0;
    for (let left = 0, right = last; order == 0 && left <= right; left++, right--) {
      let leftCode = 0;
      let rightCode = 0;
      for (let plane = kmer + kmerBytes; plane != kmer;) {
        plane -= planeBytes;
        leftCode = (leftCode << 1) | ((load<i32>(plane + ((left >> 5) << 2)) >> left) & 1);
        rightCode = (rightCode << 1) | ((load<i32>(plane + ((right >> 5) << 2)) >> right) & 1);
      }
      order = <i32>letters[leftCode] - letters[256 + rightCode];
    }
    const header = headers[index];
    headers[index] = select<u64>(header, 0, select(-order, order, (<i32>header) & 1) <= 0);
  }
}

/** Loads each k-mer's first word, in a loop short enough for the cache misses to overlap. */
function touch(target: Slots<u64>, text: Planes, positions: Slots<i64>, count: i32): void {
  const words = text.words;
  const step = (<usize>text.planeCount) << 3;
  for (let index = 0; index < count; index++) {
    const address = words + <usize>(positions[index] >> 6) * step;
    target[index] = load<u64>(address) ^ load<u64>(address + 2 * step - 8);
  }
}

/** Sends each k-mer of a list to its window's stream, and that window's number to `turns`. */
export function sendRequests(
  list: KmerList,
  count: i32,
  windows: Stream,
  windowShift: i32,
  turns: Stream,
): void {
  for (let index = 0; index < count; index++) {
    const position = <u64>list.positions[index];
    const window = windows.at(<i32>(position >> windowShift));
    window.putVarint(((position & lowBits(windowShift)) << 2) | list.orientations[index]);
    window.putVarint(<i64>list.counts[index]);
    window.service();
    turns.putVarint(position >> windowShift);
    turns.service();
  }
}

/** Fills a list with the next requests of a window. Returns how many. */
export function takeRequests(requests: Stream, list: KmerList, capacity: i32): i32 {
  let count = 0;
  for (; count < capacity && requests.hasMore(); count++) {
    const place = requests.takeVarint();
    list.positions[count] = <i64>(place >> 2);
    list.orientations[count] = <u8>(place & 3);
    list.counts[count] = <f64>(<i64>requests.takeVarint());
  }
  return count;
}

export function sendAnswers(batch: Batch, count: i32, answers: Stream): void {
  for (let index = 0; index < count; index++) {
    answers.putVarint(batch.headers[index]);
    answers.service();
    if (batch.headers[index] != 0)
      putPlanes(answers, batch.wordsOf(index), batch.planeCount, batch.k);
  }
}

/** Fills the batch with the next answers, each from the window whose turn it is. Returns how many. */
export function takeAnswers(batch: Batch, capacity: i32, windows: Stream, turns: Stream): i32 {
  let count = 0;
  for (; count < capacity && turns.hasMore(); count++) {
    const window = windows.at(<i32>turns.takeVarint());
    const header = window.readVarint();
    batch.headers[count] = header;
    if (header != 0) readPlanes(window, batch.wordsOf(count), batch.planeCount, batch.k);
  }
  return count;
}

/** Lists the members of the batch that are not left out, without a branch. Returns how many. */
export function listKept(batch: Batch, count: i32, kept: Slots<i32>): i32 {
  const headers = batch.headers;
  let keptCount = 0;
  for (let index = 0; index < count; index++) {
    kept[keptCount] = index;
    keptCount += i32(headers[index] != 0);
  }
  return keptCount;
}

/** Writes the symbols of a member of the batch, and up to 15 bytes after them. Returns its count. */
export function spellKmer(batch: Batch, index: i32, target: usize): f64 {
  return <f64>putSymbols(batch, index, target);
}

/** Writes a line for each of the `kept` members. Returns the address after them. */
export function putKmerLines(
  batch: Batch,
  kept: Slots<i32>,
  count: i32,
  separator: u8,
  target: usize,
): usize {
  for (let at = 0; at < count; at++) {
    const occurrences = inline.always(putSymbols(batch, kept[at], target));
    target += batch.k;
    store<u8>(target, separator);
    target = putCount(target + 1, occurrences);
    store<u8>(target++, LINE_FEED);
  }
  return target;
}

/** Sixteen symbols at a time. The reverse strand takes those pieces from the last, and turns each round. */
function putSymbols(batch: Batch, index: i32, target: usize): i64 {
  const lanes = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  const k = batch.k;
  const header = batch.headers[index];
  const isReverse = (<i32>header) & 1;
  const letters = batch.letters.from(isReverse << 8);
  const last = (k - 1) >> 4;
  for (let step = 0; step <= last; step++) {
    const piece = select(last - step, step, isReverse);
    const length = min(16, k - (piece << 4));
    const backwards = i8x16.sub(i8x16.splat(<i8>(length - 1)), lanes);
    const order = v128.bitselect(backwards, lanes, i8x16.splat(<i8>-isReverse));
    const address = batch.wordsOf(index).addressOf(0) + (piece << 1);
    const codes = i8x16.swizzle(inline.always(unpack(batch, address)), order);
    if (batch.planeCount <= VECTOR_PLANES) {
      v128.store(target, i8x16.swizzle(v128.load(letters.addressOf(0)), codes));
    } else {
      v128.store(target, codes);
      for (let at = 0; at < length; at++) store<u8>(target + at, letters[load<u8>(target + at)]);
    }
    target += length;
  }
  return <i64>(header >> 1);
}

/** The codes of the sixteen symbols whose bits of the first plane are at an address. */
function unpack(batch: Batch, address: usize): v128 {
  const bytes = i8x16(0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1);
  const bits = i8x16(1, 2, 4, 8, 16, 32, 64, -128, 1, 2, 4, 8, 16, 32, 64, -128);
  let codes = i8x16.splat(0);
  for (let plane = batch.planeCount - 1; plane >= 0; plane--) {
    const spread = i8x16.swizzle(
      v128.load16_splat(address + ((plane * batch.wordCount) << 3)),
      bytes,
    );
    codes = i8x16.sub(i8x16.add(codes, codes), i8x16.eq(v128.and(spread, bits), bits));
  }
  return codes;
}

function putCount(target: usize, count: u64): usize {
  if (count >= 10) target = putCount(target, count / 10);
  store<u8>(target, ZERO + <u8>(count % 10));
  return target + 1;
}
