/** A run's *head* is its next row. Heads are decoded a few at a time, which keeps that loop tight. */
import { cutAfterStop, originOf, symbolBits, wordAt, wordSymbols } from '../../core/kernels/packed';
import { RecordLayout } from '../../core/kernels/record';
import { Row } from '../../core/kernels/rows';
import { Slots } from '../../core/kernels/slots';
import { EXHAUSTED, keyOf, lcpOf, tailMask } from './keys';
import { Run, fillBuffer } from './runs';
import { wholeText } from './text';
import { CLOSED } from './waiting';
import { Window, isSweeping, sweep, windowStart } from './windows';

const STAGED_COUNT = 16;
const HEAD_BYTES = 48;
/** The text in memory that is copied for a head, when matches are decided one at a time. */
const COPY_BYTES = 128;

@unmanaged
export class Head {
  /** Its key beside the row above it in its run. */
  key: u64;
  identity: u64;
  /** The low half of its record's place. */
  place: u32;
  /** The head after it, or 0 if that has not been decoded. */
  next: usize;
  /** See `Note`. */
  openDepth: u32;
  /** Its *lookahead*: packed text that is at hand, from one offset of its suffix up to another. */
  to: u32;
  from: u32;
  origin: i64;

  @inline positionIn(run: i32): i64 {
    return Run.at(run).position(this.identity, this.place);
  }

  @inline copyTo(row: Row, lcp: u32, run: i32): void {
    row.identity = this.identity;
    row.run = run;
    row.lcp = lcp;
  }

  @inline setLookahead(origin: i64, from: u32, count: u32): void {
    this.origin = origin;
    this.from = from;
    this.to = <u32>min<u64>(<u64>from + count, u32.MAX_VALUE);
  }
}

let heads = Slots.at<usize>(0);
/** For each run its heads, and with the text in memory their copies. */
let stages: usize = 0;
let stageBytes = 0;
/** Whether PRE holds anything that keys do not. */
export let attachesPrefixes = false;
let copiesText = false;
/** Keeps the loads that warm the cache from being optimised away. */
let warmedSum: u32 = 0;

export function setUpHeads(
  headTable: Slots<usize>,
  stageTable: usize,
  bytesEach: i32,
  withPrefixes: bool,
): void {
  heads = headTable;
  stages = stageTable;
  stageBytes = bytesEach;
  attachesPrefixes = withPrefixes;
}

/** Copying for many heads at once is cheaper than fetching for one match, but every row pays. */
export function setCopying(isOn: bool): void {
  copiesText = isOn;
}

export function headOf(run: i32): Head {
  return changetype<Head>(heads[run]);
}

/** Moves a run on to the row after `head`. */
export function advance(run: i32, head: Head): Head {
  const next = head.next;
  if (next == 0) return stageHeads(run);
  heads[run] = next;
  return changetype<Head>(next);
}

/** Decodes a run's next heads, and returns the first. */
export function stageHeads(index: i32): Head {
  const run = Run.at(index);
  const stage = stages + <usize>index * stageBytes;
  heads[index] = stage;
  if (run.bufferedCount == 0) {
    if (run.unreadCount == 0) {
      changetype<Head>(stage).key = EXHAUSTED;
      return changetype<Head>(stage);
    }
    fillBuffer(index, run.recordBytes);
    if (isSweeping) sweep(index);
  }
  const count = min(run.bufferedCount, STAGED_COUNT);
  const end = stage + count * HEAD_BYTES;
  const record = run.record;
  const prefixEnd = run.prefixEnd;
  decodeHeads(run, stage, end);
  run.bufferedCount -= count;
  changetype<Head>(end - HEAD_BYTES).next = 0;

  if (attachesPrefixes) attachPrefixes(run, record, prefixEnd, stage, end);
  if (isSweeping) attachWindows(run, record, stage, end);
  else if (copiesText) copyText(run, stage, end);
  return changetype<Head>(stage);
}

