/**
 * A run's *head* is its next row. Heads are decoded a few at a time, which keeps the decoding loop
 * tight and lets the cache misses of their text overlap, since WebAssembly has no prefetch.
 */
import { symbolBits, wordAt } from '../../core/kernels/packed';
import { RecordLayout } from '../../core/kernels/record';
import { Row } from '../../core/kernels/rows';
import { Slots } from '../../core/kernels/slots';
import { EXHAUSTED, keyOf, lcpOf, tailOf, tailSymbols } from './keys';
import { Run, fillBuffer } from './runs';
import { Span, wholeText } from './text';
import { Window, isSweeping, sweep, windowAfter } from './windows';

const STAGED_COUNT = 16;
const HEAD_BYTES = 32;
/** A run has this many bytes of heads, and then as many for their spans. */
const STAGE_BYTES: usize = STAGED_COUNT * HEAD_BYTES;

@unmanaged
export class Head {
  /** Its key beside the row above it in its run. */
  key: u64;
  position: i64;
  sequenceAndBwt: u64;
  offset: u32;
  startsPartition: bool;
  /** The last of those that were decoded together. */
  isLast: bool;

  /** The text that came with it: its window, or else its PRE. Kept only if `hasSpans`. */
  @inline get span(): Span {
    return changetype<Span>(changetype<usize>(this) + STAGE_BYTES);
  }

  @inline copyTo(row: Row, lcp: u32, run: i32): void {
    row.sequenceAndBwt = this.sequenceAndBwt;
    row.offset = this.offset;
    row.lcp = lcp;
    row.runBefore = run - i32(this.startsPartition);
  }
}

export let hasSpans = false;
let heads = Slots.at<usize>(0);
let stages: usize = 0;
let warmsText = false;
/** Keeps the loads that warm the cache from being optimised away. */
export let warmedSum: u32 = 0;

/** `stageTable` has 1 KiB for each run. */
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
  const next = head.isLast
    ? stageHeads(run)
    : changetype<Head>(changetype<usize>(head) + HEAD_BYTES);
  heads[run] = changetype<usize>(next);
  return next;
}

export function firstHead(index: i32): Head {
  const head = stageHeads(index);
  heads[index] = changetype<usize>(head);
  return head;
}

function stageHeads(index: i32): Head {
  const run = Run.at(index);
  const stage = stages + <usize>index * 2 * STAGE_BYTES;
  if (run.bufferedCount == 0) {
    if (run.unreadCount == 0) {
      changetype<Head>(stage).key = EXHAUSTED;
      return changetype<Head>(stage);
    }
    fillBuffer(index, run.recordBytes);
    if (isSweeping) sweep(index);
  }
  const end = stage + min(run.bufferedCount, STAGED_COUNT) * HEAD_BYTES;
  run.bufferedCount -= <i32>((end - stage) / HEAD_BYTES);
  decodeHeads(run, stage, end);
  changetype<Head>(end - HEAD_BYTES).isLast = true;
  if (warmsText) warmText(stage, end);
  return changetype<Head>(stage);
}

/** Prefix assembly: the symbols of PRE that lie past the row's LCP become the tail of its key. */
function decodeHeads(run: Run, stage: usize, end: usize): void {
  const prefixLength = run.prefixLength;
  const partitionEnd = run.textStart + run.length;
  let record = run.record;
  let prefixEnd = run.prefixEnd;
  for (let address = stage; address < end; address += HEAD_BYTES, record += run.recordBytes) {
    const head = changetype<Head>(address);
    const lcp = run.lcp(record);
    const position = run.position(record);
    const prefixStart = RecordLayout.prefixStart(lcp, prefixEnd);
    prefixEnd = <u64>prefixStart + prefixLength;
    // Phase 1 does not have the text for a PRE that starts past the partition's end.
    const validCount = select<u32>(prefixLength, 0, position + prefixStart <= partitionEnd);
    const skipped = min(lcp - prefixStart, validCount);
    const word = wordAt(run.prefixOrigin(record), skipped);
    head.key = keyOf(lcp, tailOf(word, min<i32>(validCount - skipped, tailSymbols)));
    head.position = position;
    head.sequenceAndBwt = run.sequenceAndBwt(record);
    head.offset = run.wholeOffset(record);
    head.startsPartition = run.startsPartition(record);
    head.isLast = false;
    if (hasSpans) attachSpan(run, record, head.span, position + prefixStart, validCount);
  }
  run.record = record;
  run.prefixEnd = prefixEnd;
}

function attachSpan(run: Run, record: usize, span: Span, prefixFrom: i64, prefixCount: u32): void {
  const window = changetype<Window>(run.nextWindow);
  if (isSweeping && window.record == record) {
    span.origin = window.origin;
    span.from = window.from;
    span.to = window.to;
    run.nextWindow = windowAfter(window);
  } else {
    span.origin = run.prefixOrigin(record) + prefixFrom * symbolBits;
    span.from = prefixFrom;
    span.to = prefixFrom + prefixCount;
  }
}

function warmText(stage: usize, end: usize): void {
  const origin = wholeText.origin;
  const bits = symbolBits;
  let sum = warmedSum;
  for (let address = stage; address < end; address += HEAD_BYTES) {
    const head = changetype<Head>(address);
    sum += load<u8>(<usize>((origin - (head.position + lcpOf(head.key)) * bits) >> 3) - 12);
  }
  warmedSum = sum;
}
