/** One file's way to the kernel: bytes, decompression, UTF-8, parser. */
import { createRequire } from 'node:module';
import { EgsaError } from '../../../core/errors.js';
import { MIB } from '../../../core/sizes.js';
import { RESIDUE_ONLY, countSymbols } from '../../store/alphabet.js';
import { detectCompression, type Chunks } from '../../archives/archive.js';
import { peek } from '../content/chunks.js';
import { ContentReader, type ReadingResources } from '../content/content-reader.js';
import { CHUNK_BYTES, Note, Status, Syntax } from './kernels/constants.js';
import type { CollectionWriter, SourceContent } from './collection-writer.js';
import { Transcoder } from '../content/encoding.js';
import { type Locate } from './faults.js';
import {
  SAMPLE_BYTES,
  chooseFormat,
  holdsJsonLines,
  holdsSequences,
  mayBeText,
} from './formats.js';
import { Monitor } from '../../../core/monitor.js';
import { Oddities } from './oddities.js';
import { hasJsonLinesEnding, hasSequenceEnding } from '../sources/endings.js';
import { fieldOf, type InputOptions } from '../sources/options.js';
import type { FileKind } from '../sources/selection.js';
import { ReadAhead } from '../content/read-ahead.js';
import { displayName, type InputFile } from '../sources/listing.js';

// Only the generator half of stream-chain: streams would queue chunks whose buffers are reused.
// Reading and decompressing come before the chain, since the first bytes decide its stages.
const chain = createRequire(import.meta.url)('stream-chain/gen.js') as (
  ...stages: ((value: never) => unknown)[]
) => (source: Chunks) => AsyncGenerator<boolean>;

const SYNTAXES = {
  fasta: Syntax.Fasta,
  fastq: Syntax.Fastq,
  text: Syntax.Text,
  jsonl: Syntax.Json,
};
const LINE_FEED = 10;
const CARRIAGE_RETURN = 13;

const DAMAGE_SEARCH_BYTES = 64 * MIB;

function isInputError(error: unknown): boolean {
  return error instanceof EgsaError && error.code === 'input';
}

/** A corrupt archive yields nonsense before its checksum fails, and is then the cause to report. */
async function findDamage(content: Chunks): Promise<unknown> {
  try {
    let byteCount = 0;
    for await (const chunk of content) if ((byteCount += chunk.length) > DAMAGE_SEARCH_BYTES) break;
    return undefined;
  } catch (error) {
    return error instanceof EgsaError && !isInputError(error) ? undefined : error;
  }
}

async function* chunksOf(bytes: Uint8Array): Chunks {
  for (let at = 0; at < bytes.length; at += CHUNK_BYTES) yield bytes.subarray(at, at + CHUNK_BYTES);
}

export class FileReader {
  readonly oddities = new Oddities();
  private readonly sampleBuffer = Buffer.allocUnsafe(SAMPLE_BYTES);
  private readonly contents: ContentReader;
  private ahead?: ReadAhead;
  private lastByte = LINE_FEED;
  private hasLineFeed = false;

  constructor(
    private readonly writer: CollectionWriter,
    private readonly monitor: Monitor,
    private readonly options: InputOptions & ReadingResources,
  ) {
    this.contents = new ContentReader(options);
  }

  /** Names the files that will be read, in their order, so that some can be decoded ahead. */
  expect(files: readonly InputFile[]): void {
    if (files.length > 1) this.ahead = new ReadAhead(files, this.options);
  }

  /** Adds a file's sequences, with `qualifier` before their names. Undefined if it is blank. */
  async read(file: InputFile, qualifier?: string): Promise<SourceContent | undefined> {
    const { ahead, monitor } = this;
    const label = displayName(file.name);
    // Either way of reading may take all of the memory.
    if (ahead?.covers(file)) {
      await this.contents.close();
      const whole = await ahead.take();
      if (whole) {
        monitor.done += file.bytes ?? 0;
        if (whole.isUnended) this.oddities.addUnended(label);
        return this.readContent(chunksOf(whole.content), file, qualifier, () => whole.isPacked);
      }
    }
    await ahead?.close();
    const read = await this.open(file, monitor, (content) =>
      this.readContent(content, file, qualifier, () => Boolean(this.contents.compression)),
    );
    if (this.contents.isUnended) this.oddities.addUnended(label);
    return read;
  }

  /** Ends the decoders' threads. */
  async close(): Promise<void> {
    await this.ahead?.close();
    await this.contents.close();
  }

  /** The kinds of file that the options let it look for in a folder, the stronger first. */
  kinds(): FileKind[] {
    const { format } = this.options;
    const field = fieldOf(this.options);
    const sequences: FileKind = {
      name: 'FASTA or FASTQ',
      isNamed: hasSequenceEnding,
      isIn: async (file) => holdsSequences(await this.sample(file)),
    };
    const jsonLines: FileKind = {
      name: 'JSON Lines',
      isNamed: hasJsonLinesEnding,
      isIn: async (file) => holdsJsonLines(await this.sample(file), field),
      needsName: field === undefined,
    };
    if (field !== undefined) return [jsonLines];
    if (format) return format === 'text' ? [] : [sequences];
    return [sequences, jsonLines];
  }

