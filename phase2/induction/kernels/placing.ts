/**
 * Puts a compared slice's rows in their final order, in one pass.
 *
 * The tournament and each round left an *order* (ties/kernels/tie-writer.ts): a stream of the rows
 * that it settled, with one entry in the place of each tie that it did not. That entry stands for the
 * next so many rows of the next round's order. So the orders are the levels of a tree, and this walks
 * it depth first.
 *
 * An order gives only a row's run and LCP. That is enough: merging keeps each run's rows in their
 * order, so the run's next identity is that row's.
 */
import { IdentityLayout } from '../../../core/kernels/record';
import { Row } from '../../../core/kernels/rows';
import { Slots, lowBits } from '../../../core/kernels/slots';
import { Stream } from '../../../core/kernels/streams';
import { create, createSlots } from '../../../core/kernels/memory';
import { TIE_MARK } from '../../workspace/kernels/constants';

@unmanaged
class Placing {
  /** By round, with the tournament as round 0. */
  orders: Stream;
  /** By round: the row after the tie that its order is filling in. The tournament's never ends. */
  ends: Slots<i64>;
  roundCount: i32;
  runBits: i32;
  /** The round whose order is being read, and the slice's rows so far. */
  round: i32;
  doneCount: i64;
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
    const rowNumber = placing.doneCount + index;
    while (ends[round] == rowNumber) round--;
    // Descend through the ties that begin at this row. Only the first entry that is read here has the
    // row's LCP, and the others have 0 in its place.
    let lcp: u64 = 0;
    let entry = placing.orders.at(round).readVarint();
    while (entry & TIE_MARK) {
      lcp |= entry >> 1;
      const size = <i64>placing.orders.at(round).takeVarint();
      round++;
      // The last round leaves no tie, unless a file is damaged.
      if (round == placing.roundCount) unreachable();
      ends[round] = rowNumber + size;
      entry = placing.orders.at(round).readVarint();
    }
    const row = rows.at(index);
    row.run = <i32>((entry >> 1) & lowBits(runBits));
    row.lcp = <u32>(lcp | (entry >> (runBits + 1)));
  }
  placing.round = round;
  placing.doneCount += count;
}

/** Gives rows, compared or induced, the next identity of their runs: sequence, offset and BWT. */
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

/** The row above a slice's first is another task's, so the wrapper works this LCP out. */
export function setFirstLcp(row: Row, lcp: u32): void {
  row.lcp = lcp;
}
