/**
 * Suffix induction, in constant time a row. When a row has the BWT symbol β, the suffix one position
 * earlier is the next that starts with β: it needs no comparison. If its slice is induced, it joins β's
 * *queue* as an entry: the run that has its record and, above that, the least LCP since the last
 * row with that BWT symbol. Its own LCP is one more than that.
 */
import { BATCH_ROWS } from '../../../core/kernels/constants';
import { Row } from '../../../core/kernels/rows';
import { Slots, lowBits } from '../../../core/kernels/slots';
import { Stream } from '../../../core/kernels/streams';
import { firstBytes } from '../../../core/kernels/varint';
import { CODE_SLOTS } from '../../kernels/constants';
import { create, take } from '../../../core/kernels/memory';

const NO_LCP: u32 = u32.MAX_VALUE;

@unmanaged
class Queues {
  /** Those that the slice feeds, and a last one for the other rows. Each has room for a batch past its limit. */
  streams: Stream;
  count: i32;
  byCode: Slots<u8>;
  /** By queue: the least LCP since its last entry. */
  minima: Slots<u32>;
  runBits: i32;
  entryBytes: i32;
  /** Four for each row of a batch. Its queue's number picks the minimum that it took, or 0 without LCPs. */
  taken: Slots<u32>;
  /** Zeros around one NO_LCP. Read at the right distance, it picks one queue's minimum. */
  picks: Slots<u32>;
}

export function createQueues(
  streams: Stream,
  count: i32,
  byCode: Slots<u8>,
  minima: Slots<u32>,
  runBits: i32,
  entryBytes: i32,
): Queues {
  const queues = create<Queues>();
  queues.streams = streams;
  queues.count = count;
  queues.byCode = byCode;
  queues.minima = minima;
  queues.runBits = runBits;
  queues.entryBytes = entryBytes;
  queues.taken = Slots.at<u32>(take(16 * BATCH_ROWS, true));
  queues.picks = Slots.at<u32>(take(8 * CODE_SLOTS, true)).from(CODE_SLOTS);
  queues.picks[0] = NO_LCP;
  for (let queue = 0; queue < CODE_SLOTS; queue++) minima[queue] = NO_LCP;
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
  const entryBytes = queues.entryBytes;
  for (let taken = queues.taken; row != end; row = row.at(1), taken = taken.from(4)) {
    const queue = <i32>byCode[row.code];
    streams.at(queue).put(((<u64>taken[queue & 3]) << runBits) | (<u32>row.run), entryBytes);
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

/** Gives `count` rows the runs and LCPs of a queue. The first one's LCP is at most `carried` + 1. */
export function replayQueue(
  entries: Stream,
  runBits: i32,
  entryBytes: i32,
  count: i32,
  carried: u32,
  first: Row,
): void {
  const runMask = <u32>lowBits(runBits);
  const entryMask = firstBytes(-1, entryBytes);
  for (let row = first, end = first.at(count); row != end;) {
    entries.service();
    const limit = entries.limit;
    let next = entries.next;
    do {
      const entry = load<u64>(next) & entryMask;
      row.run = (<u32>entry) & runMask;
      row.lcp = <u32>(entry >> runBits) + 1;
      row = row.at(1);
      next += entryBytes;
    } while (row != end && next < limit);
    entries.next = next;
  }
  first.lcp = min(first.lcp - 1, carried) + 1;
}
