/**
 * Batches the reads of a text that does not fit the budget.
 *
 * A run's rows all point into its own partition, and a comparison never starts before a row's LCP.
 * So when a run's buffer is filled, one sweep over the partition can copy for each row a *window*
 * of the text from its LCP on: a long PRE that takes no disk. A sweep reads only the *hot* chunks,
 * those that comparisons have lately needed. Shorter windows serve more rows each time, but leave more
 * comparisons to single reads: their length follows the balance of the two costs.
 */
import { symbolBits } from '../../core/kernels/packed';
import { Slots } from '../../core/kernels/slots';
import { Run, runCount, shortenBuffer } from './runs';
import { Span, blockReads, readSpan } from './text';

/** Its packed text follows it. */
@unmanaged
export class Window {
  /** The record that it is for. */
  record: usize;
  nextInChunk: usize;
  /** Where its text starts in its chunk. */
  offset: i32;
}

const HEADER_BYTES = 12;
const MIN_TEXT_BYTES = 32;
const MAX_TEXT_BYTES = 512;

/** Costs are in bytes of a sweep. That of a single read; the bounds of what a window may cost. */
const READ_COST = 24576;
const MIN_COST = 64;
const MAX_COST = 8192;

/** A read takes this many neighbouring chunks at most. */
const CHUNKS_PER_READ = 4;

/** A use of a chunk heats it, and a sweep cools it by a quarter. Two uses a sweep keep it hot. */
const HEAT_PER_USE = 16;
const HOT: u8 = 96;
/** The last rows of a run in a slice cool nothing if they are fewer than this. */
const COOLING_ROWS = 256;

export let isSweeping = false;
let heat = Slots.at<u8>(0);
let chunkShift = 0;
let chunkLists = Slots.at<usize>(0);
let chunkSpan = changetype<Span>(0);
let chunkEnd: usize = 0;
let windows: usize = 0;
let bytesPerRun = 0;
/** What a sweep aims to read for each window. */
let aimedCost = 512;
/** Since that was last adjusted: the sweeps, what they cost, and where `blockReads` stood. */
let sweepCount = 0;
let sweptCost: i64 = 0;
let readsBefore: u32 = 0;

/**
 * `heatTable` has a byte for each chunk of 2^`shift` symbols, and `lists` a slot for each chunk of
 * a partition. `chunkArea` has room for a span, the chunks of a read and the longest window.
 */
export function setUpWindows(
  heatTable: Slots<u8>,
  chunkCount: i32,
  shift: i32,
  lists: Slots<usize>,
  chunkArea: Span,
  chunkAreaBytes: i32,
  windowTable: usize,
  bytesEach: i32,
): void {
  isSweeping = true;
  heat = heatTable;
  // One sweep in vain costs less than a buffer of rows without windows.
  for (let chunk = 0; chunk < chunkCount; chunk++) heat[chunk] = HOT;
  chunkShift = shift;
  chunkLists = lists;
  chunkSpan = chunkArea;
  chunkEnd = changetype<usize>(chunkArea) + chunkAreaBytes;
  windows = windowTable;
  bytesPerRun = bytesEach;
}

export function noteUse(position: i64): void {
  const chunk = <i32>(position >> chunkShift);
  heat[chunk] = <u8>min(255, <i32>heat[chunk] + HEAT_PER_USE);
}

/** Where the text of a record's window starts. Packed text can be cut at every eighth symbol. */
export function windowStart(run: Run, record: usize): i64 {
  const place = run.placeAt(record);
  return (run.position(load<u64>(record), place) + run.lcp(place)) & ~7;
}

/** Reads windows for a buffer that was just filled, and shortens it to the rows that got theirs. */
export function sweep(index: i32): void {
  const run = Run.at(index);
  const firstChunk = <i32>(run.textStart >> chunkShift);
  const chunkCount = <i32>((run.textStart + run.length - 1) >> chunkShift) - firstChunk + 1;
  run.nextWindow = run.windowsEnd = windows + <usize>index * bytesPerRun;

  const count = windowLength(hotBytes(firstChunk, chunkCount), run.bufferedCount);
  if (count > 0) {
    chunkLists.clear(chunkCount);
    assignWindows(run, firstChunk, chunkCount, count);
    fillWindows(firstChunk, chunkCount, count);
    sweptCost += 2 * (run.windowsEnd - run.nextWindow);
    if (++sweepCount > runCount / 2) adjustAim();
  }
  if (run.unreadCount == 0 && run.bufferedCount < COOLING_ROWS) return;
  for (let chunk = firstChunk; chunk < firstChunk + chunkCount; chunk++) {
    heat[chunk] -= heat[chunk] >> 2;
  }
}

