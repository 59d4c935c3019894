/**
 * The table of a batch's *seeds*: the k-mer at each of its positions, but for the repetitions in a
 * run. It is a counting sort by hash, behind a Bloom filter that answers most misses with one load.
 */
import { create, createSlots } from '../../../core/kernels/memory';
import { countsToStarts } from '../../../core/kernels/radix';
import { Slots, bitsFor } from '../../../core/kernels/slots';
import { FILTER_BITS_PER_SEED, SEEDS_PER_BUCKET } from './constants';
import { KmerShape, below, hasZero, hashAt } from './kmer';
import { Runs } from './runs';

/** So much stays in the first-level cache, and spares a small batch nearly all false hits. */
const LEAST_FILTER_WORDS = 4096;

@unmanaged
export class Seeds {
  filter: Slots<u32>;
  filterWords: i32;
  /** Bucket b has the entries from `bounds[b]` up to `bounds[b + 1]`. */
  bounds: Slots<i32>;
  bucketCount: i32;
  /** From the lowest bit up: whether it is a head, its offset in the batch, and a tag from its hash. */
  entries: Slots<u32>;
  tagMask: u32;
}

/** Three bits of one word. */
export function filterBits(hash: u64): u32 {
  const low = <u32>hash;
  return ((<u32>1) << low) | ((<u32>1) << (low >> 5)) | ((<u32>1) << (low >> 10));
}

/** `symbols` is the address of the first of `count` seeds, whose position is `from`. */
export function buildSeeds(
  symbols: usize,
  from: i64,
  count: i32,
  shape: KmerShape,
  runs: Runs,
): Seeds {
  const seeds = create<Seeds>();
  seeds.filterWords = LEAST_FILTER_WORDS + (count / 32) * FILTER_BITS_PER_SEED;
  seeds.filter = createSlots<u32>(seeds.filterWords);
  seeds.filter.clear(seeds.filterWords);
  seeds.bucketCount = count / SEEDS_PER_BUCKET + 1;
  seeds.bounds = createSlots<i32>(seeds.bucketCount + 1);
  seeds.bounds.clear(seeds.bucketCount + 1);
  seeds.entries = createSlots<u32>(count);
  seeds.tagMask = (<u32>-1) << (bitsFor(count) + 1);
  visitSeeds(seeds, symbols, from, count, shape, runs, false);
  // Each start, kept one slot further on, moves to its bucket's end as that is filled.
  countsToStarts(seeds.bounds.from(1), seeds.bucketCount);
  visitSeeds(seeds, symbols, from, count, shape, runs, true);
  return seeds;
}

function visitSeeds(
  seeds: Seeds,
  symbols: usize,
  from: i64,
  count: i32,
  shape: KmerShape,
  runs: Runs,
  isFilling: bool,
): void {
  let offset = 0;
  for (let index = 0; index < runs.count; index++) {
    const run = runs.at(index);
    const head = <i32>min<i64>(count, run.head - from);
    const headsEnd = <i32>min<i64>(count, head + run.period);
    visitStretch(seeds, symbols, offset, head, shape, 0, isFilling);
    visitStretch(seeds, symbols, head, headsEnd, shape, 1, isFilling);
    offset = <i32>min<i64>(count, run.end - shape.k + 1 - from);
  }
  visitStretch(seeds, symbols, offset, count, shape, 0, isFilling);
}

/** Counts seeds in their buckets, or files them. */
function visitStretch(
  seeds: Seeds,
  symbols: usize,
  first: i32,
  end: i32,
  shape: KmerShape,
  headFlag: u32,
  isFilling: bool,
): void {
  const cursors = seeds.bounds.from(1);
  for (let offset = first; offset < end; offset++) {
    if (hasZero(shape, symbols + offset)) continue;
    const hash = hashAt(shape, symbols + offset);
    const bucket = below(hash, seeds.bucketCount);
    const cursor = cursors[bucket];
    cursors[bucket] = cursor + 1;
    if (isFilling) {
      seeds.entries[cursor] = ((<u32>hash) & seeds.tagMask) | (offset << 1) | headFlag;
    } else {
      seeds.filter[below(hash, seeds.filterWords)] |= filterBits(hash);
    }
  }
}