/** Prefix assembly: the symbols of PRE that lie past the row's LCP become the tail of its key. */
function decodeHeads(run: Run, address: usize, end: usize): void {
  let record = run.record;
  let prefixEnd = run.prefixEnd;
  do {
    const head = changetype<Head>(address);
    const place = run.placeAt(record);
    const lcp = run.lcp(place);
    const prefixStart = RecordLayout.prefixStart(lcp, prefixEnd);
    prefixEnd = <u64>prefixStart + run.prefixLength;
    const skippedBits = min<u32>(lcp - prefixStart, wordSymbols) * symbolBits;
    head.key = keyOf(lcp, (<u32>((run.prefixAt(record) << skippedBits) >> 32)) & tailMask);
    head.identity = run.identityAt(record);
    head.place = <u32>place;
    head.openDepth = CLOSED;
    head.to = 0;
    head.next = address += HEAD_BYTES;
    record += run.recordBytes;
  } while (address < end);
  run.record = record;
  run.prefixEnd = prefixEnd;
}

function attachPrefixes(run: Run, record: usize, prefixEnd: u64, address: usize, end: usize): void {
  for (; address < end; address += HEAD_BYTES) {
    const head = changetype<Head>(address);
    const prefixStart = RecordLayout.prefixStart(lcpOf(head.key), prefixEnd);
    prefixEnd = <u64>prefixStart + run.prefixLength;
    record += run.recordBytes;
    head.setLookahead(originOf(record, prefixStart), prefixStart, run.prefixLength);
  }
}

/** Hands the heads the windows that a sweep read for them. The first loop takes the cache misses. */
function attachWindows(run: Run, record: usize, address: usize, end: usize): void {
  const stride = run.windowBytes;
  let next = run.nextWindow;
  let sum = warmedSum;
  for (let at = next; at < min(next + STAGED_COUNT * stride, run.windowsEnd); at += stride) {
    sum += load<u8>(at) + load<u8>(at + stride - 48);
  }
  warmedSum = sum;
  for (; address < end && next < run.windowsEnd; address += HEAD_BYTES, record += run.recordBytes) {
    const window = changetype<Window>(next);
    if (window.record != record) continue;
    const head = changetype<Head>(address);
    const lcp = lcpOf(head.key);
    const from = windowStart(run, record) - run.position(head.identity, head.place);
    next += stride;
    head.setLookahead(originOf(next, from), lcp, <u32>(from + run.windowSymbols - lcp));
  }
  run.nextWindow = next;
}

/** Copies each head's text from its LCP on. The middle loop takes all the cache misses at once. */
function copyText(run: Run, stage: usize, end: usize): void {
  const symbolCount = (8 * COPY_BYTES - 7) / symbolBits;
  const copies = stage + STAGED_COUNT * HEAD_BYTES;
  let copiesEnd = copies;
  for (let address = stage; address < end; address += HEAD_BYTES, copiesEnd += COPY_BYTES) {
    const head = changetype<Head>(address);
    const lcp = lcpOf(head.key);
    const origin = wholeText.origin - run.position(head.identity, head.place) * symbolBits;
    const source = <usize>((origin - <i64>lcp * symbolBits) >> 3) + 1 - COPY_BYTES;
    head.setLookahead(origin + ((<i64>copiesEnd - <i64>source) << 3), lcp, symbolCount);
    store<usize>(copiesEnd, source);
  }
  let sum = warmedSum;
  for (let target = copies; target < copiesEnd; target += COPY_BYTES) {
    const source = load<usize>(target);
    sum += load<u8>(source) + load<u8>(source, COPY_BYTES / 2) + load<u8>(source, COPY_BYTES - 1);
  }
  warmedSum = sum;
  for (let target = copies; target < copiesEnd; target += COPY_BYTES) {
    const source = load<usize>(target);
    for (let at = 0; at < COPY_BYTES; at += 32) {
      v128.store(target + at, v128.load(source + at));
      v128.store(target + at, v128.load(source + at, 16), 16);
    }
  }
  // PRE lags behind a long LCP. The copy does not.
  for (let address = stage; address < end; address += HEAD_BYTES) {
    const head = changetype<Head>(address);
    head.key = keyOf(
      head.from,
      (<u32>(cutAfterStop(wordAt(head.origin, head.from)) >> 32)) & tailMask,
    );
  }
}
