/**
 * The maximal exact matches that start in a batch of the queries, by one pass over the text.
 *
 * Every k-mer of the batch is a seed, and the text is *sampled* at every `step`th position, with
 * k + step - 1 at most the least length. So every match holds the k-mer of some sample. It is reported
 * at the first of those: the one from which it goes back fewer than `step` symbols.
 *
 * A pass costs a hash and a load for each sample, and a comparison for each equal seed.
 */
import { create, createSlots } from '../../../core/kernels/memory';
import { Slots } from '../../../core/kernels/slots';
import { Keep, Source } from './constants';
import { KmerShape, below, createShape, hashAt } from './kmer';
import { Run, Runs, createRuns, findRuns } from './runs';
import { Seeds, createSeeds, filterBits, visitSeeds } from './seeds';
import { Sieve, emit, offer } from './sieve';
import { View, createStrip, createView, fillStrip } from './views';
import { matchAfter, matchBefore, matchViews } from './views';

export { closeSieve, createSieve } from './sieve';
export { reverseComplement, translate } from './strands';

/** Samples whose loads are gathered. */
const BLOCK_SAMPLES = 128;
/** A call returns after about so many comparisons. */
const SEEDS_PER_CALL = 1 << 20;

@unmanaged
class Search {
  /** The batch. */
  start: i64;
  end: i64;
  minLength: i64;
  shape: KmerShape;
  step: i32;
  /** So many symbols from any seed or sample on are in the near strips. At least k. */
  reach: i32;
  queries: View;
  /** For comparing the queries with themselves. */
  queriesAgain: View;
  text: View;
  runs: Runs;
  seeds: Seeds;
  sieve: Sieve;
  /** Of a block's samples: their hashes, their numbers, and their buckets' first entries. */
  hashes: Slots<u64>;
  numbers: Slots<i32>;
  firsts: Slots<i32>;
  /** Keeps the compiler from dropping loads that only warm the cache. */
  warmth: u32;
}

export function createSearch(
  minLength: f64,
  k: i32,
  step: i32,
  reach: i32,
  windowSymbols: i32,
  farSymbols: i32,
): Search {
  const search = create<Search>();
  search.minLength = <i64>minLength;
  search.shape = createShape(k);
  search.step = step;
  search.reach = reach;
  search.text = createView(Source.Text, createStrip(step + windowSymbols + reach), farSymbols);
  search.hashes = createSlots<u64>(BLOCK_SAMPLES);
  search.numbers = createSlots<i32>(BLOCK_SAMPLES);
  search.firsts = createSlots<i32>(BLOCK_SAMPLES);
  return search;
}

/** Reads the `count` positions that `sieve` is for, and returns the number of their seeds. */
export function loadBatch(search: Search, sieve: Sieve, count: i32, leastSpared: i32): i32 {
  const start = sieve.from;
  const step = search.step;
  const seedCount = count + step - 1;
  const symbolCount = step + seedCount + search.reach;
  const near = createStrip(symbolCount);
  fillStrip(near, Source.Queries, start - step, symbolCount);
  search.start = start;
  search.end = start + count;
  search.sieve = sieve;
  search.queries = createView(Source.Queries, near, search.text.farSymbols);
  search.queriesAgain = createView(Source.Queries, near, search.text.farSymbols);
  search.runs = createRuns(seedCount, leastSpared);
  search.seeds = createSeeds(seedCount);
  return seedCount;
}

/** The first pass over the batch's seeds, a stretch at a time. */
export function countSeeds(search: Search, first: i32, end: i32): void {
  const start = search.start;
  const shape = search.shape;
  findRuns(search.runs, search.queries, search.queriesAgain, start, first, end, shape, search.step);
  const symbols = search.queries.near.addressOf(start);
  visitSeeds(search.seeds, symbols, start, first, end, shape, search.runs, false);
}

/** The second, which completes their table. */
export function fileSeeds(search: Search, first: i32, end: i32): void {
  const symbols = search.queries.near.addressOf(search.start);
  visitSeeds(search.seeds, symbols, search.start, first, end, search.shape, search.runs, true);
}

/** Reads the text around the samples among `count` positions. */
export function loadWindow(search: Search, from: f64, count: i32): void {
  const step = search.step;
  fillStrip(search.text.near, Source.Text, <i64>from - step, step + count + search.reach);
}

/** Searches some of the window's samples from `from` up to `to`, and returns the next one. */
export function searchSamples(search: Search, from: f64, to: f64): f64 {
  const step = search.step;
  let sample = <i64>from;
  for (let seedCount = 0; sample < <i64>to && seedCount < SEEDS_PER_CALL;) {
    const count = min(BLOCK_SAMPLES, (<i32>(<i64>to - sample) + step - 1) / step);
    seedCount += searchBlock(search, sample, filterBlock(search, sample, count));
    sample += count * step;
  }
  return <f64>sample;
}

