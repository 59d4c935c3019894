/** The regions that repeated strings cover, and the sequences with those regions marked or left out. */
import { checkWhole } from '../../../core/checks.js';
import { EgsaError } from '../../../core/errors.js';
import type { SequenceCursor } from '../../store/sequence-cursor.js';
import { SequenceWriter, copiesOf } from '../../print/sequence-writer.js';
import type { LayoutOptions, OutputChunks } from '../../print/sequence-writer.js';
import type { GesaIndex } from '../../search/open-index.js';
import { countSymbols, guessAlphabet } from '../../store/alphabet.js';
import type { Manifest } from '../../store/manifest.js';
import { checkChoice, type FinderOptions } from '../intervals/options.js';
import type { OrderTuning } from '../text-order/passes.js';
import { LastColumn, RUN_FIELDS, Run } from './kernels/constants.js';
import { linesOf } from './lines.js';
import { resultsOf, withRuns, type RunCounts, type RunFinder, type RunSearch } from './runs.js';

export type MaskFormat = 'bed' | 'soft' | 'hard' | 'drop';

export interface MaskOptions extends FinderOptions {
  /** The length of the strings that cover. */
  minLength: number;
  /** How often such a string must occur. Default: 2. */
  minCount?: number;
  /** Each string's first occurrence in the collection does not cover. */
  keepFirst?: boolean;
}

export interface MaskOutputOptions extends MaskOptions, LayoutOptions {
  /** BED3, or the sequences with the regions in lower case, as N or X, or left out. Default: `bed`. */
  outputFormat?: MaskFormat;
}

export interface MaskedRegion {
  /** As the index numbers them. With both strands it is always the forward one, which is even. */
  sequence: number;
  start: number;
  end: number;
}

/** The covered regions in input order. Regions that touch are one. */
export function findMasked(
  index: GesaIndex,
  options: MaskOptions,
): AsyncGenerator<MaskedRegion, void> {
  return findMaskedTuned(index, options, {});
}

export async function* findMaskedTuned(
  index: GesaIndex,
  options: MaskOptions,
  tuning: OrderTuning,
): AsyncGenerator<MaskedRegion, void> {
  yield* resultsOf({ ...searchFor(index, options), tuning }, (sequence, start, end) => ({
    sequence,
    start,
    end,
  }));
}

/** What `egsa mask` prints, in chunks. */
export function mask(index: GesaIndex, options: MaskOutputOptions): AsyncGenerator<Buffer, void> {
  return copiesOf(maskChunks(index, options));
}

/** Each chunk is valid until the next is asked for. */
export async function* maskChunks(
  index: GesaIndex,
  options: MaskOutputOptions,
  counts?: RunCounts,
  tuning?: OrderTuning,
): AsyncGenerator<Buffer, void> {
  const search = { ...searchFor(index, options), counts, tuning };
  const { outputFormat = 'bed', lineWidth, onWarning } = options;
  checkChoice('outputFormat', outputFormat, ['bed', 'soft', 'hard', 'drop']);
  if (outputFormat === 'bed' && lineWidth) {
    throw new EgsaError(
      'usage',
      '--line-width wraps FASTA; give --output-format soft, hard or drop',
    );
  }
  yield* withRuns(search, (finder) =>
    outputFormat === 'bed'
      ? linesOf(finder, LastColumn.None, onWarning)
      : maskedSequences(finder, options),
  );
}

function searchFor(index: GesaIndex, options: MaskOptions): RunSearch {
  const { minLength, minCount = 2, keepFirst } = options;
  checkWhole('minLength', minLength, 1);
  checkWhole('minCount', minCount, 1);
  return { index, options, question: { k: minLength, minCount, keepFirst } };
}

async function* maskedSequences(
  finder: RunFinder,
  options: MaskOutputOptions,
): AsyncGenerator<Buffer, void> {
  const masker = new Masker(finder, options);
  async function* paced(chunks: OutputChunks): AsyncGenerator<Buffer, void> {
    for (const chunk of chunks) {
      yield chunk;
      await finder.order.pause();
    }
  }
  for await (const batch of finder.runs()) yield* paced(masker.writeRegions(batch));
  yield* paced(masker.writeRest());
}

/** Writes the sequences as their regions come in. */
class Masker {
  private readonly writer: SequenceWriter;
  private readonly cursor: SequenceCursor;
  private readonly drops: boolean;
  /** In the text: all before it has been written. */
  private position = 0;

  constructor({ store }: RunFinder, options: MaskOutputOptions) {
    this.writer = new SequenceWriter(store, {
      ...options,
      table: tableFor(store.manifest, options),
    });
    this.cursor = store.sequences.walk();
    this.drops = options.outputFormat === 'drop';
  }

  *writeRegions(batch: Iterable<Float64Array>): OutputChunks {
    for (const runs of batch) {
      yield* this.moveTo(runs[Run.Start]);
      for (let at = 0; at < runs.length; at += RUN_FIELDS) {
        yield* this.writer.copy(this.position, runs[at + Run.Start]);
        this.position = runs[at + Run.End];
        if (!this.drops) yield* this.writer.copy(runs[at + Run.Start], this.position, 'changed');
      }
    }
  }

  *writeRest(): OutputChunks {
    yield* this.moveTo(Infinity);
    yield* this.writer.flush();
  }

  /** Finishes the sequences before a position, and opens the one that holds it. */
  private *moveTo(position: number): OutputChunks {
    const { writer, cursor } = this;
    while (cursor.end < position) {
      if (cursor.sequence >= 0) {
        yield* writer.copy(this.position, cursor.end);
        writer.close();
      }
      if (!cursor.nextForward()) return;
      yield* writer.open(() => cursor.name());
      this.position = cursor.start;
    }
  }
}

/** What each byte of a region becomes. */
function tableFor(manifest: Manifest, options: MaskOutputOptions): Uint8Array {
  const { outputFormat, alphabet = guessAlphabet(manifest).kind, onWarning } = options;
  if (outputFormat !== 'soft') return Buffer.alloc(256, alphabet === 'protein' ? 'X' : 'N');
  if (countSymbols(manifest.symbolCounts, /[a-z]/) > 0) {
    onWarning?.(
      'the sequences have lower case already, which stays and will look masked; ' +
        'use another --output-format to tell the two apart',
    );
  }
  const isCapital = (byte: number): boolean => /[A-Z]/.test(String.fromCharCode(byte));
  return Uint8Array.from({ length: 256 }, (_, byte) => (isCapital(byte) ? byte | 0x20 : byte));
}
