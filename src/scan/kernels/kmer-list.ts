import { Slots } from '../../../core/kernels/slots';

/** Distinct k-mers, column by column. */
@unmanaged
export class KmerList {
  /** Where one occurrence is in the *forward text*: the text without the reverse complements. */
  positions: Slots<i64>;
  /** The `Orientation` of that occurrence. */
  orientations: Slots<u8>;
  counts: Slots<f64>;
}
