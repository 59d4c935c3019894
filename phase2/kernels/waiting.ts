/** The rows that have left the tournament and wait for their clusters to be sorted. */
import { Slots } from '../../core/kernels/slots';

/** A waiting row's index fits this many bits. */
export const INDEX_BITS = 22;
export const INDEX_MASK = (1 << INDEX_BITS) - 1;

/** The depth of a row that has won no deferred match. */
export const CLOSED: u32 = u32.MAX_VALUE;

/** What else is known of a waiting row. It is as large as a row. */
@unmanaged
export class Note {
  /** At first only its record's place. */
  position: i64;
  /** Its LCP with the row above it in its run. */
  runLcp: u32;
  /** The least depth of the deferred matches that it won. */
  openDepth: u32;

  @inline static at(index: i32): Note {
    return changetype<Note>(notes + index * offsetof<Note>());
  }
}

export let rows: usize = 0;
export let notes: usize = 0;
/** By slot: the row that belongs there, below its last verdict. */
export let order = Slots.at<u64>(0);

export function setUpWaiting(rowTable: usize, noteTable: usize, orderTable: Slots<u64>): void {
  rows = rowTable;
  notes = noteTable;
  order = orderTable;
}

export function rowIn(slot: i32): i32 {
  return (<i32>order[slot]) & INDEX_MASK;
}