/** Matches thin out quickly with their length, so at the best length single reads are the lesser cost. */
function adjustAim(): void {
  const readsCost = <i64>(blockReads - readsBefore) * READ_COST;
  const step = 2 * readsCost > sweptCost ? aimedCost / 4 : -aimedCost / 5;
  aimedCost = min(max(aimedCost + step, MIN_COST), MAX_COST);
  sweepCount = 0;
  sweptCost = 0;
  readsBefore = blockReads;
}

function hotBytes(firstChunk: i32, chunkCount: i32): i64 {
  let hotCount: i64 = 0;
  for (let chunk = 0; chunk < chunkCount; chunk++) hotCount += i32(heat[firstChunk + chunk] >= HOT);
  return (hotCount * symbolBits) << (chunkShift - 3);
}

/** The symbols for each window, or 0 if a sweep of `sweptBytes` does not pay. */
function windowLength(sweptBytes: i64, rowCount: i32): i32 {
  const mostWindows = min(rowCount, bytesPerRun / (HEADER_BYTES + MIN_TEXT_BYTES));
  if (sweptBytes == 0 || sweptBytes > <i64>mostWindows * MAX_COST) return 0;
  const aimed = (<i64>bytesPerRun * aimedCost) / sweptBytes - HEADER_BYTES;
  const largest = min(MAX_TEXT_BYTES, bytesPerRun - HEADER_BYTES);
  return (<i32>min<i64>(max<i64>(aimed, MIN_TEXT_BYTES), largest) / symbolBits) << 3;
}

/** Gives each row in a hot chunk an empty window, and lists the windows by chunk. */
function assignWindows(run: Run, firstChunk: i32, chunkCount: i32, count: i32): void {
  const windowBytes = HEADER_BYTES + (count >> 3) * symbolBits;
  const last = run.nextWindow + bytesPerRun - windowBytes;
  let address = run.nextWindow;
  let row = 0;
  for (let record = run.record; row < run.bufferedCount && address <= last; row++) {
    const from = windowStart(run, record);
    const chunk = (from >> chunkShift) - firstChunk;
    if (<u64>chunk < <u64>chunkCount && heat[firstChunk + <i32>chunk] >= HOT) {
      const window = changetype<Window>(address);
      window.offset = (<i32>from) & ((1 << chunkShift) - 1);
      window.record = record;
      window.nextInChunk = chunkLists[<i32>chunk];
      chunkLists[<i32>chunk] = address;
      address += windowBytes;
    }
    record += run.recordBytes;
  }
  run.windowsEnd = address;
  run.windowBytes = windowBytes;
  run.windowSymbols = count;
  shortenBuffer(run, row);
}

function fillWindows(firstChunk: i32, chunkCount: i32, count: i32): void {
  for (let first = 0; first < chunkCount; first++) {
    if (chunkLists[first] == 0) continue;
    let last = min(first + CHUNKS_PER_READ, chunkCount) - 1;
    while (chunkLists[last] == 0) last--;
    const symbolCount = ((last - first + 1) << chunkShift) + count;
    readSpan(chunkSpan, (<i64>(firstChunk + first)) << chunkShift, symbolCount, chunkEnd);
    sweptCost += READ_COST + (symbolCount >> 3) * symbolBits;
    for (let chunk = first; chunk <= last; chunk++) {
      fillFromChunk(chunkLists[chunk], ((chunk - first) << chunkShift) + count, count);
    }
    first = last;
  }
}

/** A window at the chunk's start ends `reach` symbols into what was read. */
function fillFromChunk(firstWindow: usize, reach: i32, count: i32): void {
  const textBytes = <usize>(count >> 3) * symbolBits;
  for (let address = firstWindow; address != 0;) {
    const window = changetype<Window>(address);
    const source = chunkEnd - <usize>((window.offset + reach) >> 3) * symbolBits;
    copyText(address + HEADER_BYTES, source, textBytes);
    address = window.nextInChunk;
  }
}

/** Copies 16 bytes or more. `memory.copy` is a call out of WebAssembly, and costs more than this. */
function copyText(target: usize, source: usize, byteCount: usize): void {
  const last = byteCount - 16;
  for (let at: usize = 0; at < last; at += 16) v128.store(target + at, v128.load(source + at));
  v128.store(target + last, v128.load(source + last));
}
