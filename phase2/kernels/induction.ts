/**
 * Suffix induction. When a row of bucket α has a larger BWT symbol β, the suffix one position
 * earlier is the next in bucket β, so it needs no comparison. It joins β's queue as an *entry*: the
 * run that has its record, and the least LCP since the last row with that BWT symbol. Its own LCP
 * is one more than that.
 */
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
/** By code: the value in `minima` before the current row reset it. */
let seen = Slots.at<u32>(0);
/** The code of the slice's own bucket. */
let bucket = 0;

/** `tables` has room for 3 KiB, and begins with the minima. */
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
  seen = minima.from(256);
  tails = Slots.at<usize>(seen.addressOf(256));
  buffers = bufferTable;
  bufferBytes = bytesEach;
}

export function startQueues(bucketCode: i32): void {
  bucket = bucketCode;
  for (let code = 0; code < codeCount; code++) {
    tails[code] = buffers + code * bufferBytes;
    minima[code] = NO_LCP;
  }
}

/** A slice's first row gets its LCP from the slice before. */
export function setFirstLcp(rows: usize, lcp: u32): void {
  Row.at(rows, 0).lcp = lcp;
}

/** Adds an entry for each row that induces one. The others write one too, but do not keep it. */
export function induceFrom(rows: usize, count: i32, withLcps: bool): void {
  const ownCode = bucket;
  const ends = tails;
  const stride = entryBytes;
  for (let index = 0; index < count; index++) {
    const row = Row.at(rows, index);
    const code = (<i32>row.sequenceAndBwt) & 255;
    const lcp = withLcps ? takeMinimum(row.lcp, code) : 0;
    const tail = ends[code];
    store<u64>(tail, ((<u64>lcp) << runBits) | row.runBefore);
    ends[code] = tail + (stride & -i32(code > ownCode));
  }
}

/** Lowers the minima of the larger codes to `lcp`, four at a time, then takes and resets one. */
function takeMinimum(lcp: u32, code: i32): u32 {
  const lcps = i32x4.splat(lcp);
  const first = (bucket + 1) & ~3;
  let distances = i32x4.sub(i32x4.splat(code - first), i32x4(0, 1, 2, 3));
  for (let at = first; at < codeCount; at += 4) {
    const lowered = i32x4.min_u(v128.load(minima.addressOf(at)), lcps);
    v128.store(seen.addressOf(at), lowered);
    v128.store(minima.addressOf(at), v128.or(lowered, i32x4.eq(distances, i32x4.splat(0))));
    distances = i32x4.sub(distances, i32x4.splat(4));
  }
  return seen[code];
}

/** Empties the buffers that hold more than `byteLimit`. */
export function spillQueues(byteLimit: i32): void {
  for (let code = bucket + 1; code < codeCount; code++) {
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
    row.sequenceAndBwt = run.sequenceAndBwt(record);
    row.offset = run.wholeOffset(record);
    row.lcp = <u32>(entry >> runBits) + 1;
    row.runBefore = runIndex - i32(run.startsPartition(record));
  }
  setFirstLcp(rows, min(Row.at(rows, 0).lcp - 1, carried) + 1);
}
