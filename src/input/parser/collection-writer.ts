/** Takes what the kernel collects to the files, and does for it what does not fit its buffers. */
import { EgsaError } from '../../../core/errors.js';
import { collectionPaths } from '../../store/collection-files.js';
import { SEQUENCE_ENTRY_BYTES } from '../../store/kernels/constants.js';
import type { Collection, Source } from '../../store/manifest.js';
import { CHUNK_BYTES, Gauge, Status } from './kernels/constants.js';
import { faultError, noComplement, type Locate } from './faults.js';
import { IngestKernel } from './kernel.js';
import type { Monitor } from '../../../core/monitor.js';
import { complementTable, uracilTable } from '../../../core/text/nucleotides.js';
import { OutputFile } from './output-file.js';

export interface Limits {
  maxSequenceLength: number;
  maxRowCount: number;
}

export interface WriterRules extends Limits {
  onText?: (piece: Uint8Array) => void;
  bothStrands: boolean;
  maxRecords: number;
  /** Leaves the extras empty. */
  dropsExtras?: boolean;
}

export interface SourceContent extends Pick<Source, 'format' | 'field' | 'lacksExtras'> {
  /** Occurrences of each byte in what the source added. */
  symbolCounts: number[];
}

type Totals = Omit<Collection, 'sources' | 'sourcePaths' | 'caseFolded'>;

const [UPPER_T, UPPER_U, LOWER_T, LOWER_U] = Buffer.from('TUtu');

/** Adds to the totals of one strand those of the other. Returns whether the first has a T. */
function countSecondStrand(totals: Totals): boolean {
  const { symbolCounts, files } = totals;
  const forward = [...symbolCounts];
  complementTable().forEach((complement, byte) => {
    if (byte > 0 && complement === 0 && forward[byte] > 0) {
      throw new EgsaError('input', `the input ${noComplement(byte)}`);
    }
    symbolCounts[complement] += forward[byte];
  });
  files.text.bytes = totals.rowCount *= 2;
  files.names.bytes *= 2;
  files.sequences.bytes = (totals.sequenceCount + 1) * SEQUENCE_ENTRY_BYTES;
  return forward[UPPER_T] + forward[LOWER_T] > 0;
}

export class CollectionWriter {
  readonly kernel: IngestKernel;
  private readonly text: OutputFile;
  private readonly names: OutputFile;
  private readonly sequences: OutputFile;
  private readonly extras: OutputFile;

  constructor(
    private readonly folder: string | undefined,
    private readonly rules: WriterRules,
    private readonly monitor: Monitor,
  ) {
    // Without files nothing can be read back, and `finish` works out the second strand's counts.
    const complements = rules.bothStrands && folder !== undefined ? complementTable() : undefined;
    this.kernel = new IngestKernel({ ...rules, complements });
    const paths = folder === undefined ? undefined : collectionPaths(folder);
    this.text = new OutputFile(paths?.text);
    this.names = new OutputFile(paths?.names);
    this.sequences = new OutputFile(paths?.sequences);
    this.extras = new OutputFile(paths?.extras);
  }

  /** Sequences that have ended, reverse complements included. */
  get sequenceCount(): number {
    return this.kernel.read(Gauge.RecordCount) * (this.rules.bothStrands ? 2 : 1);
  }

  /** Whether the last wanted sequence has ended. */
  get isComplete(): boolean {
    return this.kernel.read(Gauge.RecordCount) >= this.rules.maxRecords;
  }

  open(): void {
    for (const file of [this.text, this.names, this.sequences, this.extras]) file.open();
    this.sequences.append(new Uint8Array(SEQUENCE_ENTRY_BYTES));
  }

  close(): void {
    for (const file of [this.text, this.names, this.sequences, this.extras]) file.close();
  }

  /** Does what a status of the kernel asks for, and empties its buffers. */
  async serve(status: Status, locate: Locate): Promise<void> {
    if (status >= Status.ZeroByte) this.refuse(status, locate);
    if (this.kernel.read(Gauge.OpenLength) > this.rules.maxSequenceLength) {
      this.refuse(Status.TooLong, locate);
    }
    this.drain(locate);
    if (status === Status.Mirror) await this.mirror(locate);
    await this.monitor.pause();
  }

  async finish(): Promise<Totals> {
    const totals = {
      sequenceCount: this.sequenceCount,
      rowCount: this.text.position,
      longestSequence: this.kernel.read(Gauge.Longest),
      symbolCounts: this.kernel.symbolCounts(),
      bothStrands: this.rules.bothStrands,
      files: {
        text: this.text.finish(),
        sequences: this.sequences.finish(),
        names: this.names.finish(),
        extras: this.extras.finish(),
      },
    };
    if (this.rules.bothStrands) {
      const hasThymine =
        this.folder === undefined
          ? countSecondStrand(totals)
          : this.kernel.read(Gauge.MirroredThymine) > 0;
      await this.settleUracil(totals, hasThymine);
    }
    return totals;
  }

  private refuse(status: Status, locate: Locate): never {
    throw faultError(status, this.kernel, locate, this.rules.maxSequenceLength);
  }

  protected drain(locate: Locate): void {
    const { text, names, sequences, extras } = this.kernel.takeOutput();
    const rowsPerByte = this.rules.bothStrands && this.folder === undefined ? 2 : 1;
    if ((this.text.position + text.length) * rowsPerByte > this.rules.maxRowCount) {
      throw new EgsaError(
        'limit',
        `${locate(Gauge.RecordLine)}: the collection passes the limit of ` +
          `${this.rules.maxRowCount} rows; split it, or use --max-sequences`,
      );
    }
    this.rules.onText?.(text);
    this.text.append(text);
    this.names.append(names);
    this.sequences.append(sequences);
    if (!this.rules.dropsExtras) this.extras.append(extras);
  }

  /** Adds the reverse complement of the last sequence, reading it back from its end. */
  private async mirror(locate: Locate): Promise<void> {
    const { kernel, text, names } = this;
    const length = kernel.read(Gauge.LastLength);
    const nameLength = kernel.read(Gauge.LastNameLength);
    const textEnd = text.position - 1;
    const nameStart = names.position - 1 - nameLength;

    for (let done = 0; done < length; done += CHUNK_BYTES) {
      const piece = kernel.piece.subarray(0, Math.min(CHUNK_BYTES, length - done));
      text.readBack(piece, textEnd - done - piece.length);
      const status = kernel.addReverseComplement(piece.length);
      if (status !== Status.Done) this.refuse(status, locate);
      this.drain(locate);
      await this.monitor.pause();
    }
    for (let done = 0; done < nameLength; done += CHUNK_BYTES) {
      const piece = kernel.piece.subarray(0, Math.min(CHUNK_BYTES, nameLength - done));
      names.readBack(piece, nameStart + done);
      kernel.addName(piece.length);
      this.drain(locate);
    }
    kernel.endMirror();
    this.drain(locate);
  }

  /** A's complement was written as T. Only now is it known whether the input was RNA. */
  private async settleUracil(
    { symbolCounts: counts, files }: Totals,
    hasThymine: boolean,
  ): Promise<void> {
    if (counts[UPPER_U] + counts[LOWER_U] === 0 || hasThymine) return;
    if (this.folder !== undefined) {
      files.text = await this.text.translate(uracilTable(), () => this.monitor.pause());
    }
    counts[UPPER_U] += counts[UPPER_T];
    counts[LOWER_U] += counts[LOWER_T];
    counts[UPPER_T] = counts[LOWER_T] = 0;
  }
}
