/**
 * Induction, in constant time a row. Suffixes that start with one symbol β are in the order of what
 * follows it. So as the rows go by in order, each row whose BWT symbol is β names the next suffix
 * that starts with β: the one a position earlier. This is the LF mapping, as induced sorting uses it.
 *
 * The LCP follows too (Fischer, "Inducing the LCP-array", 2011). Two neighbours βx and βy share one
 * symbol more than x and y, and those share the least LCP of the rows after x's, up to y's.
 *
 * A slice that is being written keeps a *queue* for each β that it induces. An entry is a varint of
 * the induced suffix's LCP above the run that has its record; the suffix itself is simply that run's
 * next. A queue ends with a 0, which no entry is, and then the least LCP since its last entry. The
 * reader carries that over to the first entry of the next slice's queue.
 */
import { BATCH_ROWS } from '../../../core/kernels/constants';
import { Row } from '../../../core/kernels/rows';
import { Slots, lowBits } from '../../../core/kernels/slots';
import { Stream } from '../../../core/kernels/streams';
import { create, createSlots, take } from '../../../core/kernels/memory';

/** The minimum of no LCPs. All its bits are set. */
const NO_LCP: u32 = u32.MAX_VALUE;
/** A vector holds the minima of so many queues. */
const LANES = 4;
/** The most queues, and as many more as a vector may run past them. */
const QUEUE_SLOTS = 256 + LANES;

@unmanaged
class Queues {
  /**
   * One for each queue, and a last one that takes the rows that induce nothing, to save a branch.
   * Each has room for a batch past its limit.
   */
  streams: Stream;
  count: i32;
  /** By BWT code: the stream that its rows go to. */
  byCode: Slots<u8>;
  /** By queue: the least LCP since its last entry. */
  minima: Slots<u32>;
  runBits: i32;
  /**
   * A vector for each row of a batch. The lane `queue % LANES` has the minimum of the row's queue as
   * it was at that row. It stays 0 in a build without LCPs.
   */
  rowMinima: Slots<u32>;
  /**
   * All zeros, on both sides of index 0, which has all bits set. So the vector at the index `-lane`
   * is the mask of that lane, and is empty if there is no such lane.
   */
  laneMasks: Slots<u32>;
}

export function createQueues(streams: Stream, count: i32, byCode: Slots<u8>, runBits: i32): Queues {
  const queues = create<Queues>();
  queues.streams = streams;
  queues.count = count;
  queues.byCode = byCode;
  queues.minima = createSlots<u32>(QUEUE_SLOTS);
  queues.runBits = runBits;
  queues.rowMinima = createZeros(LANES * BATCH_ROWS);
  queues.laneMasks = createZeros(2 * QUEUE_SLOTS).from(QUEUE_SLOTS);
  queues.laneMasks[0] = u32.MAX_VALUE;
  for (let queue = 0; queue < QUEUE_SLOTS; queue++) queues.minima[queue] = NO_LCP;
  return queues;
}

function createZeros(count: i32): Slots<u32> {
  return Slots.at<u32>(take(sizeof<u32>() * count, true));
}

/** Adds an entry for each of a batch's rows to the queue of its BWT symbol. */
export function induceFrom(queues: Queues, row: Row, count: i32, withLcps: bool): void {
  const end = row.at(count);
  if (withLcps) {
    for (let first = 0; first < queues.count; first += LANES) findMinima(queues, first, row, end);
  }

  const streams = queues.streams;
  const byCode = queues.byCode;
  const runBits = <u64>queues.runBits;
  let rowMinima = queues.rowMinima;
  for (; row != end; row = row.at(1)) {
    const queue = <i32>byCode[row.code];
    const inducedLcp = <u64>rowMinima[queue & (LANES - 1)] + 1;
    streams.at(queue).putVarint((inducedLcp << runBits) | (<u32>row.run));
    rowMinima = rowMinima.from(LANES);
  }
  for (let queue = 0; queue <= queues.count; queue++) streams.at(queue).service();
}

/**
 * Keeps the minima of `LANES` queues, from `first` on, through a batch. Each row's LCP lowers them
 * all. If the row's own queue is among them, its minimum is noted for the row and starts afresh.
 */
function findMinima(queues: Queues, first: i32, row: Row, end: Row): void {
  const byCode = queues.byCode;
  const laneMasks = queues.laneMasks.from(first);
  let minima = v128.load(queues.minima.addressOf(first));
  let noted = queues.rowMinima.addressOf(0);
  for (; row != end; row = row.at(1)) {
    const queue = <i32>byCode[row.code];
    const ownLane = v128.load(laneMasks.addressOf(-queue));
    minima = i32x4.min_u(minima, i32x4.splat(row.lcp));
    v128.store(noted, v128.bitselect(minima, v128.load(noted), ownLane));
    minima = v128.or(minima, ownLane);
    noted += sizeof<v128>();
  }
  v128.store(queues.minima.addressOf(first), minima);
}

export function endQueues(queues: Queues): void {
  for (let queue = 0; queue < queues.count; queue++) {
    queues.streams.at(queue).putVarint(0);
    queues.streams.at(queue).putVarint(queues.minima[queue]);
  }
}

/** Reads the queues that give an induced slice its order, one source slice after another. */
@unmanaged
class Replay {
  entries: Stream;
  runBits: i32;
  /** The least LCP of the source rows since the last entry, as far as earlier sources had them. */
  carried: u32;
}

export function createReplay(entries: Stream, runBits: i32): Replay {
  const replay = create<Replay>();
  replay.entries = entries;
  replay.runBits = runBits;
  replay.carried = NO_LCP;
  return replay;
}

/**
 * Gives a batch of rows their runs and LCPs, and returns how many. A batch is short at the queue's
 * end.
 */
export function replayQueue(replay: Replay, first: Row): i32 {
  const entries = replay.entries;
  const count = readEntries(entries, replay.runBits, first);
  if (count > 0) {
    // An entry knows only the LCPs of its own source. Those of earlier ones may be less.
    first.lcp = min(first.lcp - 1, replay.carried) + 1;
    replay.carried = NO_LCP;
  }
  if (count < BATCH_ROWS) {
    const leastSinceLastEntry = <u32>entries.readVarint();
    replay.carried = min(replay.carried, leastSinceLastEntry);
  }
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
