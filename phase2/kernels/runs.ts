/** The state and the read buffer of each run. */
import { LAYOUT_BYTES, RecordLayout } from '../../core/kernels/record';

/** Reads from the file that holds a run's records for this slice. */
declare function readRecords(run: i32, byteOffset: f64, byteCount: i32, target: usize): void;

@unmanaged
export class Run extends RecordLayout {
  /** The next record in the buffer, and how many are there from it on. */
  record: usize;
  bufferedCount: i32;
  /** The partition's length, and where it starts in the text. */
  length: u32;
  textStart: i64;
  /** Where the PRE of the row above ended. */
  prefixEnd: u64;
  /** The windows read for the buffered records: the next, the end, and the size of each. */
  nextWindow: usize;
  windowsEnd: usize;
  windowBytes: i32;
  windowSymbols: i32;
  /** The records still on disk, and where they start. */
  unreadCount: i32;
  byteOffset: i64;

  @inline static at(index: i32): Run {
    return changetype<Run>(RecordLayout.of(index));
  }

  @inline position(identity: u64, place: u64): i64 {
    return this.textStart + (this.start(place) + this.offset(identity));
  }
}

export let runCount = 0;
let buffers: usize = 0;
let bufferBytes = 0;

export function setUpRuns(count: i32, bufferTable: usize, bytesEach: i32): void {
  if (offsetof<Run>() > <usize>LAYOUT_BYTES) ERROR('a run must fit the room of a layout');
  runCount = count;
  buffers = bufferTable;
  bufferBytes = bytesEach;
}

/** Points a run at its segment for the next slice. Its layout must have been set. */
export function openRun(
  index: i32,
  textStart: f64,
  length: i32,
  firstSequence: f64,
  firstOffset: f64,
  byteOffset: f64,
  rowCount: i32,
): void {
  const run = Run.at(index);
  run.textStart = <i64>textStart;
  run.length = length;
  run.firstSequence = <u64>firstSequence;
  run.firstOffset = <u32>firstOffset;
  run.byteOffset = <i64>byteOffset;
  run.unreadCount = rowCount;
  run.bufferedCount = 0;
  run.prefixEnd = 0;
}

/** Fills a run's empty buffer with records of `recordBytes` each. */
export function fillBuffer(index: i32, recordBytes: i32): void {
  const run = Run.at(index);
  const count = min(run.unreadCount, bufferBytes / recordBytes);
  run.record = buffers + <usize>index * bufferBytes;
  run.bufferedCount = count;
  readRecords(index, <f64>run.byteOffset, count * recordBytes, run.record);
  run.unreadCount -= count;
  run.byteOffset += count * recordBytes;
}

/** Gives back all but the first `count` records of a buffer that was just filled. */
export function shortenBuffer(run: Run, count: i32): void {
  const surplus = run.bufferedCount - count;
  run.bufferedCount = count;
  run.unreadCount += surplus;
  run.byteOffset -= surplus * run.recordBytes;
}
