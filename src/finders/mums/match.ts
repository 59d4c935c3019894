/** The maximal unique match that a scan stands at. It can be in more genomes than memory holds. */
import type { Paced } from '../../../core/paced.js';
import type { SortedList } from '../../../core/spill/sorted-list.js';
import type { Context } from '../../scan/context.js';
import type { Genomes } from '../../scan/genomes.js';
import { Field, type Finding } from '../../scan/intervals.js';
import type { Occurrence, Strand } from '../../store/sequences.js';

const [SEQUENCE, START, IS_REVERSE] = [0, 1, 2];

/** Its occurrences are numbered from 0 in input order. */
export class Match {
  length = 0;
  private readonly places: SortedList;

  constructor(
    private readonly context: Context,
    private readonly genomes: Genomes,
  ) {
    this.places = context.workspace.sortedList(3, genomes.count);
  }

  /** Becomes the match of an interval. */
  *load(finding: Finding): Paced<never> {
    const { rows, sequences } = this.context;
    this.length = finding[Field.Lcp];
    this.places.clear();
    for (let row = finding[Field.FirstRow]; row < finding[Field.EndRow]; row++) {
      const { sequence, offset } = rows.get(row);
      const place = sequences.onForwardStrand(sequence, offset, this.length);
      this.places.add(place.sequence, place.start, Number(place.strand === '-'));
      if (this.context.tick()) yield;
    }
    yield* this.places.sort();
  }

  /** The genomes that have it. */
  get count(): number {
    return this.places.count;
  }

  genome(at: number): number {
    return this.genomes.of(this.sequence(at));
  }

  sequence(at: number): number {
    return this.places.get(at, SEQUENCE);
  }

  start(at: number): number {
    return this.places.get(at, START);
  }

  /** Its start if the genome's sequences were joined. */
  position(at: number): number {
    return this.genomes.offsetOf(this.genome(at), this.sequence(at)) + this.start(at);
  }

  strand(at: number): Strand {
    return this.places.get(at, IS_REVERSE) ? '-' : '+';
  }

  occurrence(at: number): Occurrence {
    const start = this.start(at);
    const [sequence, strand] = [this.sequence(at), this.strand(at)];
    return { sequence, start, end: start + this.length, strand };
  }
}
