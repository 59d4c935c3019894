/** One streaming pass from the input to the text, the sequence table, the names and the counts. */
import { loadChecksums } from '../../core/checksum.js';
import { EgsaError } from '../../core/errors.js';
import { MAX_ROW_COUNT, MAX_SEQUENCE_LENGTH } from '../../core/limits.js';
import type { Control } from '../../core/progress.js';
import type { Collection, Source } from '../store/manifest.js';
import { CollectionWriter, type Limits } from './collection-writer.js';
import { FileReader } from './file-reader.js';
import { Monitor } from './monitor.js';
import { checkInputOptions } from './options.js';
import type { Input, InputOptions, SequenceRecord } from './options.js';
import { RECORDS_NAME, displayName, listFiles, pathsOf, type InputFile } from './sources.js';

export interface IngestOptions extends InputOptions, Control {
  /** The cap on the whole process's RSS. It limits the window of a compressed file. */
  memoryBytes?: number;
  /** Lower limits than those of `core/limits.ts`, for tests. */
  limits?: Partial<Limits>;
  /** Smaller chunks than the kernel takes, for tests. */
  chunkBytes?: number;
}

async function readFiles(
  files: InputFile[],
  writer: CollectionWriter,
  monitor: Monitor,
  options: IngestOptions,
): Promise<Source[]> {
  const reader = new FileReader(writer, monitor, options);
  const sources: Source[] = [];
  const empty: string[] = [];
  for (const file of files) {
    if (writer.isComplete) break;
    const firstSequence = writer.sequenceCount;
    const format = await reader.read(file);
    const sequenceCount = writer.sequenceCount - firstSequence;
    if (!format || sequenceCount === 0) empty.push(displayName(file.name));
    else sources.push({ name: file.name, format, firstSequence, sequenceCount });
  }
  if (sources.length === 0) {
    const others = empty.length > 1 ? ', nor in the other files' : '';
    throw new EgsaError('input', `${empty[0]}: no sequences in it${others}; is it the right file?`);
  }
  for (const label of empty) monitor.warn(`${label}: no sequences in it`);
  const text = sources.find(({ format }) => format === 'text');
  if (text && sources.some(({ format }) => format !== 'text')) {
    monitor.warn(`${displayName(text.name)} has no headers: each line was read as a sequence`);
  }
  return sources;
}

async function readRecords(
  records: Iterable<SequenceRecord> | AsyncIterable<SequenceRecord>,
  writer: CollectionWriter,
  monitor: Monitor,
  { keepCase = false }: IngestOptions,
): Promise<Source[]> {
  const { RecordReader } = await import('./record-reader.js');
  await new RecordReader(writer, monitor).read(records, keepCase);
  const { sequenceCount } = writer;
  if (sequenceCount === 0) throw new EgsaError('input', 'no sequences: the input is empty');
  return [{ name: RECORDS_NAME, format: 'records', firstSequence: 0, sequenceCount }];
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
 * Writes the text, the sequence table and the names into `folder`, which must exist. Syncing them,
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
  const files = paths && listFiles(paths, options.onWarning);
  const monitor = new Monitor(options, totalBytes(files));
  const rules = {
    maxSequenceLength: MAX_SEQUENCE_LENGTH,
    maxRowCount: MAX_ROW_COUNT,
    ...options.limits,
    bothStrands: options.bothStrands ?? false,
    maxRecords: options.maxSequences ?? Number.MAX_SAFE_INTEGER,
  };
  if (folder !== undefined) await loadChecksums();
  const writer = new CollectionWriter(folder, rules, monitor);
  try {
    writer.open();
    monitor.report();
    const sources = files
      ? await readFiles(files, writer, monitor, options)
      : await readRecords(input as Iterable<SequenceRecord>, writer, monitor, options);
    const totals = await writer.finish();
    if (totals.longestSequence === 0) monitor.warn('every sequence of the input is empty');
    monitor.report();
    const caseFolded = isCaseFolded(sources, totals.symbolCounts, options.keepCase);
    return { ...totals, caseFolded, sources };
  } finally {
    writer.close();
  }
}
