/**
 * An index's way to the kernel. What its build added is taken off again (reverse complements and
 * qualifiers), so that this build's options meet the sequences as they would in the files.
 * Lower case is put back from the extras, and their other entries are copied. The rows are not read.
 */
import { loadChecksums } from '../../../core/files/checksum.js';
import { EgsaError } from '../../../core/errors.js';
import type { CollectionWriter, SourceContent } from './collection-writer.js';
import { checkFile } from '../../store/checks/file-pass.js';
import { ExtraCursor } from '../../store/extras/cursor.js';
import { Extra } from '../../store/kernels/constants.js';
import { copyRange } from '../../store/sequence-cursor.js';
import type { Source } from '../../store/manifest.js';
import { CollectionStore } from '../../store/store.js';
import { CHUNK_BYTES, Status } from './kernels/constants.js';
import type { Monitor } from '../../../core/monitor.js';
import { fieldOf, type InputOptions } from '../sources/options.js';
import { measureQualifier } from '../sources/qualifiers.js';
import { displayName } from '../sources/listing.js';
import { ItemReader, createItemBuffer } from '../../store/checks/item-reader.js';
import type { StoredInput, StoredSource } from '../sources/stored-input.js';

/** Adds the sequences of the next source, with `qualifier` before their names. */
export type ReadSource = (source: StoredSource, qualifier: string) => Promise<SourceContent>;

/** The most that an entry of the extras takes beside its bytes. */
const EXTRA_HEAD_BYTES = 17;

/** Where an index is being read. */
interface Reading {
  index: StoredInput;
  text: ItemReader;
  names: ItemReader;
  extras: ExtraCursor;
  /** That of the next symbol, as the extras count. */
  position: number;
}

function lacksExtras({ manifest }: StoredInput, source: Source): boolean {
  return source.format !== 'text' && (source.lacksExtras ?? !manifest.files.extras);
}

/** Where this build's options make something else of an index than it is. */
function describeChanges(index: StoredInput, options: InputOptions): string[] {
  const { folder, manifest } = index;
  const { keepCase, qualifyNames } = manifest.options;
  const hasRecords = manifest.sources.some(({ format }) => format !== 'text');
  const dropped = [
    manifest.bothStrands && !options.bothStrands && '--both-strands',
    keepCase && hasRecords && !options.keepCase && '--keep-case',
    qualifyNames && !options.qualifyNames && '--qualify-names',
  ].filter(Boolean);
  const built = `${displayName(folder)} was built`;
  const warnings: string[] = [];
  if (dropped.length > 0) {
    warnings.push(`${built} with ${dropped.join(', ')}: repeat that, or this build undoes it`);
  }
  const field = fieldOf(options);
  const other = index.sources.find((source) => source.format === 'text' && source.field !== field);
  if (field !== undefined && other) {
    const was =
      other.field === undefined ? 'whole lines' : `the field ${JSON.stringify(other.field)}`;
    warnings.push(
      `${built} of ${was}, and is read so; for another field, give ${displayName(other.name)} itself`,
    );
  }
  if (options.keepCase && !keepCase && index.sources.some((source) => lacksExtras(index, source))) {
    warnings.push(`${built} without --keep-case, so its sequences stay in upper case`);
  }
  return warnings;
}

export class StoredReader {
  private readonly buffers = {
    text: createItemBuffer(CHUNK_BYTES),
    names: createItemBuffer(CHUNK_BYTES),
  };

  constructor(
    private readonly writer: CollectionWriter,
    private readonly monitor: Monitor,
    private readonly options: InputOptions,
  ) {}

