/**
 * An index's way to the kernel. What its build added is taken off again (reverse complements and
 * qualifiers), so that this build's options meet the sequences as they would in the files.
 * Only the text and the names are read.
 */
import { loadChecksums } from '../../../core/files/checksum.js';
import { EgsaError } from '../../../core/errors.js';
import type { CollectionWriter, SourceContent } from './collection-writer.js';
import { CHUNK_BYTES, Status } from './kernels/constants.js';
import type { Monitor } from '../../../core/monitor.js';
import type { InputOptions } from '../sources/options.js';
import { measureQualifier } from '../sources/qualifiers.js';
import { displayName } from '../sources/listing.js';
import { ItemReader, createItemBuffer } from '../../store/checks/item-reader.js';
import type { StoredInput, StoredSource } from '../sources/stored-input.js';

/** Adds the sequences of the next source, with `qualifier` before their names. */
export type ReadSource = (source: StoredSource, qualifier: string) => Promise<SourceContent>;

/** Where this build's options make something else of an index than it is. */
function describeChanges({ folder, manifest }: StoredInput, options: InputOptions): string[] {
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
  if (options.keepCase && hasRecords && !keepCase) {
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
    try {
      for (const kind of ['text', 'names'] as const) {
        readers.push(new ItemReader(index, kind, buffers[kind], monitor));
      }
      const check = async (): Promise<void> => {
        for (const reader of readers) await reader.check();
      };
      await use((source, qualifier) => this.read(index, readers, source, qualifier)).catch(
        async (error: unknown) => {
          // Damage yields nonsense before its checksum fails, and is then the cause to report.
          if (error instanceof EgsaError && error.code === 'input') await check();
          throw error;
        },
      );
      await check();
    } finally {
      for (const reader of readers) reader.close();
    }
    for (const warning of describeChanges(index, this.options)) monitor.warn(warning);
  }

  private async read(
    { folder, manifest }: StoredInput,
    [text, names]: ItemReader[],
    source: StoredSource,
    qualifier: string,
  ): Promise<SourceContent> {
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

    const countsBefore = kernel.symbolCounts();
    kernel.setFolding(source.format !== 'text' && !this.options.keepCase);
    for (; sequence < end && !writer.isComplete; sequence++) {
      if (manifest.bothStrands && sequence % 2 === 1) {
        for (const reader of [names, text]) {
          do if (isFullAfter(reader.next().length)) await serve();
          while (!reader.hasEnded);
        }
        continue;
      }
      const head = names.next();
      if (head.length > 0) {
        oldPrefixBytes ??= measureQualifier(head, source.path);
        if (add(prefix, 'addName')) await serve();
        if (add(head.subarray(oldPrefixBytes), 'addName')) await serve();
      }
      while (!names.hasEnded) if (add(names.next(), 'addName')) await serve();
      do if (add(text.next(), 'addSymbols')) await serve();
      while (!text.hasEnded);
      const status = kernel.endRecord();
      if (isFullAfter(2) || status !== Status.Done) await serve(status);
    }
    await serve();
    return { format: source.format, symbolCounts: kernel.symbolCounts(countsBefore) };
  }
}
