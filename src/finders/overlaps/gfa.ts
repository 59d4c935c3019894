/** The string graph as GFA 1. */
import type { Paced } from '../../../core/paced.js';
import { CHUNK_BYTES, inChunks } from '../../print/chunks.js';
import { runFinder, type Context } from '../../scan/context.js';
import { countSymbols } from '../../store/alphabet.js';
import type { IndexReader } from '../../store/index-reader.js';
import type { Store } from '../../store/store.js';
import type { Window } from '../../store/records/window.js';
import { escapeName, findNameFault, nameOf } from './names.js';
import { StringGraph, type OverlapOptions, type Segment } from './overlaps.js';

const NOT_A_GFA_SYMBOL = /[^A-Za-z=.]/;

/** What `gfaText` has written. */
export interface GraphCounts {
  segments: number;
  links: number;
}

/**
 * The graph of `findOverlaps` as the text of a GFA 1 file, in chunks. If the reads' names are not
 * unique or not valid in GFA, segments are numbered instead, with a warning.
 */
export function overlapsAsGfa(
  index: IndexReader,
  options: OverlapOptions,
): AsyncGenerator<string, void> {
  return runFinder(index, options, gfaText);
}

/** Chunks with a character per byte. `counts` follows what has been written. */
export function gfaText(
  context: Context,
  options: OverlapOptions,
  counts: GraphCounts = { segments: 0, links: 0 },
): Paced<string> {
  const graph = new StringGraph(context, options);
  return inChunks(pieces(context, graph, new SymbolReader(context.store), counts));
}

function* pieces(
  context: Context,
  graph: StringGraph,
  symbols: SymbolReader,
  counts: GraphCounts,
): Paced<string> {
  yield* graph.dropContained();
  const fault = yield* findNameFault(context, graph.segments());
  if (fault) context.warn(`${fault}, so segments are numbered, with their names in nm:Z: tags`);
  const idOf = (sequence: number): string | number =>
    fault ? context.sequences.inputOf(sequence) : nameOf(context, sequence);

  yield 'H\tVN:Z:1.0\n';
  for (const segment of graph.segments()) {
    if (!segment) continue;
    yield `S\t${idOf(segment.sequence)}\t`;
    yield* symbols.of(segment);
    const tag = fault ? `\tnm:Z:${escapeName(nameOf(context, segment.sequence))}` : '';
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

/** Reads the segments' symbols, in order, through a window on the text. */
class SymbolReader {
  private readonly window: Window;
  private readonly hasOtherSymbols: boolean;

  constructor(private readonly store: Store) {
    this.window = store.text.window(new Uint8Array(CHUNK_BYTES));
    this.hasOtherSymbols = countSymbols(store.manifest.symbolCounts, NOT_A_GFA_SYMBOL) > 0;
  }

  /** `*`, GFA's "not given", for a read that is empty or has a symbol that GFA does not allow. */
  of(segment: Segment): Iterable<string> {
    if (segment.length === 0) return ['*'];
    if (this.hasOtherSymbols) {
      for (const piece of this.read(segment)) if (NOT_A_GFA_SYMBOL.test(piece)) return ['*'];
    }
    return this.read(segment);
  }

  private *read({ sequence, length }: Segment): Generator<string> {
    const start = this.store.sequences.start(sequence);
    for (let done = 0; done < length; done += CHUNK_BYTES) {
      const count = Math.min(CHUNK_BYTES, length - done);
      const at = this.window.at(start + done, count);
      yield this.window.bytes.toString('latin1', at, at + count);
    }
  }
}
