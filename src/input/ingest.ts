/** One streaming pass from the input to the text, the sequence table, the names, the extras and the counts. */
import { loadChecksums } from '../../core/files/checksum.js';
import { EgsaError } from '../../core/errors.js';
import { MAX_ROW_COUNT, MAX_SEQUENCE_LENGTH } from '../../core/limits.js';
import type { Control } from '../../core/progress.js';
import { isDeclaredText } from '../store/alphabet.js';
import type { Collection, Source } from '../store/manifest.js';
import { CollectionWriter, type Limits, type SourceContent } from './parser/collection-writer.js';
import type { ReadingResources } from './content/content-reader.js';
import { FileReader } from './parser/file-reader.js';
import { StoredReader } from './parser/stored-reader.js';
import { Monitor } from '../../core/monitor.js';
import { checkInputOptions, storedFormat } from './sources/options.js';
import type { Input, InputOptions } from './sources/options.js';
import { Feed, STREAM_NAME } from './sources/feed.js';
import { chooseQualifiers } from './sources/qualifiers.js';
import { selectFiles } from './sources/selection.js';
import {
  RECORDS_NAME,
  describeSkipped,
  displayName,
  listFiles,
  pathsOf,
} from './sources/listing.js';
import type { InputFile, Listing } from './sources/listing.js';
import { Mixture, summarizeInput } from './summary.js';

export interface IngestOptions extends InputOptions, ReadingResources, Control {
  /** Sees the text, piece by piece. */
  onText?: (piece: Uint8Array) => void;
  /** For a job that makes no index. */
  dropsExtras?: boolean;
  /** Lower limits than those of `core/limits.ts`, for tests. */
  limits?: Partial<Limits>;
}

type Origins = Pick<Collection, 'sources' | 'sourcePaths' | 'declaredText'>;

async function readFiles(
  listing: Listing,
  reader: FileReader,
  writer: CollectionWriter,
  monitor: Monitor,
  mixture: Mixture,
  options: IngestOptions,
): Promise<Origins> {
  const storedReader = new StoredReader(writer, monitor, options);
  const selected = await selectFiles(listing, options, reader.kinds());
  for (const warning of describeSkipped(selected)) monitor.warn(warning);
  const { files } = selected;
  monitor.total = totalBytes(files);
  reader.expect(files);
  const paths = files.flatMap((file) => (file.index?.sources ?? [file]).map(({ path }) => path));
  const qualifiers = options.qualifyNames && chooseQualifiers(paths);
  const sources: Source[] = [];
  const sourcePaths: string[] = [];

  /** `read` adds the sequences of one file. */
  async function addSource(
    { name, path }: Pick<InputFile, 'name' | 'path'>,
    read: (qualifier: string) => Promise<SourceContent | undefined>,
  ): Promise<void> {
    if (writer.isComplete) return;
    const firstSequence = writer.sequenceCount;
    const content = await read(qualifiers ? `${qualifiers.get(path)}#` : '');
    const sequenceCount = writer.sequenceCount - firstSequence;
    if (!content || sequenceCount === 0) return reader.oddities.addEmptyFile(displayName(name));
    const { symbolCounts, ...facts } = content;
    const source = { name, ...facts, firstSequence, sequenceCount };
    sources.push(source);
    sourcePaths.push(path);
    mixture.add(source, symbolCounts);
  }

  for (const file of files) {
    if (writer.isComplete) break;
    const { index } = file;
    if (!index) {
      await addSource(file, (qualifier) => reader.read(file, qualifier));
      continue;
    }
    await storedReader.open(index, async (read) => {
      for (const source of index.sources) {
        await addSource(source, (qualifier) => read(source, qualifier));
      }
    });
  }
  if (sources.length === 0) {
    const others = files.length > 1 ? ', nor in the other files' : '';
    const label = displayName(files[0].name);
    throw new EgsaError('input', `${label}: no sequences in it${others}; is it the right file?`);
  }
  for (const warning of reader.oddities.warnings()) monitor.warn(warning);
  const declaredText =
    storedFormat(options).format === 'text' ||
    files.some(({ index }) => index && isDeclaredText(index.manifest));
  return { sources, sourcePaths, ...(declaredText && { declaredText }) };
}

