/**
 * The text as a search sees it. Where the index has one strand and both are wanted, its reverse
 * complement follows it. Where it has both and one is wanted, its reverse sequences are blank.
 */
import type { Genomes } from '../scan/genomes.js';
import type { Place } from '../store/sequences.js';
import type { Store } from '../store/store.js';
import type { Text } from '../store/text.js';
import type { Rules } from './options.js';

/** Fills `target` from a position of a text on, with zeros where that has no symbols. */
export function readPadded(text: Text, position: number, target: Uint8Array): void {
  const first = Math.min(target.length, Math.max(0, -position));
  const end = Math.max(first, Math.min(target.length, text.length - position));
  target.fill(0, 0, first).fill(0, end);
  if (end > first) text.read(position + first, end - first, target, first);
}

export class SearchedText {
  readonly length: number;
  /** Where the stored text ends. */
  private readonly middle: number;
  private readonly isBlanked: boolean;

  constructor(
    private readonly store: Store,
    { isBothStrands }: Rules,
  ) {
    const { bothStrands } = store.manifest;
    this.middle = store.text.length;
    this.length = isBothStrands && !bothStrands ? 2 * this.middle : this.middle;
    this.isBlanked = bothStrands && !isBothStrands;
  }

  /** The stored text alone. */
  readStored(position: number, target: Uint8Array): void {
    readPadded(this.store.text, position, target);
    if (this.isBlanked) this.blank(position, target);
  }

  /** `mirror` turns symbols into their reverse complement. */
  read(position: number, target: Uint8Array, mirror: (symbols: Uint8Array) => void): void {
    const { middle } = this;
    if (this.length === middle) return this.readStored(position, target);
    const storedCount = Math.min(target.length, Math.max(0, middle - position));
    const mirrored = target.subarray(storedCount);
    this.readStored(position, target.subarray(0, storedCount));
    this.readStored(2 * middle - position - target.length, mirrored);
    mirror(mirrored);
  }

  /** The position in the stored text of the symbol that stands at a position of this one. */
  stored(position: number): number {
    return position < this.middle ? position : 2 * this.middle - 1 - position;
  }

  /** Where this text leaves the genome that it is in at a position. */
  genomeEnd(genomes: Genomes, position: number): number {
    const { sequences } = this.store;
    const genome = genomes.of(sequences.at(this.stored(position)));
    if (position < this.middle) return sequences.start(genomes.firstSequence(genome + 1));
    return 2 * this.middle - sequences.start(genomes.firstSequence(genome));
  }

  /** Where `length` symbols of this text lie on the forward strand. */
  place(position: number, length: number): Place {
    const { sequences } = this.store;
    const isMirrored = position >= this.middle;
    const first = isMirrored ? this.stored(position + length - 1) : position;
    const sequence = sequences.at(first);
    const start = first - sequences.start(sequence);
    if (isMirrored) return { sequence, start, strand: '-' };
    return sequences.onForwardStrand(sequence, start, length);
  }

  private blank(position: number, target: Uint8Array): void {
    const { sequences } = this.store;
    const firstReverse = (sequence: number): number => sequence + 1 - (sequence % 2);
    let sequence = firstReverse(sequences.at(Math.max(0, position)));
    for (; sequence < sequences.count; sequence += 2) {
      const from = sequences.start(sequence) - position;
      if (from >= target.length) return;
      target.fill(0, Math.max(0, from), sequences.start(sequence + 1) - position);
    }
  }
}
