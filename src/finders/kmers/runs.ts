/**
 * What `mask` and `mappability` share. Each row gets a value from the occurrences of its k-mer, the
 * values go back into the order of the text, and equal neighbours there become runs.
 */
import type { Kernel } from '../../../core/runtime/kernel.js';
import { EgsaError } from '../../../core/errors.js';
import { countOf } from '../../../core/figures.js';
import { Characters } from '../../print/characters.js';
import { FileWindow, asBuffer } from '../../extract/file-window.js';
import type { SequenceCursor } from '../../store/sequence-cursor.js';
import type { GesaIndex } from '../../search/open-index.js';
import { countSymbols, guessAlphabet } from '../../store/alphabet.js';
import type { Manifest } from '../../store/manifest.js';
import { Store } from '../../store/store.js';
import type { FinderOptions } from '../intervals/options.js';
import { requireSymmetry } from '../intervals/sequences.js';
import { matchableBytes } from '../intervals/wildcards.js';
import type { OrderTuning } from '../text-order/passes.js';
import { TextOrder } from '../text-order/text-order.js';
import { Intervals, type Question } from './intervals.js';
import { MAX_COUNT, RUN_FIELDS, Run } from './kernels/constants.js';

/** The runs that have been found, and the positions in them. */
export interface RunCounts {
  runs: number;
  positions: number;
}

/** A search for runs, as the commands and the tests start it. */
export interface RunSearch {
  index: GesaIndex;
  options: FinderOptions;
  question: Question;
  counts?: RunCounts;
  tuning?: OrderTuning;
}

/** Gives what `convert` makes of a finder, and then closes that. */
export async function* withRuns<Result>(
  search: RunSearch,
  convert: (finder: RunFinder) => AsyncIterable<Result>,
): AsyncGenerator<Result, void> {
  search.options.signal?.throwIfAborted();
  const store = new Store(search.index.folder);
  try {
    yield* convert(new RunFinder(store, search));
  } finally {
    store.close();
  }
}

/** What `resultOf` makes of each run, from its offsets in its sequence. */
export function resultsOf<Result>(
  search: RunSearch,
  resultOf: (sequence: number, start: number, end: number, value: number) => Result,
): AsyncGenerator<Result, void> {
  return withRuns(search, async function* (finder) {
    for await (const batch of finder.runs()) {
      for (const runs of batch) {
        const { sequence, start: origin } = finder.cursor;
        for (let at = 0; at < runs.length; at += RUN_FIELDS) {
          const [start, end] = [runs[at + Run.Start] - origin, runs[at + Run.End] - origin];
          yield resultOf(sequence, start, end, runs[at + Run.Value]);
        }
      }
    }
  });
}

export class RunFinder {
  readonly order: TextOrder;
  readonly kernel: Kernel<'kmers'>;
  /** The sequence of the runs that were given last. */
  readonly cursor: SequenceCursor;
  private readonly list: Float64Array;
  private readonly text: FileWindow;
  private readonly address: number;
  private readonly characters: Characters | undefined;

  constructor(
    readonly store: Store,
    private readonly search: RunSearch,
  ) {
    const { options, question, tuning = {} } = search;
    const isMask = question.minCount !== undefined;
    requireSymmetry(store);
    const order = (this.order = new TextOrder(store, options, tuning));
    this.kernel = order.load('kmers');
    this.cursor = store.sequences.walk();
    const { buffer, byteOffset } = order.arena.take(8 * RUN_FIELDS * order.pieceValues);
    this.list = new Float64Array(buffer, byteOffset, RUN_FIELDS * order.pieceValues);
    this.text = new FileWindow(
      store.file('text'),
      asBuffer(order.arena.take(4 * order.pieceValues)),
    );
    const matchable = order.arena.copy(matchableBytes(store.manifest, options));
    const reach = isMask ? question.k - 1 : 0;
    this.address = this.kernel.createRuns(matchable.byteOffset, question.k, reach);
    this.characters = isMask ? Characters.of(store) : undefined;
    if (hasMixedCase(store.manifest, options)) {
      options.onWarning?.(
        'the index has both cases, and a and A do not match; if they should, build it without --keep-case',
      );
    }
  }