  /** The start of a file, which must be one that can be read again. */
  private sample(file: InputFile): Promise<string> {
    const uncounted = new Monitor({ signal: this.monitor.signal }, undefined);
    return this.open(file, uncounted, async (content) => {
      const { head } = await peek(content, this.sampleBuffer);
      await this.monitor.pause();
      return new Transcoder(head, displayName(file.name)).sample();
    });
  }

  private async open<T>(
    file: InputFile,
    monitor: Monitor,
    use: (content: Chunks) => Promise<T>,
  ): Promise<T> {
    const content = this.contents.read(file, monitor);
    try {
      return await use(content);
    } catch (error) {
      const mayBeDamage = this.contents.compression && isInputError(error);
      throw (mayBeDamage && (await findDamage(content))) || error;
    } finally {
      await content.return();
    }
  }

  private async readContent(
    content: Chunks,
    { name }: InputFile,
    qualifier: string | undefined,
    isPacked: () => boolean,
  ): Promise<SourceContent | undefined> {
    const { writer, options } = this;
    const label = displayName(name);
    const { head, all } = await peek(content, this.sampleBuffer);
    const inner = detectCompression(head);
    if (inner) {
      throw new EgsaError('input', `${label} holds another ${inner} archive; unpack it once first`);
    }
    const transcoder = new Transcoder(head, label);
    const isWhole = head.length < SAMPLE_BYTES;
    const sample = transcoder.sample();
    const field = fieldOf(options);
    const asked = field === undefined ? options.format : 'jsonl';
    const format = chooseFormat(sample, isWhole, asked, label);
    if (!format) return undefined;
    const hasHeaders = format === 'fasta' || format === 'fastq';
    if (format === 'text') this.oddities.addText(name, sample, Boolean(asked), isPacked());

    const locate: Locate = (gauge) => `${label}, line ${writer.kernel.read(gauge)}`;
    const countsBefore = writer.kernel.symbolCounts();
    writer.kernel.startSource(!hasHeaders, options.keepCase, qualifier);
    writer.kernel.startFile(SYNTAXES[format], field);
    this.lastByte = LINE_FEED;
    this.hasLineFeed = format !== 'text';

    const pipeline = chain(
      (chunk: Uint8Array) => transcoder.convert(chunk),
      (chunk: Uint8Array) => {
        this.hasLineFeed ||= chunk.includes(LINE_FEED);
        return this.parse(chunk, locate);
      },
    );
    try {
      for await (const isComplete of pipeline(all)) if (isComplete) break;
      if (!writer.isComplete) {
        transcoder.finish();
        await this.endFile(locate);
      }
    } catch (error) {
      if (!isInputError(error) || asked || !mayBeText(sample)) throw error;
      const message = `${(error as Error).message} (if it is plain text, use --format text)`;
      throw new EgsaError('input', message, { cause: error });
    }
    const symbolCounts = writer.kernel.symbolCounts(countsBefore);
    // Blanks among nucleotides are layout. Among other letters they may have parted words.
    const mayBeWords = !asked && countSymbols(symbolCounts, RESIDUE_ONLY) > 0;
    // In a file without line feeds, a carriage return is the line end.
    const isUsual = (kind: Note): boolean =>
      kind === Note.Words ? !mayBeWords : kind === Note.CarriageReturn && !this.hasLineFeed;
    this.oddities.addLines(label, (kind) =>
      isUsual(kind) ? undefined : writer.kernel.noted(kind),
    );
    if (hasHeaders) this.oddities.addSymbols(label, symbolCounts);
    return format === 'jsonl' ? { format: 'text', field, symbolCounts } : { format, symbolCounts };
  }

  /** Returns whether the last wanted sequence has ended. */
  private async parse(bytes: Uint8Array, locate: Locate): Promise<boolean> {
    const { writer } = this;
    const chunkBytes = this.options.chunkBytes ?? CHUNK_BYTES;
    for (let start = 0; start < bytes.length; start += chunkBytes) {
      const chunk = bytes.subarray(start, start + chunkBytes);
      writer.kernel.startChunk(chunk, this.lastByte);
      this.lastByte = chunk[chunk.length - 1];
      for (let status; status !== Status.Done;) {
        status = writer.kernel.parse();
        await writer.serve(status, locate);
        if (writer.isComplete) return true;
      }
    }
    return false;
  }

  private async endFile(locate: Locate): Promise<void> {
    const endsLine = this.lastByte === LINE_FEED || this.lastByte === CARRIAGE_RETURN;
    // JSON is given back as it came, even without its last line end.
    if (!endsLine && this.writer.kernel.field === undefined)
      await this.parse(Uint8Array.of(LINE_FEED), locate);
    await this.writer.serve(this.writer.kernel.endFile(), locate);
  }
}
