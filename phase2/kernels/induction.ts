/**
 * Suffix induction. When a row has the BWT symbol β, the suffix one position earlier is the next in
 * bucket β, so it needs no comparison. If its slice is induced, it joins β's queue as an *entry*: the
 * run that has its record, and the least LCP since the last row with that BWT symbol. Its own LCP
 * is one more than that.
 */
import { bwtOf } from '../../core/kernels/record';
import { Row } from '../../core/kernels/rows';
import { Slots, lowBits } from '../../core/kernels/slots';
import { Run, fillBuffer } from './runs';

/** Takes the entries that have gathered in a queue's buffer. */
declare function spillQueue(code: i32, start: usize, byteCount: i32): void;

const NO_LCP: u32 = u32.MAX_VALUE;

let codeCount = 0;
let runBits = 0;
let entryBytes = 0;
let buffers: usize = 0;
let bufferBytes = 0;
/** By code: the end of the queue's entries; the least LCP since the last row with that BWT. */
let tails = Slots.at<usize>(0);
let minima = Slots.at<u32>(0);
/** Zeros around one NO_LCP. Read at the right distance, it resets one code's minimum. */
let resets = Slots.at<u32>(0);
/** By code: the size of an entry if the slice feeds that queue, or else 0. */
let steps = Slots.at<u8>(0);
/** The codes of the queues that it feeds lie in this range. */
let firstOpen = 0;
let endOpen = 0;

/** `tables` has room for 6 KiB, and begins with the minima. */
export function setUpQueues(
  codes: i32,
  bitsOfRun: i32,
  bytesOfEntry: i32,
  tables: usize,
  bufferTable: usize,
  bytesEach: i32,
): void {
  codeCount = codes;
  runBits = bitsOfRun;
  entryBytes = bytesOfEntry;
  minima = Slots.at<u32>(tables);
  tails = Slots.at<usize>(minima.addressOf(264));
  steps = Slots.at<u8>(tails.addressOf(256));
  resets = Slots.at<u32>(steps.addressOf(256 + 4 * 256));
  resets.from(-256).clear(520);
  resets[0] = NO_LCP;
  buffers = bufferTable;
  bufferBytes = bytesEach;
}

export function startQueues(): void {
  firstOpen = codeCount;
  endOpen = 0;
  for (let code = 0; code < codeCount; code++) {
    tails[code] = buffers + code * bufferBytes;
    minima[code] = NO_LCP;
    steps[code] = 0;
  }
}

export function openQueue(code: i32): void {
  steps[code] = <u8>entryBytes;
  firstOpen = min(firstOpen, code);
  endOpen = max(endOpen, code + 1);
}

/** A slice's first row gets its LCP from the slice before. */
export function setFirstLcp(rows: usize, lcp: u32): void {
  Row.at(rows, 0).lcp = lcp;
}

/** Adds an entry for each row that induces one. The others write one too, but do not keep it. */
export function induceFrom(rows: usize, count: i32, withLcps: bool): void {
  const sizes = steps;
  const ends = tails;
  for (let index = 0; index < count; index++) {
    const row = Row.at(rows, index);
    const identity = row.identity;
    const code = bwtOf(identity);
    const lcp = withLcps ? takeMinimum(row.lcp, code) : 0;
    // The suffix before a partition's first is the last of the partition before.
    const run = row.run - i32(identity == code);
    const tail = ends[code];
    store<u64>(tail, ((<u64>lcp) << runBits) | (<u32>run));
    ends[code] = tail + sizes[code];
  }
}

/** Takes one code's minimum and resets it. Lowers those of the open queues, eight at a time. */
function takeMinimum(lcp: u32, code: i32): u32 {
  const least = min(minima[code], lcp);
  const lcps = i32x4.splat(lcp);
  const distance = resets.addressOf(-code) - minima.addressOf(0);
  let address = minima.addressOf(firstOpen);
  do {
    v128.store(
      address,
      v128.or(i32x4.min_u(v128.load(address), lcps), v128.load(address + distance)),
    );
    v128.store(
      address,
      v128.or(i32x4.min_u(v128.load(address, 16), lcps), v128.load(address + distance, 16)),
      16,
    );
    address += 32;
  } while (address < minima.addressOf(endOpen));
  return least;
}

/** Empties the buffers that hold more than `byteLimit`. */
export function spillQueues(byteLimit: i32): void {
  for (let code = firstOpen; code < endOpen; code++) {
    const start = buffers + code * bufferBytes;
    if (<i32>(tails[code] - start) <= byteLimit) continue;
    spillQueue(code, start, <i32>(tails[code] - start));
    tails[code] = start;
  }
}

/** Takes the rows that `count` entries name. The first one's LCP is at most `carried` + 1. */
export function replayQueue(entries: usize, count: i32, carried: u32, rows: usize): void {
  const runMask = lowBits(runBits);
  const entryMask = lowBits(8 * entryBytes);
  for (let index = 0; index < count; index++, entries += entryBytes) {
    const entry = load<u64>(entries) & entryMask;
    const runIndex = <i32>(entry & runMask);
    const run = Run.at(runIndex);
    if (run.bufferedCount == 0) fillBuffer(runIndex, run.identityBytes);
    const record = run.record;
    run.record = record + run.identityBytes;
    run.bufferedCount--;

    const row = Row.at(rows, index);
    row.identity = run.identityAt(record);
    row.run = runIndex;
    row.lcp = <u32>(entry >> runBits) + 1;
  }
  setFirstLcp(rows, min(Row.at(rows, 0).lcp - 1, carried) + 1);
}
