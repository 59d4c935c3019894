/** Files of patterns. Whatever `build` reads is read here, and so are sheets. */
import { MIN_MEMORY_BYTES } from '../../core/runtime/budget.js';
import { formatSize } from '../../core/sizes.js';
import { RecordFiles, type RecordOptions, type RecordSink } from '../input/reading.js';
import { hasOnlyRecords } from '../store/alphabet.js';
import type { IndexInfo } from '../store/info.js';
import { Sheet } from './sheet.js';

/** A pattern and its name are held whole, in a few copies: this share of the budget each. */
const PATTERN_SHARE = 1 / 128;

export type PatternFileOptions = Omit<RecordOptions, 'limit'>;

export class PatternFiles {
  /** The part of the budget that is left for the search. */
  readonly searchBytes: number;
  private readonly files: RecordFiles;

  /** Fails at once on a file that cannot be read. */
  constructor(
    paths: readonly string[],
    private readonly options: PatternFileOptions,
  ) {
    const maxBytes = options.memoryBytes * PATTERN_SHARE;
    const message =
      `a pattern or name of over ${formatSize(maxBytes)}; ` +
      'raise --memory, which allows one of a 128th of its size';
    this.files = new RecordFiles(paths, 'patterns', {
      ...options,
      memoryBytes: Math.max(MIN_MEMORY_BYTES, options.memoryBytes / 2),
      limit: { maxBytes, message },
    });
    this.searchBytes = options.memoryBytes / (this.files.mayNeedDecoder() ? 2 : 1);
  }

  /**
   * Gives `sink` every record in order, empty ones too, with its case kept. For an `index` of FASTA
   * or FASTQ, lines are read as the rows of a sheet.
   */
  async read(sink: RecordSink, index?: IndexInfo): Promise<void> {
    const sheet = index && hasOnlyRecords(index) ? new Sheet(index) : undefined;
    await this.files.read(
      {
        startFile: (label) => sheet?.startFile(label),
        take: (records) => sink(sheet?.read(records) ?? records),
        endFile: async () => sheet && sink(sheet.endFile()),
      },
      'search',
    );
    for (const warning of sheet?.warnings() ?? []) this.options.onWarning?.(warning);
  }
}