  /** `use` reads the sources in order, and may stop early. The files are checked whole even so. */
  async open(index: StoredInput, use: (read: ReadSource) => Promise<void>): Promise<void> {
    const { buffers, monitor } = this;
    await loadChecksums();
    const readers: ItemReader[] = [];
    const store = new CollectionStore(index.folder, index.manifest);
    try {
      if (index.manifest.files.extras) await checkFile(index, 'extras', () => monitor.pause());
      for (const kind of ['text', 'names'] as const) {
        readers.push(new ItemReader(index, kind, buffers[kind], monitor));
      }
      const [text, names] = readers;
      const reading = { index, text, names, extras: new ExtraCursor(store), position: 0 };
      const check = async (): Promise<void> => {
        for (const reader of readers) await reader.check();
      };
      await use((source, qualifier) => this.read(reading, source, qualifier)).catch(
        async (error: unknown) => {
          // Damage yields nonsense before its checksum fails, and is then the cause to report.
          if (error instanceof EgsaError && error.code === 'input') await check();
          throw error;
        },
      );
      await check();
    } finally {
      for (const reader of readers) reader.close();
      store.close();
    }
    for (const warning of describeChanges(index, this.options)) monitor.warn(warning);
  }

  private async read(
    reading: Reading,
    source: StoredSource,
    qualifier: string,
  ): Promise<SourceContent> {
    const { index, text, names, extras } = reading;
    const { folder, manifest } = index;
    const { writer } = this;
    const { kernel } = writer;
    const prefix = Buffer.from(qualifier);
    let oldPrefixBytes = manifest.options.qualifyNames ? undefined : 0;
    let sequence = source.firstSequence;
    const end = sequence + source.sequenceCount;
    const locate = (): string => `${displayName(folder)}, sequence ${sequence}`;
    let pendingBytes = 0;
    const isFullAfter = (byteCount: number): boolean => (pendingBytes += byteCount) >= CHUNK_BYTES;
    const serve = (status = Status.Done): Promise<void> => {
      pendingBytes = 0;
      return writer.serve(status, locate);
    };
    const add = (bytes: Uint8Array, to: 'addName' | 'addSymbols'): boolean => {
      kernel.piece.set(bytes);
      kernel[to](bytes.length);
      return isFullAfter(bytes.length);
    };

    const addText = (): boolean => {
      const piece = text.next();
      if (source.format !== 'text' && extras.position < reading.position + piece.length) {
        extras.restoreCase(piece, reading.position);
      }
      reading.position += piece.length;
      return add(piece, 'addSymbols');
    };
    /** Copies entries, up to and including one of the kind `last`. They belong to the open sequence. */
    const copyExtras = async (last: Extra): Promise<void> => {
      for (let isDone = false; !isDone; extras.next()) {
        if (extras.position === Infinity) throw extras.damaged('it ends before the text does');
        isDone = extras.kind === last;
        kernel.openExtra(extras.kind, extras.position - reading.position, extras.length);
        while (extras.hasBytes) {
          const byteCount = copyRange(extras.takeBytes(), kernel.piece, 0);
          kernel.addToExtra(byteCount);
          if (!extras.hasBytes) kernel.endExtra();
          if (isFullAfter(byteCount)) await serve();
        }
        if (isFullAfter(EXTRA_HEAD_BYTES)) await serve();
      }
    };

    const countsBefore = kernel.symbolCounts();
    kernel.startSource(source.format === 'text', this.options.keepCase, qualifier);
    for (; sequence < end && !writer.isComplete; sequence++) {
      if (manifest.bothStrands && sequence % 2 === 1) {
        for (const reader of [names, text]) {
          do if (isFullAfter(reader.next().length)) await serve();
          while (!reader.hasEnded);
        }
        continue;
      }
      const head = names.next();
      // A line has no name of its own, but only one that was made of its number.
      if (head.length > 0 && source.format !== 'text') {
        oldPrefixBytes ??= measureQualifier(head, source.path);
        if (add(prefix, 'addName')) await serve();
        if (add(head.subarray(oldPrefixBytes), 'addName')) await serve();
      }
      while (!names.hasEnded) if (add(names.next(), 'addName')) await serve();
      if (source.field !== undefined) await copyExtras(Extra.After);
      else if (extras.isAt(Extra.Description, reading.position))
        await copyExtras(Extra.Description);
      do if (addText()) await serve();
      while (!text.hasEnded);
      reading.position++;
      const status = kernel.endRecord();
      if (isFullAfter(2) || status !== Status.Done) await serve(status);
    }
    await serve();
    const { format, field } = source;
    return {
      format,
      ...(field !== undefined && { field }),
      ...(lacksExtras(index, source) && { lacksExtras: true }),
      symbolCounts: kernel.symbolCounts(countsBefore),
    };
  }
}
