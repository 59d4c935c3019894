/** The string graph (Myers, 2005): a pass for the contained reads, then one for the overlaps. */
import { checkWhole } from '../../../core/checks.js';
import type { GesaIndex } from '../../search/open-index.js';
import { Target } from '../intervals/kernels/constants.js';
import type { FinderOptions, Tuning } from '../intervals/options.js';
import { Scan } from '../intervals/scan.js';
import { runFinder, type Context, type Steps } from '../intervals/driver.js';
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
  index: GesaIndex,
  options: OverlapOptions,
): AsyncGenerator<Segment | Link, void> {
  return findOverlapsTuned(index, options, {});
}

export function findOverlapsTuned(
  index: GesaIndex,
  options: OverlapOptions,
  tuning: Tuning,
): AsyncGenerator<Segment | Link, void> {
  return runFinder(index, options, tuning, (context) => {
    const graph = new StringGraph(context, options);
    return (function* () {
      yield* graph.dropContained();
      yield* graph.segments();
      yield* graph.links();
    })();
  });
}

/** Takes 0.45 of the workspace. `dropContained` must run first. */
export class StringGraph {
  private readonly scan: Scan;
  private readonly contained?: ContainedReads;

  constructor(
    private readonly context: Context,
    { minLength, all }: OverlapOptions,
  ) {
    checkWhole('minLength', minLength, 1);
    context.sequences.requireSymmetry();
    this.scan = new Scan(context, { target: Target.Sequences });
    this.scan.minLength = minLength;
    if (!all) this.contained = new ContainedReads(context);
    context.passes = all ? 1 : 2;
  }

  *dropContained(): Steps<never> {
    if (this.contained) yield* this.contained.find(this.scan);
  }

  *segments(): Steps<Segment> {
    const { sequences, store } = this.context;
    for (let sequence = 0; sequence < store.manifest.sequenceCount; sequence += sequences.strands) {
      if (sequence % 16_384 === 0) yield;
      if (this.contained?.has(sequence)) continue;
      yield { type: 'segment', sequence, length: sequences.remaining(sequence, 0) };
    }
  }

  links(): Steps<Link> {
    return findLinks(this.context, this.scan, this.contained);
  }
}
