/**
 * K-mers of DNA or RNA, straight from their letters. Bits 1 and 2 of a letter tell the four bases
 * apart, in either case and with U as T, and a base's complement differs from it in bit 2 alone.
 */
import { loadReversed } from './kmer';

/**
 * The *classes* of the 16 k-mers from an address on: six bits that are the same for a k-mer and its
 * reverse complement. They compare each of the first three bases with its mirror image in the k-mer.
 */
export function classesAt(first: usize, k: i32): v128 {
  const last = first + k - 3;
  const bits = i8x16.splat(6);
  const one = v128.and(v128.xor(v128.load(first), v128.load(last, 2)), bits);
  const two = v128.and(v128.xor(v128.load(first, 1), v128.load(last, 1)), bits);
  const three = v128.and(v128.xor(v128.load(first, 2), v128.load(last)), bits);
  return v128.or(v128.or(i16x8.shr_u(one, 1), i16x8.shl(two, 1)), i16x8.shl(three, 3));
}

function baseBits(symbols: v128): u32 {
  const upper = v128.and(symbols, i8x16.splat(<i8>0xdf));
  // A, C, T, U and G by their low four bits. Lane 0 must differ from the terminator.
  const bases = i8x16(1, 65, 0, 67, 84, 85, 0, 71, 0, 0, 0, 0, 0, 0, 0, 0);
  return i8x16.bitmask(i8x16.eq(upper, i8x16.swizzle(bases, v128.and(upper, i8x16.splat(15)))));
}

/** `kBits` has the k lowest bits set. */
export function hasOnlyBases(address: usize, kBits: u32): bool {
  const front = inline.always(baseBits(v128.load(address)));
  const back = inline.always(baseBits(v128.load(address, 16)));
  return (~(front | (back << 16)) & kBits) == 0;
}

/** One bit of each of 32 letters: the one that `shift` moves to the top. */
function plane(front: v128, back: v128, shift: i32): u32 {
  return i8x16.bitmask(i16x8.shl(front, shift)) | (i8x16.bitmask(i16x8.shl(back, shift)) << 16);
}

/** A k-mer in 2k bits; if `isCanonical`, the smaller of that and its reverse complement's. */
export function keyAt(address: usize, k: i32, kBits: u32, isCanonical: bool): u64 {
  let front = v128.load(address);
  let back = v128.load(address, 16);
  let low = inline.always(plane(front, back, 6)) & kBits;
  let high = inline.always(plane(front, back, 5)) & kBits;
  const forward = (<u64>low) | ((<u64>high) << k);
  if (!isCanonical) return forward;
  front = inline.always(loadReversed(address + k - 16));
  back = inline.always(loadReversed(address + k - 32));
  low = inline.always(plane(front, back, 6)) & kBits;
  high = ~inline.always(plane(front, back, 5)) & kBits;
  return min(forward, (<u64>low) | ((<u64>high) << k));
}
