/**
 * K-mers of DNA or RNA, straight from their letters. Bits 1 and 2 of a letter tell the four bases
 * apart, in either case and with U as T, and a base's complement differs from it in bit 2 alone.
 */
import { lowBits } from '../../../core/kernels/slots';
import { loadReversed } from './kmer';

/**
 * The *classes* of the 16 k-mers from an address on: a byte that is the same for a k-mer and its
 * reverse complement. It compares each of the first four bases with its mirror image in the k-mer.
 */
export function classesAt(first: usize, k: i32): v128 {
  const last = first + k - 4;
  const bits = i8x16.splat(6);
  const one = v128.and(v128.xor(v128.load(first), v128.load(last, 3)), bits);
  const two = v128.and(v128.xor(v128.load(first, 1), v128.load(last, 2)), bits);
  const three = v128.and(v128.xor(v128.load(first, 2), v128.load(last, 1)), bits);
  const four = v128.and(v128.xor(v128.load(first, 3), v128.load(last)), bits);
  const low = v128.or(i16x8.shr_u(one, 1), i16x8.shl(two, 1));
  return v128.or(low, v128.or(i16x8.shl(three, 3), i16x8.shl(four, 5)));
}

function baseBits(symbols: v128): u32 {
  const upper = v128.and(symbols, i8x16.splat(<i8>0xdf));
  // A, C, T, U and G by their low four bits. Lane 0 must differ from the terminator.
  const bases = i8x16(1, 65, 0, 67, 84, 85, 0, 71, 0, 0, 0, 0, 0, 0, 0, 0);
  return i8x16.bitmask(i8x16.eq(upper, i8x16.swizzle(bases, v128.and(upper, i8x16.splat(15)))));
}

export function hasOnlyBases(address: usize, k: i32): bool {
  const front = inline.always(baseBits(v128.load(address)));
  const back = inline.always(baseBits(v128.load(address, 16)));
  return (~(front | (back << 16)) & (<u32>lowBits(k))) == 0;
}

/** Bit 1 of 32 letters in the low half, and bit 2 in the high half. */
function planes(front: v128, back: v128): u64 {
  const low = i8x16.bitmask(i16x8.shl(front, 6)) | (i8x16.bitmask(i16x8.shl(back, 6)) << 16);
  const high = i8x16.bitmask(i16x8.shl(front, 5)) | (i8x16.bitmask(i16x8.shl(back, 5)) << 16);
  return (<u64>(<u32>low)) | ((<u64>high) << 32);
}

/** A k-mer in two bits a base; if `isCanonical`, the smaller of that and its reverse complement's. */
export function keyAt(address: usize, k: i32, isCanonical: bool): u64 {
  const half = lowBits(k);
  const mask = half | (half << 32);
  const forward = inline.always(planes(v128.load(address), v128.load(address, 16))) & mask;
  if (!isCanonical) return forward;
  const front = inline.always(loadReversed(address + k - 16));
  const back = inline.always(loadReversed(address + k - 32));
  return min(forward, (inline.always(planes(front, back)) & mask) ^ (half << 32));
}
