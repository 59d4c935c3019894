/**
 * Suffix induction, in constant time a row. When a row has the BWT symbol β, the suffix one position
 * earlier is the next that starts with β: it needs no comparison. If its slice is induced, it joins β's
 * *queue* as an entry: a varint of the run that has its record and, above that, its LCP. That is one
 * more than the least since the last row with that BWT symbol. A queue ends with a 0, and then with
 * the least LCP since its last entry.
 */
import { BATCH_ROWS } from '../../../core/kernels/constants';
import { Row } from '../../../core/kernels/rows';
import { Slots, lowBits } from '../../../core/kernels/slots';
import { Stream } from '../../../core/kernels/streams';
import { create, createSlots, take } from '../../../core/kernels/memory';

const NO_LCP: u32 = u32.MAX_VALUE;
/** The most queues, and as many more as a vector may run past them. */
const QUEUE_SLOTS = 256 + 4;

@unmanaged
class Queues {
  /** Those that the slice feeds, and a last one for the other rows. Each has room for a batch past its limit. */
  streams: Stream;
  count: i32;
  byCode: Slots<u8>;
  /** By queue: the least LCP since its last entry. */
  minima: Slots<u32>;
  runBits: i32;
  /** Four for each row of a batch. Its queue's number picks the minimum that it took, or 0 without LCPs. */
  taken: Slots<u32>;
  /** Zeros around one NO_LCP. Read at the right distance, it picks one queue's minimum. */
  picks: Slots<u32>;
}

export function createQueues(streams: Stream, count: i32, byCode: Slots<u8>, runBits: i32): Queues {
  const queues = create<Queues>();
  queues.streams = streams;
  queues.count = count;
  queues.byCode = byCode;
  queues.minima = createSlots<u32>(QUEUE_SLOTS);
  queues.runBits = runBits;
  queues.taken = Slots.at<u32>(take(16 * BATCH_ROWS, true));
  queues.picks = Slots.at<u32>(take(8 * QUEUE_SLOTS, true)).from(QUEUE_SLOTS);
  queues.picks[0] = NO_LCP;
  for (let queue = 0; queue < QUEUE_SLOTS; queue++) queues.minima[queue] = NO_LCP;
  return queues;
}

/** Adds an entry for each row. */
export function induceFrom(queues: Queues, row: Row, count: i32, withLcps: bool): void {
  const end = row.at(count);
  for (let first = 0; withLcps && first < queues.count; first += 4)
    takeMinima(queues, first, row, end);
  const streams = queues.streams;
  const byCode = queues.byCode;
  const runBits = <u64>queues.runBits;
  for (let taken = queues.taken; row != end; row = row.at(1), taken = taken.from(4)) {
    const queue = <i32>byCode[row.code];
    streams.at(queue).putVarint(((<u64>taken[queue & 3] + 1) << runBits) | (<u32>row.run));
  }
  for (let queue = 0; queue <= queues.count; queue++) streams.at(queue).service();
}

/** For the four queues from `first` on: each row lowers their minima, and takes and resets its own. */
function takeMinima(queues: Queues, first: i32, row: Row, end: Row): void {
  const byCode = queues.byCode;
  const picks = queues.picks.from(first);
  let minima = v128.load(queues.minima.addressOf(first));
  for (let taken = queues.taken.addressOf(0); row != end; row = row.at(1), taken += 16) {
    const own = v128.load(picks.addressOf(-(<i32>byCode[row.code])));
    minima = i32x4.min_u(minima, i32x4.splat(row.lcp));
    v128.store(taken, v128.bitselect(minima, v128.load(taken), own));
    minima = v128.or(minima, own);
  }
  v128.store(queues.minima.addressOf(first), minima);
}

export function endQueues(queues: Queues): void {
  for (let queue = 0; queue < queues.count; queue++) {
    queues.streams.at(queue).putVarint(0);
    queues.streams.at(queue).putVarint(queues.minima[queue]);
  }
}

/** Reads a slice's queues, one source after another. */
@unmanaged
class Replay {
  entries: Stream;
  runBits: i32;
  /** The least LCP in earlier sources since their last entry. */
  carried: u32;
}

export function createReplay(entries: Stream, runBits: i32): Replay {
  const replay = create<Replay>();
  replay.entries = entries;
  replay.runBits = runBits;
  replay.carried = NO_LCP;
  return replay;
}

/** Gives a batch of rows their runs and LCPs, and returns how many. A batch is short at the queue's end. */
export function replayQueue(replay: Replay, first: Row): i32 {
  const entries = replay.entries;
  const count = readEntries(entries, replay.runBits, first);
  if (count > 0) {
    first.lcp = min(first.lcp - 1, replay.carried) + 1;
    replay.carried = NO_LCP;
  }
  if (count < BATCH_ROWS) replay.carried = min(replay.carried, <u32>entries.readVarint());
  return count;
}

function readEntries(entries: Stream, runBits: u64, row: Row): i32 {
  const runMask = <u32>lowBits(<i32>runBits);
  for (let count = 0; count < BATCH_ROWS; count++, row = row.at(1)) {
    const entry = entries.readVarint();
    if (entry == 0) return count;
    row.run = (<u32>entry) & runMask;
    row.lcp = <u32>(entry >> runBits);
  }
  return BATCH_ROWS;
}