async function readRecords(
  records: Feed,
  writer: CollectionWriter,
  monitor: Monitor,
  { keepCase = false }: IngestOptions,
): Promise<Origins> {
  const { RecordReader } = await import('./parser/record-reader.js');
  await new RecordReader(writer, monitor).read(records, keepCase);
  const { sequenceCount } = writer;
  if (sequenceCount === 0) throw new EgsaError('input', 'no sequences: the input is empty');
  return { sources: [{ name: RECORDS_NAME, format: 'records', firstSequence: 0, sequenceCount }] };
}

function listStream(feed: Feed): Listing {
  const file = { name: STREAM_NAME, path: STREAM_NAME, bytes: undefined, stamp: null, feed };
  return { files: [file], skipped: [] };
}

function totalBytes(files: InputFile[] | undefined): number | undefined {
  if (!files || files.some(({ bytes }) => bytes === undefined)) return undefined;
  return files.reduce((sum, { bytes = 0 }) => sum + bytes, 0);
}

/** Patterns may be upper-cased only if that hides no lower-case letter of a text file. */
function isCaseFolded(sources: Source[], symbolCounts: number[], keepCase = false): boolean {
  const hasLowerCase = symbolCounts.slice(97, 123).some((count) => count > 0);
  return !keepCase && !hasLowerCase && sources.some(({ format }) => format !== 'text');
}

/**
 * Writes the text, the sequence table, the names and the extras into `folder`, which must exist. Syncing them,
 * and removing them after a failure, is left to the caller.
 *
 * Without a folder it only counts. All figures are then the same, but the checksums are zero.
 */
export async function ingest(
  input: Input,
  folder: string | undefined,
  options: IngestOptions = {},
): Promise<Collection> {
  checkInputOptions(options);
  options.signal?.throwIfAborted();
  const paths = pathsOf(input);
  if (!paths && options.qualifyNames) {
    throw new EgsaError(
      'usage',
      'qualifyNames needs files: records and streams have none to be named by',
    );
  }
  const listing = paths && listFiles(paths, options);
  const feed = paths ? undefined : new Feed(input as object, options.signal);
  const monitor = new Monitor(options, totalBytes(listing?.files));
  const mixture = new Mixture();
  const rules = {
    maxSequenceLength: MAX_SEQUENCE_LENGTH,
    maxRowCount: MAX_ROW_COUNT,
    ...options.limits,
    onText: options.onText,
    dropsExtras: options.dropsExtras,
    bothStrands: options.bothStrands ?? false,
    maxRecords: options.maxSequences ?? Number.MAX_SAFE_INTEGER,
  };
  if (folder !== undefined) await loadChecksums();
  const writer = new CollectionWriter(folder, rules, monitor);
  const reader = new FileReader(writer, monitor, options);
  try {
    writer.open();
    monitor.report();
    await feed?.open();
    const origins =
      feed && !feed.isFile
        ? await readRecords(feed, writer, monitor, options)
        : await readFiles(listing ?? listStream(feed!), reader, writer, monitor, mixture, options);
    const totals = await writer.finish();
    if (totals.longestSequence === 0) monitor.warn('every sequence of the input is empty');
    monitor.report();
    const caseFolded = isCaseFolded(origins.sources, totals.symbolCounts, options.keepCase);
    const collection = { ...totals, caseFolded, ...origins };
    for (const warning of mixture.warnings(collection, options.keepCase)) monitor.warn(warning);
    options.onInput?.(summarizeInput(collection));
    return collection;
  } finally {
    await reader.close();
    await feed?.close();
    writer.close();
  }
}
