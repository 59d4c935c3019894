/** The loops of `duplicate-names.ts`: hashing names, dealing hashes to buckets, and a hash set. */
import { BUCKET_BITS, BUCKET_WORDS, HashStop } from './constants';

const ONES: u64 = 0x0101010101010101;
const LINE_FEEDS: u64 = ONES * 10;

/** Where the hashing stands. All of it outlives a piece of the names. */
@unmanaged
class Hasher {
  /** Of the name being read, so far; 0 before its first byte. */
  partial: u64;
  nameCount: u64;
  at: usize;
}

function mix(hash: u64, word: u64): u64 {
  const product = (hash ^ word) * 0x9e3779b97f4a7c15;
  const folded = (product ^ (product >> 32)) * 0xd6e8feb86659fd93;
  return folded ^ (folded >> 29);
}

/**
 * Hashes the names from `at`, a word at a time while one fits before `end`. It passes over empty
 * names, and over those whose number has a bit of `skipMask`. With `buckets` it adds each hash to
 * its bucket, whose first word counts them, and returns the number of a bucket that fills up.
 * Without, it stops after each name whose hash is at `sought`.
 */
export function hashNames(
  hasher: Hasher,
  at: usize,
  end: usize,
  skipMask: u32,
  buckets: usize,
  sought: usize,
): i32 {
  let partial = hasher.partial;
  let nameCount = hasher.nameCount;
  let stop: i32 = HashStop.PieceEnd;
  while (at + 8 <= end) {
    const word = load<u64>(at);
    const differences = word ^ LINE_FEEDS;
    const lineFeeds = (differences - ONES) & ~differences & (ONES << 7);
    if (lineFeeds == 0) {
      partial = inline.always(mix(partial, word));
      at += 8;
      continue;
    }
    const bitCount = ctz(lineFeeds) - 7;
    at += <usize>(bitCount >> 3) + 1;
    const hash = inline.always(mix(partial, word & (((<u64>1) << bitCount) - 1)));
    partial = 0;
    if ((nameCount++ & skipMask) != 0 || hash == 0) continue;
    if (buckets == 0) {
      if (hash != load<u64>(sought)) continue;
      stop = HashStop.Found;
      break;
    }
    const number = <i32>(hash >> (64 - BUCKET_BITS));
    const bucket = buckets + number * BUCKET_WORDS * 8;
    const count = load<u32>(bucket) + 1;
    store<u32>(bucket, count);
    store<u64>(bucket + count * 8, hash);
    if (count == <u32>BUCKET_WORDS - 1) {
      stop = number;
      break;
    }
  }
  hasher.partial = partial;
  hasher.nameCount = nameCount;
  hasher.at = at;
  return stop;
}

export function stoppedAt(hasher: Hasher): usize {
  return hasher.at;
}

export function namesRead(hasher: Hasher): f64 {
  return <f64>hasher.nameCount;
}

/**
 * Adds to a set, by linear probing, those hashes from `at` that belong to one pass of
 * `passMask + 1`. Returns the address of the first that is there already, or else `end`.
 */
export function addHashes(
  at: usize,
  end: usize,
  slots: usize,
  slotMask: u32,
  pass: u32,
  passMask: u32,
): usize {
  for (; at < end; at += 8) {
    const hash = load<u64>(at);
    if (((<u32>(hash >> 32)) & passMask) != pass) continue;
    let slot = (<u32>hash) & slotMask;
    for (let held: u64; (held = load<u64>(slots + slot * 8)) != 0; slot = (slot + 1) & slotMask) {
      if (held == hash) return at;
    }
    store<u64>(slots + slot * 8, hash);
  }
  return end;
}