  /**
   * The runs in the order of the text, a few of one forward sequence at a time. They are in the
   * kernel's memory, until the next are asked for.
   */
  async *runs(): AsyncGenerator<Iterable<Float64Array>, void> {
    const { order, kernel, address, list } = this;
    const { question, options } = this.search;
    const { longestSequence } = this.store.manifest;
    if (question.k > longestSequence) {
      const longest = countOf(longestSequence, 'symbol');
      options.onWarning?.(`no sequence has ${question.k} symbols: the longest has ${longest}`);
      return;
    }
    // The first k-mer's symbols are the last ones of positions before the text.
    const unused = order.values.subarray(0, order.pieceValues);
    for (let position = 1 - question.k; position < 0; position += unused.length) {
      this.clearUnmatchable(position, unused.subarray(0, -position));
    }
    for await (const { position, values } of order.pieces(new Intervals(order, kernel, question))) {
      this.clearUnmatchable(position, values);
      const { byteOffset, length } = values;
      yield this.bySequence(
        kernel.listRuns(address, byteOffset, length, position, list.byteOffset),
      );
    }
    yield this.bySequence(kernel.endRun(address, list.byteOffset));
  }

  private clearUnmatchable(position: number, { byteOffset, length }: Uint32Array): void {
    const { text } = this;
    const symbols = text.bytes.byteOffset + text.at(position + this.search.question.k - 1, length);
    this.kernel.clearUnmatchable(this.address, byteOffset, symbols, length, position);
  }

  private *bySequence(runCount: number): Generator<Float64Array, void> {
    const { list, cursor } = this;
    const { counts } = this.search;
    const end = this.characters ? this.trim(this.characters, runCount) : RUN_FIELDS * runCount;
    for (let first = 0, at = 0; at < end; first = at) {
      cursor.advanceTo(list[at + Run.Start]);
      let [positions, largest] = [0, 0];
      for (; at < end && list[at + Run.End] <= cursor.end; at += RUN_FIELDS) {
        positions += list[at + Run.End] - list[at + Run.Start];
        largest = Math.max(largest, list[at + Run.Value]);
      }
      if (at === first)
        throw this.store.damaged('text', `sequence ${cursor.sequence} has no terminator`);
      if (cursor.isReverse) continue;
      if (largest === MAX_COUNT) {
        throw new EgsaError('limit', 'a k-mer occurs 2^32 - 1 times or more; give a larger -k');
      }
      if (counts) counts.runs += (at - first) / RUN_FIELDS;
      if (counts) counts.positions += positions;
      yield list.subarray(first, at);
    }
  }

  /** Narrows the runs to whole characters, and drops those that have none. Returns the list's new length. */
  private trim(characters: Characters, runCount: number): number {
    const { list } = this;
    let length = 0;
    for (let at = 0; at < RUN_FIELDS * runCount; at += RUN_FIELDS) {
      const [start, end] = characters.trim(list[at + Run.Start], list[at + Run.End]);
      list[length + Run.Start] = start;
      list[length + Run.End] = end;
      if (start < end) length += RUN_FIELDS;
    }
    return length;
  }
}

/** In DNA or protein, lower case is usually an earlier mask and not another symbol. */
function hasMixedCase(manifest: Manifest, { alphabet }: FinderOptions): boolean {
  const has = (symbols: RegExp): boolean => countSymbols(manifest.symbolCounts, symbols) > 0;
  const isText = (alphabet ?? guessAlphabet(manifest).kind) === 'text';
  return !isText && has(/[a-z]/) && has(/[A-Z]/);
}
