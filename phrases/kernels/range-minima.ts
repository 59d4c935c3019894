/**
 * Range minimum queries in O(log n), with a fifteenth as many numbers more. Above the values stand
 * the minima of their blocks, above those the minima of theirs, and so on.
 */
import { create, take } from '../../core/kernels/memory';

const BLOCK_SHIFT = 4;
const BLOCK = 1 << BLOCK_SHIFT;

/** One level of the tree. */
@unmanaged
export class RangeMinima {
  /** The address of the first u32, and the distance to the next. */
  values: usize;
  stride: usize;
  count: i32;
  /** For the whole blocks of this level. A level that is scanned in one go has none. */
  above: RangeMinima;

  @inline scan(first: i32, end: i32, least: u32): u32 {
    const stride = this.stride;
    let at = this.values + <usize>first * stride;
    for (let index = first; index < end; index++, at += stride) least = min(least, load<u32>(at));
    return least;
  }
}

/** Sets the levels' memory aside. It is `summarize` that fills them. */
export function createRangeMinima(values: usize, stride: usize, count: i32): RangeMinima {
  const level = create<RangeMinima>();
  level.values = values;
  level.stride = stride;
  level.count = count;
  if (count > 2 * BLOCK) {
    const blockCount = count >> BLOCK_SHIFT;
    level.above = createRangeMinima(take(4 * <f64>blockCount, false), 4, blockCount);
  }
  return level;
}

export function summarize(level: RangeMinima): void {
  if (level.count <= 2 * BLOCK) return;
  const above = level.above;
  for (let block = 0; block < above.count; block++) {
    store<u32>(above.values + 4 * block, leastOf(level, BLOCK * block, BLOCK * (block + 1)));
  }
  summarize(above);
}

/** The least of the values from `first` up to `end`. */
export function leastOf(level: RangeMinima, first: i32, end: i32): u32 {
  let least = u32.MAX_VALUE;
  while (end - first > 2 * BLOCK) {
    const firstBlock = (first + BLOCK - 1) >> BLOCK_SHIFT;
    const endBlock = end >> BLOCK_SHIFT;
    least = level.scan(first, firstBlock << BLOCK_SHIFT, least);
    least = level.scan(endBlock << BLOCK_SHIFT, end, least);
    first = firstBlock;
    end = endBlock;
    level = level.above;
  }
  return level.scan(first, end, least);
}
