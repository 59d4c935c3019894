/** The string graph as GFA 1. */
import type { GesaIndex } from '../../search/open-index.js';
import type { Tuning } from '../intervals/options.js';
import { runFinder, type Context, type Steps } from '../intervals/driver.js';
import { Names, escapeName } from './names.js';
import { StringGraph, type OverlapOptions, type Segment } from './overlaps.js';

const CHUNK_BYTES = 1 << 16;
const NOT_A_GFA_SYMBOL = /[^A-Za-z=.]/;

/** What `gfaChunks` has written. */
export interface GraphCounts {
  segments: number;
  links: number;
}

/**
 * The graph of `findOverlaps` as the text of a GFA 1 file, in chunks. If the reads' names are not
 * unique or not valid in GFA, segments are numbered instead, with a warning.
 */
export function overlapsAsGfa(
  index: GesaIndex,
  options: OverlapOptions,
): AsyncGenerator<string, void> {
  return gfaChunks(index, options, { segments: 0, links: 0 });
}

export function gfaChunks(
  index: GesaIndex,
  options: OverlapOptions,
  counts: GraphCounts,
  tuning: Tuning = {},
): AsyncGenerator<string, void> {
  return runFinder(index, options, tuning, (context) => {
    const graph = new StringGraph(context, options);
    const symbols = new SymbolReader(context, NOT_A_GFA_SYMBOL.test(index.info.alphabet));
    return inChunks(pieces(context, graph, symbols, options, counts));
  });
}

function* pieces(
  context: Context,
  graph: StringGraph,
  symbols: SymbolReader,
  { onWarning }: OverlapOptions,
  counts: GraphCounts,
): Steps<string> {
  yield* graph.dropContained();
  const names = new Names(context);
  const fault = yield* names.findFault(graph.segments());
  if (fault) onWarning?.(`${fault}, so segments are numbered, with their names in nm:Z: tags`);
  const idOf = (sequence: number): string | number =>
    fault ? context.sequences.inputOf(sequence) : names.of(sequence);

  yield 'H\tVN:Z:1.0\n';
  for (const segment of graph.segments()) {
    if (!segment) continue;
    yield `S\t${idOf(segment.sequence)}\t`;
    yield* symbols.of(segment);
    const tag = fault ? `\tnm:Z:${escapeName(names.of(segment.sequence))}` : '';
    yield `\tLN:i:${segment.length}${tag}\n`;
    counts.segments++;
  }
  for (const link of graph.links()) {
    if (link) counts.links++;
    yield (
      link &&
      `L\t${idOf(link.from)}\t${link.fromStrand}\t${idOf(link.to)}\t${link.toStrand}\t${link.length}M\n`
    );
  }
}

function* inChunks(pieces: Steps<string>): Steps<string> {
  let chunk = '';
  for (const piece of pieces) {
    if (piece === undefined) yield;
    else chunk += piece;
    if (chunk.length < CHUNK_BYTES) continue;
    yield chunk;
    yield;
    chunk = '';
  }
  if (chunk) yield chunk;
}

/** Reads the segments' symbols, in order, through a window on the text. */
class SymbolReader {
  private readonly window = Buffer.alloc(CHUNK_BYTES);
  private windowStart = 0;
  private windowEnd = 0;

  constructor(
    private readonly context: Context,
    private readonly hasOtherSymbols: boolean,
  ) {}

  /** `*`, GFA's "not given", for a read that is empty or has a symbol that GFA does not allow. */
  of(segment: Segment): Iterable<string> {
    if (segment.length === 0) return ['*'];
    if (this.hasOtherSymbols) {
      for (const piece of this.read(segment)) if (NOT_A_GFA_SYMBOL.test(piece)) return ['*'];
    }
    return this.read(segment);
  }

  private *read({ sequence, length }: Segment): Generator<string> {
    const { store, sequences } = this.context;
    const end = sequences.start(sequence) + length;
    for (let position = end - length; position < end; position = this.windowEnd) {
      if (position < this.windowStart || position >= this.windowEnd) {
        this.windowStart = position;
        this.windowEnd = Math.min(position + CHUNK_BYTES, store.manifest.rowCount);
        store.file('text').read(this.window, position, 0, this.windowEnd - position);
      }
      const stop = Math.min(end, this.windowEnd);
      yield this.window.toString('latin1', position - this.windowStart, stop - this.windowStart);
    }
  }
}
