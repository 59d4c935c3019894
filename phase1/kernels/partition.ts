import { Slots } from '../../core/kernels/slots';
import { STRUCT_BYTES } from './constants';

/** A partition whose suffixes have been sorted. */
@unmanaged
export class Partition {
  /** Its symbols. The one before them can be read too. */
  text: Slots<u8>;
  length: i32;
  /** By row: the position of its suffix. */
  suffixArray: Slots<i32>;
}

export function setPartition(
  partition: Partition,
  text: Slots<u8>,
  length: i32,
  suffixArray: Slots<i32>,
): void {
  checkRoom<Partition>();
  partition.text = text;
  partition.length = length;
  partition.suffixArray = suffixArray;
}

/** Fails the compilation if a struct has outgrown the room that the wrapper gives it. */
export function checkRoom<Struct>(): void {
  if (offsetof<Struct>() > <usize>STRUCT_BYTES) ERROR('STRUCT_BYTES is too small');
}
