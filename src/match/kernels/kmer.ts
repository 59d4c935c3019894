/** The k-mer at an address, for any alphabet: its hash, and what else both kernels need of it. */
import { create } from '../../../core/kernels/memory';
import { lowBits } from '../../../core/kernels/slots';

@unmanaged
export class KmerShape {
  /** Which bytes of two vectors are in the k-mer. */
  frontMask: v128;
  backMask: v128;
  k: i32;
  /** The same, a bit a byte. */
  bits: u32;
}

export function createShape(k: i32): KmerShape {
  const shape = create<KmerShape>();
  const lanes = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  shape.frontMask = i8x16.lt_s(lanes, i8x16.splat(<i8>k));
  shape.backMask = i8x16.lt_s(lanes, i8x16.splat(<i8>(k - 16)));
  shape.k = k;
  shape.bits = <u32>lowBits(k);
  return shape;
}

export function hasZero(shape: KmerShape, address: usize): bool {
  const zero = i8x16.splat(0);
  const front = i8x16.bitmask(i8x16.eq(v128.load(address), zero));
  const back = i8x16.bitmask(i8x16.eq(v128.load(address, 16), zero));
  return ((front | (back << 16)) & shape.bits) != 0;
}

export function hashAt(shape: KmerShape, address: usize): u64 {
  const front = v128.and(v128.load(address), shape.frontMask);
  const back = v128.and(v128.load(address, 16), shape.backMask);
  const sum =
    <u64>i64x2.extract_lane(front, 0) * 0x9e3779b97f4a7c15 +
    rotl<u64>(<u64>i64x2.extract_lane(front, 1) * 0xc2b2ae3d27d4eb4f, 17) +
    rotl<u64>(<u64>i64x2.extract_lane(back, 0) * 0xd6e8feb86659fd93, 33) +
    rotl<u64>(<u64>i64x2.extract_lane(back, 1) * 0xa0761d6478bd642f, 49);
  return inline.always(mix(sum));
}

/** Every bit of the result depends on all of `value`. */
export function mix(value: u64): u64 {
  const product = (value ^ (value >> 32)) * 0xe7037ed1a0b428db;
  return product ^ (product >> 32);
}

/** A number below `count`, from a hash's high bits. */
export function below(hash: u64, count: i32): i32 {
  return <i32>(((hash >> 32) * <u64>count) >> 32);
}

/** The 16 symbols from an address on, the last first. V8 does a swizzle faster than a shuffle. */
export function loadReversed(address: usize): v128 {
  const lanes = i8x16(15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0);
  return i8x16.swizzle(v128.load(address), lanes);
}
