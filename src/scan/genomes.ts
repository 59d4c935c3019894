/** A *genome* is an input sequence, or an input file. Either way it has both strands of its sequences. */
import { countOf } from '../../core/figures.js';
import type { Source } from '../store/manifest.js';
import type { Sequences } from '../store/sequences.js';
import type { Store } from '../store/store.js';

export class Genomes {
  readonly count: number;
  private readonly sources: readonly Source[];
  private readonly sequences: Sequences;

  constructor(
    { manifest, sequences }: Store,
    readonly areFiles: boolean,
  ) {
    this.sources = manifest.sources;
    this.sequences = sequences;
    this.count = areFiles ? this.sources.length : sequences.inputCount;
  }

  /** "3 files", "1 sequence". */
  describe(): string {
    return countOf(this.count, this.areFiles ? 'file' : 'sequence');
  }

  /** The genome that a sequence of the index belongs to. */
  of(sequence: number): number {
    return this.areFiles ? this.sequences.sourceOf(sequence) : this.sequences.inputOf(sequence);
  }

  /** Its sequences are those from this one up to the next genome's first. `count` gives the end. */
  firstSequence(genome: number): number {
    const { strands, inputCount } = this.sequences;
    if (genome === this.count) return strands * inputCount;
    return this.areFiles ? this.sources[genome].firstSequence : strands * genome;
  }

  /** The symbols of a genome's forward strand before one of its forward sequences. */
  offsetOf(genome: number, sequence: number): number {
    const { sequences } = this;
    const first = this.firstSequence(genome);
    const terminators = sequence - first;
    return (sequences.start(sequence) - sequences.start(first) - terminators) / sequences.strands;
  }

  /** The symbols of its forward strand. */
  length(genome: number): number {
    return this.offsetOf(genome, this.firstSequence(genome + 1));
  }
}