/** Lists the samples that pass the filter, and returns how many. */
function filterBlock(search: Search, first: i64, count: i32): i32 {
  const shape = search.shape;
  const step = search.step;
  const hashes = search.hashes;
  const numbers = search.numbers;
  const filter = search.seeds.filter;
  const filterWords = search.seeds.filterWords;
  const symbols = search.text.near.addressOf(first);
  for (let number = 0; number < count; number++) {
    hashes[number] = inline.always(hashAt(shape, symbols + number * step));
  }
  let passed = 0;
  for (let number = 0; number < count; number++) {
    const hash = hashes[number];
    numbers[passed] = number;
    passed += <i32>((inline.always(filterBits(hash)) & ~filter[below(hash, filterWords)]) == 0);
  }
  return passed;
}

/** Compares the listed samples with their buckets' seeds, and returns how many those are. */
function searchBlock(search: Search, first: i64, count: i32): i32 {
  const hashes = search.hashes;
  const numbers = search.numbers;
  const firsts = search.firsts;
  const bounds = search.seeds.bounds;
  const bucketCount = search.seeds.bucketCount;
  const entries = search.seeds.entries;
  const tagMask = search.seeds.tagMask;
  for (let at = 0; at < count; at++) firsts[at] = bounds[below(hashes[numbers[at]], bucketCount)];
  let warmth: u32 = 0;
  for (let at = 0; at < count; at++) warmth ^= entries[firsts[at]];
  search.warmth = warmth;

  const step = search.step;
  const reach = search.reach;
  const queries = search.queries.near.addressOf(search.start);
  let seedCount = 0;
  for (let at = 0; at < count; at++) {
    const hash = hashes[numbers[at]];
    const sample = first + numbers[at] * step;
    const text = search.text.near.addressOf(sample);
    const end = bounds[below(hash, bucketCount) + 1];
    seedCount += end - firsts[at];
    for (let slot = firsts[at]; slot < end; slot++) {
      const entry = entries[slot];
      if ((entry ^ (<u32>hash)) & tagMask) continue;
      const offset = <i32>((entry & ~tagMask) >> 1);
      const before = inline.always(matchBefore(queries + offset, text, step));
      if (before == step) continue;
      const seed = search.start + offset;
      if (seed - before >= search.end || seed - before < search.start) continue;
      let after = <i64>inline.always(matchAfter(queries + offset, text, reach));
      if (after == reach) after = extend(search, seed, sample, after);
      report(search, seed, sample, before, after);
      if (entry & 1) reportRepetitions(search, seed, sample, before, after);
    }
  }
  return seedCount;
}

/** Returns false if the match is too short, or else as `offer` does. */
function report(search: Search, seed: i64, sample: i64, before: i64, after: i64): bool {
  if (before + after < search.minLength) return false;
  return offer(search.sieve, seed - before, before + after, sample - before);
}

/** How many symbols match from a seed and a sample on, given that `known` do. */
function extend(search: Search, seed: i64, sample: i64, known: i64): i64 {
  const stride = <i64>search.reach;
  let length = known;
  for (let matched = stride; matched == stride; length += matched) {
    const run = search.runs.holding(seed + length);
    if (run) length += run.knownMatch(seed + length, sample + length);
    matched = matchViews(search.queries, seed + length, search.text, sample + length, stride);
    if (run) run.noteMatch(seed + length, sample + length, matched);
  }
  return length;
}

/**
 * The matches of a sample with the repetitions of a head, which has matched `after` symbols. A
 * repetition that is further than that from the run's end matches just as many, and one that is nearer
 * matches up to the end. Only one that is exactly so far can go on.
 */
function reportRepetitions(search: Search, head: i64, sample: i64, before: i64, after: i64): void {
  const run = changetype<Run>(search.runs.holding(head));
  const period = run.period;
  const seedsEnd = min(run.end - search.shape.k + 1, search.end + before);
  const farEnd = min(seedsEnd, run.end - after);
  let seed = head + period;
  if (seed < farEnd) {
    const last = seed + ((farEnd - 1 - seed) / period) * period;
    const length = before + after;
    // They are all of one string, so the sieve's verdict on the first is that on all.
    if (report(search, seed, sample, before, after)) {
      if (search.sieve.keep == Keep.Covering && length >= period) {
        emit(search.sieve, seed - before, last - seed + length, sample - before);
      } else {
        for (seed += period; seed <= last; seed += period) {
          report(search, seed, sample, before, after);
        }
      }
    }
    seed = last + period;
  }
  for (; seed < seedsEnd; seed += period) {
    const rest = run.end - seed;
    report(search, seed, sample, before, rest == after ? extend(search, seed, sample, rest) : rest);
  }
}
