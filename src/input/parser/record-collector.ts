/** Takes the parser's output as records in memory, for those who read sequences and build no index. */
import { EgsaError } from '../../../core/errors.js';
import { MAX_ROW_COUNT, MAX_SEQUENCE_LENGTH } from '../../../core/limits.js';
import type { Monitor } from '../../../core/monitor.js';
import { CollectionWriter } from './collection-writer.js';
import type { Locate } from './faults.js';
import { Gauge, type Status } from './kernels/constants.js';

const [TERMINATOR, LINE_FEED] = [0, 10];
const NOTHING = Buffer.alloc(0);

/** A line or a record. Its bytes are valid only until the next one is asked for. */
export interface ParsedRecord {
  /** Empty for a line. */
  name: Buffer;
  symbols: Buffer;
}

export type RecordSink = (records: Iterable<ParsedRecord>) => Promise<void>;

/** A record is held whole. The most bytes of its symbols or of its name, and the error for more. */
export interface RecordLimit {
  maxBytes: number;
  message: string;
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
export class RecordCollector extends CollectionWriter {
  private readonly symbolBacklog = new Backlog(TERMINATOR);
  private readonly nameBacklog = new Backlog(LINE_FEED);
  private takenCount = 0;

  constructor(
    monitor: Monitor,
    private readonly limit: RecordLimit,
    private readonly sink: RecordSink,
  ) {
    const limits = { maxSequenceLength: MAX_SEQUENCE_LENGTH, maxRowCount: MAX_ROW_COUNT };
    const rules = { ...limits, bothStrands: false, maxRecords: Number.MAX_SAFE_INTEGER };
    super(undefined, rules, monitor);
  }

  override async serve(status: Status, locate: Locate): Promise<void> {
    await super.serve(status, locate);
    await this.sink(this.takeRecords());
    if (Math.max(this.symbolBacklog.byteCount, this.nameBacklog.byteCount) > this.limit.maxBytes) {
      throw new EgsaError('limit', `${locate(Gauge.RecordLine)}: ${this.limit.message}`);
    }
  }

  protected override drain(): void {
    const { text, names } = this.kernel.takeOutput();
    this.symbolBacklog.append(text);
    this.nameBacklog.append(names);
  }

  private *takeRecords(): Generator<ParsedRecord> {
    for (const count = this.sequenceCount; this.takenCount < count; this.takenCount++) {
      yield { name: this.nameBacklog.take(), symbols: this.symbolBacklog.take() };
    }
  }
}
