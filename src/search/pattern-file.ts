/** Files of patterns. They go through the parser of `build`, so whatever it reads is read here. */
import { MIN_MEMORY_BYTES } from '../../core/runtime/budget.js';
import { EgsaError } from '../../core/errors.js';
import { withFile } from '../../core/files/files.js';
import { MAX_ROW_COUNT, MAX_SEQUENCE_LENGTH } from '../../core/limits.js';
import type { Control } from '../../core/progress.js';
import { formatSize } from '../../core/sizes.js';
import { SIGNATURE_BYTES, detectCompression } from '../archives/archive.js';
import { Gauge, Note, type Status } from '../input/kernels/constants.js';
import { CollectionWriter } from '../input/collection-writer.js';
import type { Locate } from '../input/faults.js';
import { FileReader } from '../input/file-reader.js';
import { Monitor } from '../../core/monitor.js';
import { checkInputOptions, type InputFormat } from '../input/options.js';
import { describeSkipped, displayName, listFiles, type InputFile } from '../input/sources.js';
import type { IndexInfo } from '../store/info.js';
import { hasOnlyRecords } from '../store/alphabet.js';
import type { PatternRecord } from './batch.js';
import { Sheet } from './sheet.js';

/** A pattern and its name are held whole, in a few copies: this share of the budget each. */
const PATTERN_SHARE = 1 / 128;

const [TERMINATOR, LINE_FEED] = [0, 10];
const NOTHING = Buffer.alloc(0);

export type PatternSink = (batch: Iterable<PatternRecord>) => Promise<void>;

export interface PatternFileOptions extends Control {
  format?: InputFormat;
  memoryBytes: number;
  /** Smaller chunks than the parser takes, for tests. */
  chunkBytes?: number;
}

/** Bytes that wait for the delimiter that ends their item. */
class Backlog {
  private bytes = NOTHING;
  private start = 0;
  private end = 0;

  constructor(private readonly delimiter: number) {}

  get byteCount(): number {
    return this.end - this.start;
  }

  append(more: Uint8Array): void {
    const { bytes, start, end, byteCount } = this;
    const needed = byteCount + more.length;
    if (needed > bytes.length) this.bytes = Buffer.allocUnsafe(2 * needed);
    if (start > 0 || this.bytes !== bytes) bytes.copy(this.bytes, 0, start, end);
    this.bytes.set(more, byteCount);
    [this.start, this.end] = [0, needed];
  }

  /** The next item, whose delimiter must have come. */
  take(): Buffer {
    const { bytes, start, delimiter } = this;
    let end = start;
    while (bytes[end] !== delimiter) end++;
    this.start = end + 1;
    return end > start ? bytes.subarray(start, end) : NOTHING;
  }
}

/** Hands what the parser collects to a sink instead of to files, and waits for it. */
class PatternCollector extends CollectionWriter {
  private readonly patterns = new Backlog(TERMINATOR);
  private readonly patternNames = new Backlog(LINE_FEED);
  private takenCount = 0;

  constructor(
    monitor: Monitor,
    private readonly maxBytes: number,
    private readonly sink: PatternSink,
  ) {
    const limits = { maxSequenceLength: MAX_SEQUENCE_LENGTH, maxRowCount: MAX_ROW_COUNT };
    const rules = { ...limits, bothStrands: false, maxRecords: Number.MAX_SAFE_INTEGER };
    super(undefined, rules, monitor);
  }

  override async serve(status: Status, locate: Locate): Promise<void> {
    await super.serve(status, locate);
    await this.sink(this.takeRecords());
    if (Math.max(this.patterns.byteCount, this.patternNames.byteCount) > this.maxBytes) {
      throw new EgsaError(
        'limit',
        `${locate(Gauge.RecordLine)}: a pattern or name of over ${formatSize(this.maxBytes)}; ` +
          'raise --memory, which allows one of a 128th of its size',
      );
    }
  }

  protected override drain(): void {
    const { text, names } = this.kernel.takeOutput();
    this.patterns.append(text);
    this.patternNames.append(names);
  }

  private *takeRecords(): Generator<PatternRecord> {
    for (const count = this.sequenceCount; this.takenCount < count; this.takenCount++) {
      yield { name: this.patternNames.take(), symbols: this.patterns.take() };
    }
  }
}

/** Whether a file may need a decoder with a thread and a window of its own. A pipe cannot be asked. */
function mayNeedDecoder({ path, bytes }: InputFile): boolean {
  if (bytes === undefined) return true;
  const head = Buffer.alloc(SIGNATURE_BYTES);
  const count = withFile(path, 'r', (file) => file.readUpTo(head, 0));
  return (detectCompression(head.subarray(0, count)) ?? 'gzip') !== 'gzip';
}

export class PatternFiles {
  /** The part of the budget that is left for the search. */
  readonly searchBytes: number;
  private readonly files: InputFile[];

  /** Fails at once on a file that cannot be read. */
  constructor(
    paths: readonly string[],
    private readonly options: PatternFileOptions,
  ) {
    checkInputOptions(options);
    const listing = listFiles(paths);
    for (const warning of describeSkipped(listing)) options.onWarning?.(warning);
    this.files = listing.files;
    const index = this.files.find((file) => file.index);
    if (index) {
      throw new EgsaError(
        'usage',
        `${displayName(index.name)} is an index, not a file of patterns`,
      );
    }
    this.searchBytes = options.memoryBytes / (this.files.some(mayNeedDecoder) ? 2 : 1);
  }

  /**
   * Gives `sink` every record in order, empty ones too, with its case kept. For an `index` of FASTA
   * or FASTQ, lines are read as the rows of a sheet.
   */
  async read(sink: PatternSink, index?: IndexInfo): Promise<void> {
    const { files, options } = this;
    const totalBytes = files.reduce((sum, { bytes }) => sum + (bytes ?? NaN), 0);
    const control: Control = {
      signal: options.signal,
      onProgress: (progress) => options.onProgress?.({ ...progress, phase: 'search' }),
    };
    const monitor = new Monitor(control, totalBytes || undefined);
    const sheet = index && hasOnlyRecords(index) ? new Sheet(index) : undefined;
    const collector = new PatternCollector(monitor, options.memoryBytes * PATTERN_SHARE, (batch) =>
      sink(sheet?.read(batch) ?? batch),
    );
    const memoryBytes = Math.max(MIN_MEMORY_BYTES, options.memoryBytes / 2);
    const reader = new FileReader(collector, monitor, {
      ...options,
      memoryBytes,
      threads: 1,
      keepCase: true,
    });
    try {
      for (const file of files) {
        sheet?.startFile(displayName(file.name));
        await reader.read(file);
        if (sheet) await sink(sheet.endFile());
      }
    } finally {
      await reader.close();
    }
    // The parser's other warnings are about what an index would hold.
    const warnings = reader.oddities.warnings([Note.SkippedLine, Note.OtherName, Note.Words]);
    for (const warning of [...warnings, ...(sheet?.warnings() ?? [])]) options.onWarning?.(warning);
  }
}
