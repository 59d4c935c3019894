/** Turns sorted suffixes into records (`core/kernels/record.ts`) or rows, a block at a time. */
import { KERNEL_ROW_BYTES } from '../../core/kernels/constants';
import { cutAtTerminator, originOf, symbolBits, wordAt } from '../../core/kernels/packed';
import { IdentityLayout, KeyLayout } from '../../core/kernels/record';
import { Row } from '../../core/kernels/rows';
import { Slots } from '../../core/kernels/slots';
import { storeVarint } from '../../core/kernels/varint';
import { lcpsOfRows, suffixArray } from './lcp';
import { sequenceAt, starts } from './sequences';

let origin: i64 = 0;
/** If not, records have no sequence, and an offset of one bit that tells position 0 from the rest. */
let keepsSequences = true;
/** How many symbols of the row above the keys so far have spelled out. */
let spelledLength: u32 = 0;

/** The packed text ends below `packedEnd`, and starts `marginCount` symbols before the partition. */
export function startRecords(packedEnd: usize, marginCount: i32, withSequences: bool): void {
  origin = originOf(packedEnd, -marginCount);
  keepsSequences = withSequences;
}

/** A short loop of its own, so that its cache misses overlap. */
function gatherBwt(suffixes: Slots<i32>, count: i32, target: Slots<u8>): void {
  const bits = symbolBits;
  const mask = (1 << bits) - 1;
  const originBefore = origin + bits;
  for (let index = 0; index < count; index++) {
    const topBit = originBefore - suffixes[index] * bits;
    const pair = <i32>load<u16>(<usize>(topBit >> 3) - 1);
    target[index] = <u8>((pair >> (((<i32>topBit) & 7) + 9 - bits)) & mask);
  }
}

/** Each store runs over into what comes next, and the last up to seven bytes past the result. */
function storeIdentities(
  firstRow: i32,
  count: i32,
  target: usize,
  stride: i32,
  bwts: Slots<u8>,
): void {
  const layout = IdentityLayout.of(0);
  const suffixes = suffixArray.from(firstRow);
  gatherBwt(suffixes, count, bwts);
  for (let index = 0; index < count; index++, target += stride) {
    const position = suffixes[index];
    if (keepsSequences) {
      const sequence = sequenceAt(position);
      store<u64>(target, layout.identity(bwts[index], position - starts[sequence], sequence));
    } else {
      store<u64>(target, layout.identity(bwts[index], u32(position > 0), 0));
    }
  }
}

/** Returns the size of the identities. */
export function encodeIdentities(firstRow: i32, count: i32, target: usize, spare: Slots<u8>): i32 {
  const stride = IdentityLayout.of(0).byteCount;
  storeIdentities(firstRow, count, target, stride, spare);
  return count * stride;
}

/** The finished rows of a partition that is the whole text. */
export function gatherRows(firstRow: i32, count: i32, rows: usize, spare: usize): void {
  storeIdentities(firstRow, count, rows, KERNEL_ROW_BYTES, Slots.at<u8>(spare));
  const lcps = lcpsOfRows(firstRow, count, Slots.at<u32>(spare));
  for (let index = 0; index < count; index++) {
    Row.at(rows, index).run = 0;
    Row.at(rows, index).lcp = lcps[index];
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
