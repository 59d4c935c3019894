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
/** Seeds whose loads are gathered. */
const BLOCK_SEEDS = 128;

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
  /** A block of seeds on their way in: their hashes, entries and slots. */
  blockHashes: Slots<u64>;
  blockEntries: Slots<u32>;
  blockSlots: Slots<i32>;
}

/** Three bits of one word. */
export function filterBits(hash: u64): u32 {
  const low = <u32>hash;
  return ((<u32>1) << low) | ((<u32>1) << (low >> 5)) | ((<u32>1) << (low >> 10));
}

export function createSeeds(count: i32): Seeds {
  const seeds = create<Seeds>();
  seeds.filterWords = LEAST_FILTER_WORDS + (count / 32) * FILTER_BITS_PER_SEED;
  seeds.filter = createSlots<u32>(seeds.filterWords);
  seeds.filter.clear(seeds.filterWords);
  seeds.bucketCount = count / SEEDS_PER_BUCKET + 1;
  seeds.bounds = createSlots<i32>(seeds.bucketCount + 1);
  seeds.bounds.clear(seeds.bucketCount + 1);
  seeds.entries = createSlots<u32>(count);
  seeds.tagMask = (<u32>-1) << (bitsFor(count) + 1);
  seeds.blockHashes = createSlots<u64>(BLOCK_SEEDS);
  seeds.blockEntries = createSlots<u32>(BLOCK_SEEDS);
  seeds.blockSlots = createSlots<i32>(BLOCK_SEEDS);
  return seeds;
}

/**
 * Counts the seeds from offset `first` up to `end` in their buckets, or files them. All must be
 * counted, and then filed in order. `symbols` is the address of the batch, whose position is `start`.
 */
export function visitSeeds(
  seeds: Seeds,
  symbols: usize,
  start: i64,
  first: i32,
  end: i32,
  shape: KmerShape,
  runs: Runs,
  isFiling: bool,
): void {
  // Each bucket's start, kept one slot further on, moves to its end as it is filled.
  if (isFiling && first == 0) countsToStarts(seeds.bounds.from(1), seeds.bucketCount);
  let nextRun = max(0, runs.countUpTo(start + first) - 1);
  let headsEnd: i64 = 0;
  let sparedEnd: i64 = 0;
  for (let offset = first; offset < end;) {
    let count = 0;
    for (; offset < end && count < BLOCK_SEEDS; offset++) {
      const position = start + offset;
      if (nextRun < runs.count && runs.at(nextRun).head <= position) {
        const run = runs.at(nextRun++);
        headsEnd = run.head + run.period;
        sparedEnd = run.end - shape.k + 1;
      }
      const isHead = position < headsEnd;
      if ((!isHead && position < sparedEnd) || inline.always(hasZero(shape, symbols + offset)))
        continue;
      const hash = inline.always(hashAt(shape, symbols + offset));
      seeds.blockHashes[count] = hash;
      seeds.blockEntries[count++] = ((<u32>hash) & seeds.tagMask) | (offset << 1) | (<u32>isHead);
    }
    addBlock(seeds, count, isFiling);
  }
}

function addBlock(seeds: Seeds, count: i32, isFiling: bool): void {
  const hashes = seeds.blockHashes;
  const slots = seeds.blockSlots;
  const cursors = seeds.bounds.from(1);
  const bucketCount = seeds.bucketCount;
  for (let at = 0; at < count; at++) {
    const bucket = below(hashes[at], bucketCount);
    slots[at] = cursors[bucket];
    cursors[bucket] += 1;
  }
  if (isFiling) {
    const entries = seeds.entries;
    const blockEntries = seeds.blockEntries;
    for (let at = 0; at < count; at++) entries[slots[at]] = blockEntries[at];
  } else {
    const filter = seeds.filter;
    const filterWords = seeds.filterWords;
    for (let at = 0; at < count; at++) {
      const hash = hashes[at];
      filter[below(hash, filterWords)] |= inline.always(filterBits(hash));
    }
  }
}
