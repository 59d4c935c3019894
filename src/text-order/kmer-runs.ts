/**
 * From a value for the k-mer of each row to *runs*: stretches of the forward sequences, in input order,
 * whose positions have one value other than 0. A k-mer that holds a wildcard or a terminator is in none.
 */
import { EgsaError } from '../../core/errors.js';
import { flatMap, type Paced } from '../../core/paced.js';
import { loadKernel, type Kernel } from '../../core/runtime/kernel.js';
import { Characters } from '../print/characters.js';
import { RUN_FIELDS, Run, type LastColumn } from '../print/kernels/constants.js';
import { runLines } from '../print/run-lines.js';
import type { Context } from '../scan/context.js';
import { MAX_GROUP_SIZE } from '../scan/kernels/constants.js';
import { hasKmers, warnOfMixedCase } from '../scan/kmer-warnings.js';
import type { SequenceCursor } from '../store/sequence-cursor.js';
import type { Window } from '../store/records/window.js';
import { TextOrder, type Piece, type RowValues } from './text-order.js';

export interface KmerValues extends RowValues {
  k: number;
}

/** Values for the k-mers that come in the order of the text already. */
export interface OrderedValues {
  k: number;
  /** The most values in a piece. */
  pieceValues: number;
  pieces(): Paced<Piece>;
}

function ordered(context: Context, source: KmerValues): OrderedValues {
  const order = new TextOrder(context);
  return { k: source.k, pieceValues: order.pieceValues, pieces: () => order.pieces(source) };
}

export class KmerRuns {
  /** The runs so far, and the positions in them. */
  runCount = 0;
  positionCount = 0;
  /** The sequence of the runs that were given last. */
  private readonly cursor: SequenceCursor;
  private readonly source: OrderedValues;
  private readonly kernel: Kernel<'runs'>;
  private readonly list: Float64Array;
  private readonly text: Window;
  private readonly address: number;
  private readonly characters: Characters | undefined;

  /**
   * A run has the positions where its k-mers `start`, or all that they `cover`. Then runs that touch
   * are one, and none cuts a UTF-8 character.
   */
  constructor(
    private readonly context: Context,
    source: KmerValues | OrderedValues,
    extent: 'start' | 'cover',
  ) {
    const { store, workspace, wildcards } = context;
    this.source = 'pieces' in source ? source : ordered(context, source);
    this.kernel = loadKernel('runs', workspace.arena.region.memory, workspace.imports);
    this.cursor = store.sequences.walk();
    this.list = workspace.takeNumbers(RUN_FIELDS * this.source.pieceValues);
    this.text = store.text.window(workspace.take(4 * this.source.pieceValues));
    const reach = extent === 'cover' ? source.k - 1 : 0;
    this.address = this.kernel.createRuns(wildcards.matchable.byteOffset, source.k, reach);
    this.characters = extent === 'cover' ? Characters.of(store) : undefined;
    warnOfMixedCase(context);
  }

  /** What `resultOf` makes of each run, from its offsets in its sequence. */
  results<Result>(
    resultOf: (sequence: number, start: number, end: number, value: number) => Result,
  ): Paced<Result> {
    const { cursor } = this;
    return flatMap(this.lists(), function* (runs) {
      const { sequence, start: origin } = cursor;
      for (let at = 0; at < runs.length; at += RUN_FIELDS) {
        const [start, end] = [runs[at + Run.Start] - origin, runs[at + Run.End] - origin];
        yield resultOf(sequence, start, end, runs[at + Run.Value]);
      }
    });
  }

  /** The runs as the text of a BED or bedGraph file. Each chunk is valid until the next is asked for. */
  lines(lastColumn: LastColumn): Paced<Buffer> {
    const { context } = this;
    const onWarning = (message: string): void => context.warn(message);
    return runLines(this.lists(), this.cursor, context.workspace.arena, { lastColumn, onWarning });
  }

  /** A few runs of one sequence at a time, as fields of `Run`. They are valid until the next are asked for. */
  *lists(): Paced<Float64Array> {
    const { kernel, address, list, source, context } = this;
    if (!hasKmers(context, source.k)) return;
    // The first k-mer's symbols are the last ones of positions before the text.
    const unused = context.workspace.takeWords(source.pieceValues);
    for (let position = 1 - source.k; position < 0; position += unused.length) {
      this.clearUnmatchable(position, unused.subarray(0, -position));
    }
    yield* flatMap(source.pieces(), ({ position, values }) => {
      this.clearUnmatchable(position, values);
      const { byteOffset, length } = values;
      return this.bySequence(
        kernel.listRuns(address, byteOffset, length, position, list.byteOffset),
      );
    });
    yield* this.bySequence(kernel.endRun(address, list.byteOffset));
  }

  private clearUnmatchable(position: number, { byteOffset, length }: Uint32Array): void {
    const { text } = this;
    const symbols = text.bytes.byteOffset + text.at(position + this.source.k - 1, length);
    this.kernel.clearUnmatchable(this.address, byteOffset, symbols, length, position);
  }

  private *bySequence(runCount: number): Generator<Float64Array, void> {
    const { list, cursor } = this;
    const end = this.characters ? this.trim(this.characters, runCount) : RUN_FIELDS * runCount;
    for (let first = 0, at = 0; at < end; first = at) {
      cursor.advanceTo(list[at + Run.Start]);
      let [positions, largest] = [0, 0];
      for (; at < end && list[at + Run.End] <= cursor.end; at += RUN_FIELDS) {
        positions += list[at + Run.End] - list[at + Run.Start];
        largest = Math.max(largest, list[at + Run.Value]);
      }
      if (at === first) {
        throw this.context.store.damaged('text', `sequence ${cursor.sequence} has no terminator`);
      }
      if (cursor.isReverse) continue;
      if (largest === MAX_GROUP_SIZE) {
        throw new EgsaError('limit', 'a k-mer occurs 2^32 - 1 times or more; give a larger -k');
      }
      this.runCount += (at - first) / RUN_FIELDS;
      this.positionCount += positions;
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
