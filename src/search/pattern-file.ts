/** Files of patterns. Whatever `build` reads is read here, and so are sheets. */
import { MIN_MEMORY_BYTES } from '../../core/runtime/budget.js';
import { formatSize } from '../../core/sizes.js';
import { RecordFiles } from '../input/reading.js';
import type { ParsedRecord, RecordOptions, RecordSink } from '../input/reading.js';
import { hasOnlyRecords } from '../store/alphabet.js';
import type { IndexInfo } from '../store/info.js';
import { Sheet } from './sheets/sheet.js';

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
      'raise --memory, which allows one of a 128th of its size, or use egsa match for a genome';
    this.files = new RecordFiles(paths, 'patterns', {
      ...options,
      memoryBytes: Math.max(MIN_MEMORY_BYTES, options.memoryBytes / 2),
      limit: { maxBytes, message },
    });
    this.searchBytes = options.memoryBytes / (this.files.mayNeedDecoder() ? 2 : 1);
  }

  /**
   * Gives `sink` every record in order, empty ones too, with its case kept. For an `index` of FASTA
   * or FASTQ, or of DNA without blanks, lines are read as the rows of a sheet.
   */
  async read(sink: RecordSink, index?: IndexInfo): Promise<void> {
    const sheet = index && takesSheets(index) ? new Sheet(index) : undefined;
    let [label, isEmpty] = ['', true];
    function* noting(records: Iterable<ParsedRecord>): Generator<ParsedRecord> {
      for (const record of records) {
        isEmpty &&= record.name.length + record.symbols.length === 0;
        yield record;
      }
    }
    const take: RecordSink = (records) => sink(isEmpty ? noting(records) : records);
    await this.files.read(
      {
        startFile: (name) => {
          [label, isEmpty] = [name, true];
          sheet?.startFile(name);
        },
        take: (records) => take(sheet?.read(records) ?? records),
        endFile: async () => {
          if (sheet) await take(sheet.endFile());
          if (isEmpty) this.options.onWarning?.(`${label} has no patterns`);
        },
      },
      'search',
    );
    for (const warning of sheet?.warnings() ?? []) this.options.onWarning?.(warning);
  }
}

function takesSheets(index: IndexInfo): boolean {
  return hasOnlyRecords(index) || (index.alphabetKind === 'dna' && !/[ \t]/.test(index.alphabet));
}
