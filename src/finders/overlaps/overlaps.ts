/** The string graph (Myers, 2005): a pass for the contained reads, then one for the overlaps. */
import { checkWhole } from '../../../core/checks.js';
import type { Paced } from '../../../core/paced.js';
import { runFinder, type Context } from '../../scan/context.js';
import { IntervalScan, Target } from '../../scan/intervals.js';
import type { FinderOptions } from '../../scan/options.js';
import type { IndexReader } from '../../store/index-reader.js';
import { ContainedReads } from './contained.js';
import { findLinks, type Link } from './links.js';

export interface OverlapOptions extends FinderOptions {
  minLength: number;
  /** Keeps every read and every overlap: contained reads and transitive overlaps too. */
  all?: boolean;
}

/** A read that is in the graph. */
export interface Segment {
  type: 'segment';
  /** With both strands, the forward sequence. */
  sequence: number;
  length: number;
}

/** The graph of exact suffix-prefix overlaps: its segments in input order, then its links. */
export function findOverlaps(
  index: IndexReader,
  options: OverlapOptions,
): AsyncGenerator<Segment | Link, void> {
  return runFinder(index, options, segmentsAndLinks);
}

export function* segmentsAndLinks(
  context: Context,
  options: OverlapOptions,
): Paced<Segment | Link> {
  const graph = new StringGraph(context, options);
  yield* graph.dropContained();
  yield* graph.segments();
  yield* graph.links();
}

/** `dropContained` must run first. */
export class StringGraph {
  private readonly scan: IntervalScan;
  private readonly contained?: ContainedReads;

  constructor(
    private readonly context: Context,
    { minLength, all }: OverlapOptions,
  ) {
    checkWhole('minLength', minLength, 1);
    context.requireSymmetry();
    this.scan = new IntervalScan(context, { target: Target.Sequences, minLength });
    if (!all) this.contained = new ContainedReads(context);
    context.rows.expectPasses(all ? 1 : 2);
  }

  *dropContained(): Paced<never> {
    if (this.contained) yield* this.contained.find(this.scan);
  }

  *segments(): Paced<Segment> {
    const { sequences } = this.context;
    for (let sequence = 0; sequence < sequences.count; sequence += sequences.strands) {
      if (this.context.tick()) yield;
      if (this.contained?.has(sequence)) continue;
      yield { type: 'segment', sequence, length: sequences.remaining(sequence, 0) };
    }
  }

  links(): Paced<Link> {
    return findLinks(this.context, this.scan, this.contained);
  }
}
