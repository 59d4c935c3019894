/** Foresees the parse and the dictionary of every phrase length, from one pass over the text. */
import { Arena, createRegion } from '../core/runtime/kernel.js';
import { range } from '../core/range.js';
import { KIB } from '../core/sizes.js';
import { CUTTER_BYTES, Cutter } from './cut.js';
import { thresholdOf, type Cutting } from './cutting.js';
import { CUT_BYTES } from './kernels/constants.js';

/** Each level samples 2,048 to 4,096 distinct phrases, for an error of about 2%. */
const SAMPLE_SLOTS = 1 << 13;
const SAMPLE_BYTES = SAMPLE_SLOTS * CUT_BYTES;
const TALLY_BYTES = 20 * KIB;

/** Each level's phrases are twice as long as those of the one before. */
const LEVEL_COUNT = 12;

export interface Forecast {
  phraseLength: number;
  /** At most 2% too many, and never too few. */
  occurrenceCount: number;
  /** The dictionary's sequences and rows. */
  phraseCount: number;
  dictionaryRows: number;
}

export class Estimator {
  private readonly cutter: Cutter;
  private readonly tally: number;
  private readonly levels: number[];

  /** It covers the phrase lengths from that of `shortest` up. */
  constructor(private readonly shortest: Cutting) {
    const byteCount = CUTTER_BYTES + TALLY_BYTES + (LEVEL_COUNT + 1) * (SAMPLE_BYTES + KIB);
    const arena = new Arena(createRegion(byteCount));
    this.cutter = new Cutter(arena, shortest, { seed: 0 });
    this.cutter.start(0, Number.MAX_SAFE_INTEGER);
    const { kernel } = this.cutter;
    const spare = arena.take(SAMPLE_BYTES).byteOffset;
    this.tally = kernel.createTally();
    this.levels = range(0, LEVEL_COUNT).map((level) => {
      const threshold = thresholdOf(shortest.phraseLength * 2 ** level);
      return kernel.createLevel(threshold, shortest.windowLength, SAMPLE_SLOTS, spare);
    });
  }

  /** Where the next piece of the text goes. */
  get piece(): Uint8Array {
    return this.cutter.piece;
  }

  /** Takes the first symbols of `piece`. */
  add(symbolCount: number): void {
    const { kernel, cuts } = this.cutter;
    let count = this.cutter.cut(symbolCount);
    kernel.tallyCuts(this.tally, cuts.byteOffset, count);
    for (const level of this.levels) {
      count = kernel.joinCuts(level, cuts.byteOffset, count);
      kernel.sampleCuts(level, cuts.byteOffset, count);
    }
  }

  /** For `stepsPerLevel` lengths in each doubling, shortest first. Those between two levels are interpolated. */
  forecasts(stepsPerLevel: number): Forecast[] {
    const { kernel } = this.cutter;
    const [rows, phrases] = [false, true].map((countsPhrases) =>
      this.levels.map((level) => kernel.estimateSize(level, countsPhrases)),
    );
    return range(0, (LEVEL_COUNT - 1) * stepsPerLevel + 1).map((step) => {
      const level = step / stepsPerLevel;
      const interpolate = (sizes: readonly number[]): number => {
        const [below, above] = [sizes[Math.floor(level)], sizes[Math.ceil(level)]];
        return Math.round(below + (above - below) * (level % 1));
      };
      const phraseLength = Math.round(this.shortest.phraseLength * 2 ** level);
      const occurrenceCount = kernel.countOccurrences(this.tally, thresholdOf(phraseLength));
      const phraseCount = Math.min(occurrenceCount, interpolate(phrases));
      return { phraseLength, occurrenceCount, phraseCount, dictionaryRows: interpolate(rows) };
    });
  }
}
