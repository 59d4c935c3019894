/** Turns sorted suffixes into records (`core/kernels/record.ts`) or rows, a batch at a time. */
import { KERNEL_ROW_BYTES } from '../../core/kernels/constants';
import { cutAtTerminator, originOf, wordAt } from '../../core/kernels/packed';
import { KeyLayout } from '../../core/kernels/record';
import { Row } from '../../core/kernels/rows';
import { Slots } from '../../core/kernels/slots';
import { storeVarint } from '../../core/kernels/varint';
import { Identities, gatherIdentities } from './identities';
import { Lcps, lcpsOfRows } from './lcp';
import { checkRoom } from './partition';

/** Returns the size of the identities. */
export function encodeIdentities(
  identities: Identities,
  firstRow: i32,
  count: i32,
  target: usize,
  spare: Slots<u32>,
): i32 {
  const stride = identities.layout.byteCount;
  gatherIdentities(identities, firstRow, count, target, stride, spare);
  return count * stride;
}

/** The finished rows of a partition that is the whole text. `symbols` has the byte of each code. */
export function gatherRows(
  identities: Identities,
  lcps: Lcps,
  firstRow: i32,
  count: i32,
  rows: Row,
  symbols: Slots<u8>,
  spare: Slots<u32>,
): void {
  // Each identity is put where its row will be, and unpacked in place.
  gatherIdentities(identities, firstRow, count, changetype<usize>(rows), KERNEL_ROW_BYTES, spare);
  const layout = identities.layout;
  const rowLcps = lcpsOfRows(lcps, firstRow, count, spare);
  for (let index = 0; index < count; index++) {
    const row = rows.at(index);
    row.identify(load<u64>(changetype<usize>(row)), layout, symbols);
    row.lcp = rowLcps[index];
  }
}

@unmanaged
export class Keys {
  lcps: Lcps;
  /** That of the partition's packed text, from which each PRE is cut. */
  origin: i64;
  /** How many symbols of the last row its key and those above have spelled out. */
  spelledLength: u32;
}

/** The packed text ends below `packedEnd`, and starts `marginCount` symbols before the partition. */
export function startKeys(keys: Keys, lcps: Lcps, packedEnd: usize, marginCount: i32): void {
  checkRoom<Keys>();
  keys.lcps = lcps;
  keys.origin = originOf(packedEnd, -marginCount);
}

/** A section's rows must come in order. Returns the size of their keys. */
export function encodeKeys(
  keys: Keys,
  layout: KeyLayout,
  firstRow: i32,
  count: i32,
  startsSection: bool,
  target: usize,
  spare: Slots<u32>,
): i32 {
  const suffixes = keys.lcps.partition.suffixArray.from(firstRow);
  const lcps = lcpsOfRows(keys.lcps, firstRow, count, spare);
  // The merge reads each section on its own, so its first row has no row above it.
  if (startsSection) lcps[0] = 0;
  let spelled = startsSection ? layout.spelledAfter(0) : keys.spelledLength;
  const origin = keys.origin;
  const prefixShift = 64 - 8 * layout.prefixBytes;
  let end = target;
  for (let index = 0; index < count; index++) {
    const position = suffixes[index];
    const lcp = lcps[index];
    end = storeVarint(end, ((<u64>lcp) << layout.positionBits) | position);
    // Every row stores a PRE. One that has none lets the next key overwrite it, which saves a branch.
    const prefix = cutAtTerminator(wordAt(origin, position + min(lcp, spelled)));
    store<u64>(end, (prefix & layout.prefixMask) >> prefixShift);
    end += select<i32>(layout.prefixBytes, 0, lcp < spelled);
    spelled = select<u32>(layout.spelledAfter(lcp), spelled, lcp < spelled);
  }
  keys.spelledLength = spelled;
  return <i32>(end - target);
}
