/** The sequences that one pass over the rows serves, and where they start. */
import { firstBytes } from '../../../core/kernels/varint';

@unmanaged
export class Pass {
  firstSequence: i64;
  sequenceCount: u64;
  /** A sequence with its terminator, if all are as long. Then there is no table. */
  stride: i64;
  /** The table: an entry for each sequence, and one for the end. */
  starts: usize;
  entryBytes: i32;

  /** Where the pass's sequence number `index` starts, counted from where its first does. */
  @inline startOf(index: i64): i64 {
    if (this.stride != 0) return index * this.stride;
    return firstBytes(load<u64>(this.starts + <usize>index * this.entryBytes), this.entryBytes);
  }
}
