/** Turns sorted suffixes into records (`core/kernels/record.ts`) or rows, a block at a time. */
import { KERNEL_ROW_BYTES } from '../../core/kernels/constants';
import { cutAtTerminator, originOf, wordAt } from '../../core/kernels/packed';
import { KeyLayout } from '../../core/kernels/record';
import { Row } from '../../core/kernels/rows';
import { Slots } from '../../core/kernels/slots';
import { storeVarint } from '../../core/kernels/varint';
import { gatherIdentities, layout as identityLayout } from './identities';
import { lcpsOfRows, suffixArray } from './lcp';

let origin: i64 = 0;
/** How many symbols of the row above the keys so far have spelled out. */
let spelledLength: u32 = 0;

/** The packed text ends below `packedEnd`, and starts `marginCount` symbols before the partition. */
export function startKeys(packedEnd: usize, marginCount: i32): void {
  origin = originOf(packedEnd, -marginCount);
}

/** Returns the size of the identities. */
export function encodeIdentities(firstRow: i32, count: i32, target: usize): i32 {
  const stride = identityLayout.byteCount;
  gatherIdentities(firstRow, count, target, stride);
  return count * stride;
}

/** The finished rows of a partition that is the whole text. */
export function gatherRows(
  firstRow: i32,
  count: i32,
  rows: Row,
  symbols: Slots<u8>,
  spare: Slots<u32>,
): void {
  gatherIdentities(firstRow, count, changetype<usize>(rows), KERNEL_ROW_BYTES);
  const lcps = lcpsOfRows(firstRow, count, spare);
  for (let index = 0; index < count; index++) {
    const row = rows.at(index);
    row.identify(load<u64>(changetype<usize>(row)), identityLayout, symbols);
    row.lcp = lcps[index];
  }
}

/** Returns the size of the keys. */
export function encodeKeys(
  layout: KeyLayout,
  firstRow: i32,
  count: i32,
  startsSection: bool,
  target: usize,
  spare: Slots<u32>,
): i32 {
  const suffixes = suffixArray.from(firstRow);
  const lcps = lcpsOfRows(firstRow, count, spare);
  // A slice reads a run from its own first row, which then has no row above it.
  if (startsSection) lcps[0] = 0;
  let spelled = startsSection ? layout.spelledAfter(0) : spelledLength;
  const prefixShift = 64 - 8 * layout.prefixBytes;
  let end = target;
  for (let index = 0; index < count; index++) {
    const position = suffixes[index];
    const lcp = lcps[index];
    end = storeVarint(end, ((<u64>lcp) << layout.positionBits) | position);
    // A row without PRE writes one too, but does not keep it.
    const prefix = cutAtTerminator(wordAt(origin, position + min(lcp, spelled)));
    store<u64>(end, (prefix & layout.prefixMask) >> prefixShift);
    end += select<i32>(layout.prefixBytes, 0, lcp < spelled);
    spelled = select<u32>(layout.spelledAfter(lcp), spelled, lcp < spelled);
  }
  spelledLength = spelled;
  return <i32>(end - target);
}
