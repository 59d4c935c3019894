/** A query, and how it compares with the text. The text is given as classes, with 0 for a terminator. */
import { CHUNK, QUERY_BYTES } from './constants';

@unmanaged
export class Query {
  length: i32;
  number: i32;
  /** It is retired once a lane has spent more than this on it. */
  mostWork: u32;
  /** 0 once it is retired. */
  seedCount: i32;
  seedLength: i32;
  /** Mismatches may lie only from here up to `freeEnd`. */
  freeStart: i32;
  freeEnd: i32;
  padding: i32;

  @inline seed(index: i32): Seed {
    return changetype<Seed>(changetype<usize>(this) + offsetof<Query>() + index * offsetof<Seed>());
  }

  /** A bit for each mismatch among the `CHUNK` symbols from `at`, which is a multiple of that. */
  @inline mismatchBits(text: usize, at: i32): u32 {
    const form = changetype<usize>(this) + QUERY_BYTES + 2 * at;
    const cared = v128.and(v128.load(text + at), v128.load(form));
    return i8x16.bitmask(i8x16.ne(cared, v128.load(form, CHUNK)));
  }
}

@unmanaged
export class Seed {
  start: i32;
  mismatches: i32;
}

/** An entry holds a seed's number in the low bits of its query's address. */
export const SEED_BITS: u32 = 7;

export function queryOf(seed: u32): Query {
  return changetype<Query>(seed & ~SEED_BITS);
}

export function setQuery(
  query: Query,
  number: i32,
  length: i32,
  freeStart: i32,
  freeEnd: i32,
  seedLength: i32,
  mostWork: u32,
): void {
  query.number = number;
  query.length = length;
  query.freeStart = freeStart;
  query.freeEnd = freeEnd;
  query.seedLength = seedLength;
  query.mostWork = mostWork;
  query.seedCount = 0;
}

/** Returns the seed as an entry names it. */
export function addSeed(query: Query, start: i32, mismatches: i32): u32 {
  const seed = query.seed(query.seedCount);
  seed.start = start;
  seed.mismatches = mismatches;
  return changetype<u32>(query) + query.seedCount++;
}

/** The bits of the chunk at `at` that lie from `start` up to `end`. */
function bitsWithin(at: i32, start: i32, end: i32): u32 {
  return ((1 << min(end - at, CHUNK)) - 1) & (-1 << max(start - at, 0));
}

function mismatchesIn(query: Query, text: usize, start: i32, end: i32): i32 {
  let count = 0;
  for (let at = start & -CHUNK; at < end; at += CHUNK) {
    count += popcnt(query.mismatchBits(text, at) & bitsWithin(at, start, end));
  }
  return count;
}

/**
 * Whether a place with few enough mismatches is a hit, and this seed's to report. Of the seeds that
 * lead to a hit, that is the first which is within its own mismatches.
 */
export function isOwnHit(query: Query, seedNumber: i32, text: usize): bool {
  for (let number = 0; number <= seedNumber; number++) {
    const seed = query.seed(number);
    const count = mismatchesIn(query, text, seed.start, seed.start + query.seedLength);
    const isWithin = count <= seed.mismatches;
    if (number == seedNumber ? !isWithin : isWithin) return false;
  }
  const length = query.length;
  if (mismatchesIn(query, text, 0, query.freeStart) > 0) return false;
  if (mismatchesIn(query, text, query.freeEnd, length) > 0) return false;
  for (let at = 0; at < length; at += CHUNK) {
    const terminators = i8x16.bitmask(i8x16.eq(v128.load(text + at), i8x16.splat(0)));
    if (terminators & bitsWithin(at, 0, length)) return false;
  }
  return true;
}
