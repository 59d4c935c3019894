/**
 * A run's *head* is its next row. Heads are decoded a few at a time, which keeps the decoding loop
 * tight and lets the cache misses of their text overlap, since WebAssembly has no prefetch.
 */
import { originOf, symbolBits, wordSymbols } from '../../core/kernels/packed';
import { RecordLayout } from '../../core/kernels/record';
import { Row } from '../../core/kernels/rows';
import { Slots } from '../../core/kernels/slots';
import { EXHAUSTED, keyOf, lcpOf, tailMask } from './keys';
import { Run, fillBuffer } from './runs';
import { Span, isResident, wholeText } from './text';
import { Window, isSweeping, sweep, windowAfter } from './windows';

const STAGED_COUNT = 16;
const HEAD_BYTES = 24;
/** A run has this many bytes of heads, and then as many for their spans. */
const STAGE_BYTES = STAGED_COUNT * HEAD_BYTES;

@unmanaged
export class Head {
  /** Its key beside the row above it in its run. */
  key: u64;
  identity: u64;
  /** The low half of its record's place. */
  place: u32;
  /** The head after it, or 0 if that has not been decoded. */
  next: usize;

  /** The text that came with it: its window, or else its PRE. Kept only if `hasSpans`. */
  @inline get span(): Span {
    return changetype<Span>(changetype<usize>(this) + STAGE_BYTES);
  }

  @inline positionIn(run: i32): i64 {
    return Run.at(run).position(this.identity, this.place);
  }

  @inline copyTo(row: Row, lcp: u32, run: i32): void {
    row.identity = this.identity;
    row.run = run;
    row.lcp = lcp;
  }
}

export let hasSpans = false;
let heads = Slots.at<usize>(0);
let stages: usize = 0;
let warmsText = false;
/** Keeps the loads that warm the cache from being optimised away. */
let warmedSum: u32 = 0;

/** `stageTable` has 768 bytes for each run. */
export function setUpHeads(headTable: Slots<usize>, stageTable: usize, withSpans: bool): void {
  heads = headTable;
  stages = stageTable;
  hasSpans = withSpans;
}

/** Whether to load the text of each decoded head ahead of its comparisons. */
export function setWarming(isOn: bool): void {
  warmsText = isOn;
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
  const stage = stages + <usize>index * 2 * STAGE_BYTES;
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
  if (hasSpans) attachSpans(run, stage, end);
  decodeHeads(run, stage, end);
  run.bufferedCount -= count;
  changetype<Head>(end - HEAD_BYTES).next = 0;
  if (warmsText) warmText(index, stage, end);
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
    head.key = keyOf(lcp, <u32>((run.prefixAt(record) << skippedBits) >> 32) & tailMask);
    head.identity = run.identityAt(record);
    head.place = <u32>place;
    head.next = address += HEAD_BYTES;
    record += run.recordBytes;
  } while (address < end);
  run.record = record;
  run.prefixEnd = prefixEnd;
}

function attachSpans(run: Run, address: usize, end: usize): void {
  let prefixEnd = run.prefixEnd;
  for (let record = run.record; address < end; address += HEAD_BYTES, record += run.recordBytes) {
    const span = changetype<Head>(address).span;
    const window = changetype<Window>(run.nextWindow);
    const place = run.placeAt(record);
    const prefixStart = RecordLayout.prefixStart(run.lcp(place), prefixEnd);
    prefixEnd = <u64>prefixStart + run.prefixLength;
    if (isSweeping && window.record == record) {
      span.origin = window.origin;
      span.from = window.from;
      span.to = window.to;
      run.nextWindow = windowAfter(window);
    } else {
      span.from = run.position(load<u64>(record), place) + prefixStart;
      span.to = span.from + run.prefixLength;
      span.origin = originOf(record + run.recordBytes, span.from);
    }
  }
}

/** Loads the first 64 bytes that a comparison of each head would read. */
function warmText(run: i32, address: usize, end: usize): void {
  let sum = warmedSum;
  for (; address < end; address += HEAD_BYTES) {
    const head = changetype<Head>(address);
    const topBit = isResident
      ? wholeText.origin - (head.positionIn(run) + lcpOf(head.key)) * symbolBits
      : head.span.origin - head.span.from * symbolBits;
    sum += load<u8>(<usize>(topBit >> 3)) + load<u8>(<usize>(topBit >> 3) - 63);
  }
  warmedSum = sum;
}
