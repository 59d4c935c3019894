/**
 * Moves the columns of a block of rows into another layout, a column a call. A target is the address
 * of its first value, the bytes from one value to the next, and the bytes of a value. Loads take
 * eight bytes whatever the width, so a few must follow each buffer.
 */
import { Field, START_BYTES } from '../../store/kernels/constants';
import { RowLayout, maskOf } from '../../store/kernels/row-layout';

export { setRowLayout } from '../../store/kernels/row-layout';

function storeValue(target: usize, value: u64, width: i32): void {
  if (width == 4) store<u32>(target, <u32>value);
  else if (width == 1) store<u8>(target, <u8>value);
  else if (width == 2) store<u16>(target, <u16>value);
  else for (let at = 0; at < width; at++) store<u8>(target + at, <u8>(value >>> (8 * <u64>at)));
}

/** Returns whether every value fitted. */
export function copyColumn(
  layout: RowLayout,
  rows: usize,
  field: Field,
  target: usize,
  targetStride: i32,
  targetWidth: i32,
  rowCount: i32,
): bool {
  const source = layout.fieldOf(rows, field);
  const sourceStride = <i32>layout.rowBytes;
  const mask = layout.fieldMask(field);
  let allBits: u64 = 0;
  for (let row = 0; row < rowCount; row++) {
    const value = load<u64>(source + row * sourceStride) & mask;
    inline.always(storeValue(target + row * targetStride, value, targetWidth));
    allBits |= value;
  }
  return allBits <= maskOf(targetWidth);
}

/** Copies the BWT. A 0 becomes `terminator`, or `firstTerminator` in sequence 0. */
export function copyBwt(
  layout: RowLayout,
  rows: usize,
  target: usize,
  targetStride: i32,
  rowCount: i32,
  terminator: u32,
  firstTerminator: u32,
): void {
  const rowBytes = <i32>layout.rowBytes;
  for (let row = 0; row < rowCount; row++) {
    const source = rows + row * rowBytes;
    let symbol = layout.bwt(source);
    if (symbol == 0) symbol = layout.sequence(source) == 0 ? firstTerminator : terminator;
    store<u8>(target + row * targetStride, <u8>symbol);
  }
}

/**
 * Turns offsets into positions in the text, for the rows of `startCount` sequences from `first`.
 * `starts` holds where each of those begins.
 */
export function addStarts(
  layout: RowLayout,
  rows: usize,
  offsets: usize,
  width: i32,
  rowCount: i32,
  starts: usize,
  first: f64,
  startCount: u32,
): void {
  const rowBytes = <i32>layout.rowBytes;
  const firstSequence = <u64>first;
  for (let row = 0; row < rowCount; row++) {
    const index = <u64>layout.sequence(rows + row * rowBytes) - firstSequence;
    if (index >= <u64>startCount) continue;
    const offset = offsets + row * width;
    const position = load<u64>(offset) + load<u64>(starts + <usize>index * START_BYTES);
    inline.always(storeValue(offset, position, width));
  }
}
