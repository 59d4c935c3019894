/** Finds a sequence by its name. An index stores no table for that, so one is made in memory. */
import { bitsFor } from '../../core/rows.js';
import type { ByteRange } from './sequence-cursor.js';
import type { Sequences } from './sequences.js';

/** With a bucket and a link of 4 bytes for each, the table takes at most 16 MiB. */
const MAX_NAMES = 2 ** 21;

/** FNV-1a, with its high bits folded into the low ones. */
export function hashName({ bytes, start, end }: ByteRange): number {
  let hash = 0x811c9dc5;
  for (let at = start; at < end; at++) hash = Math.imul(hash ^ bytes[at], 0x01000193);
  return hash ^ (hash >>> 15);
}

/** A chained hash table of the first input sequences. Any further ones are searched in order. */
export class NameIndex {
  /** Each holds a number in the input plus 1, or 0 at a chain's end. Chains are in input order. */
  private readonly buckets: Uint32Array;
  private readonly links: Uint32Array;

  /** It reads the names that it holds. Tests lower `maxNames`. */
  constructor(
    private readonly sequences: Sequences,
    maxNames = MAX_NAMES,
  ) {
    const count = Math.min(sequences.inputCount, maxNames);
    const buckets = (this.buckets = new Uint32Array(2 ** bitsFor(count - 1)));
    const links = (this.links = new Uint32Array(count));
    const cursor = sequences.walk();
    // A link holds its name's bucket until the chains are made, from their ends.
    for (let input = 0; input < count && cursor.nextForward(); input++) {
      links[input] = this.bucketOf(cursor.name());
    }
    for (let input = count - 1; input >= 0; input--) {
      const bucket = links[input];
      links[input] = buckets[bucket];
      buckets[bucket] = input + 1;
    }
  }

  /** The first sequence of that name, which is never a reverse complement. */
  find(name: Buffer): number | undefined {
    const { sequences, buckets, links } = this;
    const bucket = this.bucketOf({ bytes: name, start: 0, end: name.length });
    for (let link = buckets[bucket]; link > 0; link = links[link - 1]) {
      const sequence = (link - 1) * sequences.strands;
      if (sequences.name(sequence).equals(name)) return sequence;
    }
    if (links.length === sequences.inputCount) return undefined;
    for (const cursor = sequences.walk(links.length * sequences.strands); cursor.nextForward();) {
      if (isEqual(cursor.name(), name)) return cursor.sequence;
    }
    return undefined;
  }

  private bucketOf(name: ByteRange): number {
    return hashName(name) & (this.buckets.length - 1);
  }
}

/** From the end, where the names of reads differ. */
function isEqual({ bytes, start, end }: ByteRange, name: Buffer): boolean {
  if (end - start !== name.length) return false;
  let at = name.length;
  while (at > 0 && bytes[start + at - 1] === name[at - 1]) at--;
  return at === 0;
}
