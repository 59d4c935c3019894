/** A thread that makes rows ahead of a scan. */
import type { Widths } from '../../../core/rows.js';
import { serve } from '../../../core/runtime/threads.js';
import type { CompactIndex } from './compact-index.js';
import { ExpandedRows } from './expanded-rows.js';
import { Ring, type RingMemory } from './ring.js';
import type { Seat } from './shared-tables.js';

/** So an index that is left open does not keep its process alive. */
const IDLE_MILLISECONDS = 1000;

export interface Helping {
  index: CompactIndex;
  widths: Widths;
  seat: Seat;
  ring: RingMemory;
}

export default serve<Helping, void>(async ({ index, widths, seat, ring }) => {
  const rows = new ExpandedRows(index, widths, () => new Error('the index is damaged'), seat);
  try {
    new Ring(ring, rows).serve(IDLE_MILLISECONDS);
  } finally {
    rows.close();
  }
});
