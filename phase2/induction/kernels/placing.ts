/**
 * Puts a compared slice's rows in place, in one pass. The tournament and each round left a stream
 * of rows in order (ties/kernels/tie-writer.ts), in which a tie stands for so many rows of the next
 * stream. They give each row's run and LCP. A run's own rows keep their order, so its next identity
 * is that row's.
 */
import { IdentityLayout } from '../../../core/kernels/record';
import { Row } from '../../../core/kernels/rows';
import { Slots, lowBits } from '../../../core/kernels/slots';
import { Stream } from '../../../core/kernels/streams';
import { create, createSlots } from '../../../core/kernels/memory';

@unmanaged
class Placing {
  /** By round, with the tournament as round 0. */
  orders: Stream;
  /** By round: the row at which the tie that it is filling in ends. */
  ends: Slots<i64>;
  roundCount: i32;
  runBits: i32;
  round: i32;
  row: i64;
}

export function createPlacing(orders: Stream, roundCount: i32, runBits: i32): Placing {
  const placing = create<Placing>();
  placing.orders = orders;
  placing.ends = createSlots<i64>(roundCount + 1);
  placing.ends[0] = -1;
  placing.roundCount = roundCount;
  placing.runBits = runBits;
  return placing;
}

/** Gives the next `count` rows their runs and LCPs. */
export function placeRows(placing: Placing, count: i32, rows: Row): void {
  const ends = placing.ends;
  const runBits = placing.runBits;
  let round = placing.round;
  for (let index = 0; index < count; index++) {
    const rowNumber = placing.row + index;
    while (ends[round] == rowNumber) round--;
    // Only the outermost of the ties that begin here has the LCP. The others have 0.
    let lcp: u64 = 0;
    let entry = placing.orders.at(round).readVarint();
    while (entry & 1) {
      lcp |= entry >> 1;
      const size = <i64>placing.orders.at(round).takeVarint();
      if (++round == placing.roundCount) unreachable();
      ends[round] = rowNumber + size;
      entry = placing.orders.at(round).readVarint();
    }
    const row = rows.at(index);
    row.run = <i32>((entry >> 1) & lowBits(runBits));
    row.lcp = <u32>(lcp | (entry >> (runBits + 1)));
  }
  placing.round = round;
  placing.row += count;
}

/** Completes rows, compared or induced, from the streams of their runs. */
export function fetchIdentities(
  runs: Stream,
  layouts: IdentityLayout,
  symbols: Slots<u8>,
  row: Row,
  count: i32,
): void {
  for (const end = row.at(count); row != end; row = row.at(1)) {
    const run = row.run;
    const stream = runs.at(run);
    stream.service();
    const layout = layouts.at(run);
    const identity = load<u64>(stream.next) & layout.mask;
    stream.next += layout.byteCount;
    row.identify(identity, layout, symbols);
  }
}

/** A slice's first row gets its LCP from the runs' directories. */
export function setFirstLcp(row: Row, lcp: u32): void {
  row.lcp = lcp;
}
