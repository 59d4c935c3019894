/**
 * A k-mer starts with one more *seed* than it may have mismatches, end to end. So a place where a seed occurs
 * belongs to up to three k-mers: one has it as its first seed, one as its second and one as its third. A *record*
 * serves them all. It is a varint with the seed's position above four flags, and then the *flanks*: the packed
 * symbols from the start of the earliest of those k-mers to the end of the latest.
 */
import { create, createSlots } from '../../../../core/kernels/memory';
import { Slots } from '../../../../core/kernels/slots';
import { Stream } from '../../../../core/kernels/streams';
import { MAX_MISMATCHES } from './constants';
import { joinWords, putPlanes, readPlanes, wordsFor } from './planes';

/** Flag s says that the k-mer with this as its seed s lies within a sequence and has no wildcard. */
export const IS_FORWARD: u32 = 1 << (MAX_MISMATCHES + 1);
export const FLAG_BITS = MAX_MISMATCHES + 2;

/** The record at hand. */
@unmanaged
export class Flanks {
  k: i32;
  planeCount: i32;
  seedLength: i32;
  seedCount: i32;
  /** The symbols before the seed, and those of the whole record. */
  lead: i32;
  length: i32;
  header: u64;
  words: Slots<u64>;
  /** What `extract` has left. */
  kmer: Slots<u64>;

  /** Reads the next record of a stream that has one. */
  @inline read(stream: Stream): void {
    this.header = stream.takeVarint();
    readPlanes(stream, this.words, this.planeCount, this.length);
  }

  @inline write(stream: Stream): void {
    stream.putVarint(this.header);
    putPlanes(stream, this.words, this.planeCount, this.length);
  }

  @inline hasKmer(seed: i32): bool {
    return (((<u32>this.header) >> seed) & 1) != 0;
  }

  @inline positionOf(seed: i32): u64 {
    return (this.header >> FLAG_BITS) - <u64>(seed * this.seedLength);
  }

  /** The planes of the k-mer that has this as its seed number `seed`. Its bits past k are 0. */
  @inline extract(seed: i32): Slots<u64> {
    const kmer = this.kmer;
    const wordCount = wordsFor(this.k);
    const start = this.lead - seed * this.seedLength;
    const lastMask = u64.MAX_VALUE >> -this.k;
    let source = this.words.from(start >> 6);
    for (let plane = 0, at = 0; plane < this.planeCount; plane++) {
      for (let word = 0; word < wordCount; word++) {
        const mask = select<u64>(lastMask, u64.MAX_VALUE, word == wordCount - 1);
        kmer[at++] = joinWords(source[word], source[word + 1], start & 63) & mask;
      }
      source = source.from(wordsFor(this.length));
    }
    return kmer;
  }
}

export function createFlanks(k: i32, planeCount: i32, seedLength: i32, seedCount: i32): Flanks {
  const flanks = create<Flanks>();
  flanks.k = k;
  flanks.planeCount = planeCount;
  flanks.seedLength = seedLength;
  flanks.seedCount = seedCount;
  flanks.lead = (seedCount - 1) * seedLength;
  flanks.length = flanks.lead + k;
  flanks.words = createSlots<u64>(planeCount * wordsFor(flanks.length) + 1);
  flanks.kmer = createSlots<u64>(planeCount * wordsFor(k));
  return flanks;
}

/**
 * Turns the values of consecutive positions, 1 where the seed is repeated, into the flags of their records; 0 for
 * no record. `symbols` are the flanks of them all, and `clean` has room for as many numbers. `strand` is
 * `IS_FORWARD` or 0 for the first, and each terminator flips its bits of `flip`. Returns it for the next position.
 */
export function flagSeeds(
  flanks: Flanks,
  values: Slots<u32>,
  count: i32,
  symbols: Slots<u8>,
  matchable: Slots<u8>,
  clean: Slots<i32>,
  strand: u32,
  flip: u32,
): u32 {
  const k = flanks.k;
  const lead = flanks.lead;
  const seedLength = flanks.seedLength;
  const seedCount = flanks.seedCount;
  for (let at = count + flanks.length - 1, length = 0; at >= 0; at--) {
    length = select(length + 1, 0, matchable[symbols[at]] != 0);
    clean[at] = length;
  }
  for (let at = 0; at < count; at++) {
    let flags: u32 = 0;
    for (let seed = 0; seed < seedCount; seed++) {
      flags |= u32(clean[at + lead - seed * seedLength] >= k) << seed;
    }
    values[at] = select<u32>(flags | strand, 0, flags * values[at] != 0);
    if (symbols[at + lead] == 0) strand ^= flip;
  }
  return strand;
}
