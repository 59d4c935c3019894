/** The files of an index, and the shape of its `manifest.json`. */
import * as v from 'valibot';

/** A full index is still of the first format, so that every release reads it. */
export const FORMAT_VERSIONS = { full: 1, compact: 2 } as const;

export const MANIFEST_FILE = 'manifest.json';

export const DATA_FILES = {
  /** The rows, and nothing else. */
  rows: 'index.gesa',
  /** The sequences in order, a byte a symbol, each followed by a zero byte. */
  text: 'text.bin',
  /** Per sequence, and once more for the end: where its text and its name start, as two uint64. */
  sequences: 'sequences.bin',
  /** The names in order, as the input's own bytes, each followed by a line feed. */
  names: 'names.txt',
  /** What else it takes to give the input back: see `extras/cursor.ts`. An older index has none. */
  extras: 'extras.bin',
} as const;

/** A compact index has these in place of the rows and the text. `phrases/` says what they are. */
export const COMPACT_FILES = {
  dictionary: 'compact-dictionary.bin',
  dictionaryRows: 'compact-rows.bin',
  parse: 'compact-parse.bin',
  tables: 'compact-tables.bin',
} as const;

export const FILE_NAMES = { ...DATA_FILES, ...COMPACT_FILES };

export type IndexFile = keyof typeof FILE_NAMES;

/** Those of either format. */
export const INDEX_FILES = [MANIFEST_FILE, ...Object.values(FILE_NAMES)];

/** The folder, inside the output, of a job that has not finished. */
export const JOB_FOLDER = '.egsa-job';

/** The name of a job's folder in a `--tmp-dir`. */
export const SCRATCH_NAME = /^egsa-\d+-[A-Za-z0-9]{12}$/;

const count = v.pipe(v.number(), v.safeInteger(), v.minValue(0));
const width = v.pipe(count, v.minValue(1), v.maxValue(8));
const digest = v.object({ bytes: count, checksum: v.pipe(v.string(), v.hexadecimal()) });

const sourceSchema = v.object({
  /** The path as it was given, `-` for standard input, or `(records)` or `(stream)` from a program. */
  name: v.string(),
  format: v.picklist(['fasta', 'fastq', 'text', 'records']),
  /** Set if it was JSON Lines, of which this field was read. Its `format` is then `text`. */
  field: v.optional(v.string()),
  /** Set if it came from an index that had no extras. */
  lacksExtras: v.optional(v.boolean()),
  firstSequence: count,
  sequenceCount: count,
});

export const collectionSchema = v.object({
  /** Reverse complements included. */
  sequenceCount: count,
  /** Symbols and terminators. */
  rowCount: count,
  longestSequence: count,
  /** Occurrences of each byte in the text; entry 0 counts the terminators. */
  symbolCounts: v.pipe(v.array(count), v.length(256)),
  /** Whether letters were upper-cased, so that patterns must be too. */
  caseFolded: v.boolean(),
  bothStrands: v.boolean(),
  /** Set if the user has said that the input is text or JSON Lines, so that it is not taken for protein. */
  declaredText: v.optional(v.boolean()),
  sources: v.array(sourceSchema),
  /** The absolute path of each source, by which a build from this index qualifies its names. */
  sourcePaths: v.optional(v.array(v.string())),
  files: v.object({ text: digest, sequences: digest, names: digest, extras: v.optional(digest) }),
});

const positive = v.pipe(count, v.minValue(1));
const narrowWidth = v.pipe(width, v.maxValue(4));

const compactSchema = v.object({
  windowLength: positive,
  /** As it was asked for or chosen. Readers have no use for it. */
  phraseLength: count,
  phraseCount: positive,
  occurrenceCount: positive,
  mostMembers: positive,
  spacing: positive,
  /** Those of the dictionary's rows. */
  widths: v.object({ sequence: narrowWidth, offset: narrowWidth, lcp: narrowWidth }),
  files: v.object({ dictionary: digest, dictionaryRows: digest, parse: digest, tables: digest }),
});

export const manifestSchema = v.object({
  format: v.literal('egsa'),
  formatVersion: v.picklist(Object.values(FORMAT_VERSIONS)),
  ...collectionSchema.entries,
  widths: v.object({ sequence: width, offset: width, lcp: width }),
  maxLcp: count,
  /** The sum of the LCP column over `rowCount`. */
  meanLcp: v.number(),
  /** A compact index has no `rows`, and its `text` is of the symbols that its parse spells. */
  files: v.object({ ...collectionSchema.entries.files.entries, rows: v.optional(digest) }),
  compact: v.optional(compactSchema),
  /** The options that decide the content, as the build was given them. */
  options: v.object({
    format: v.nullable(v.picklist(['fasta', 'fastq', 'text'])),
    /** As in a source. */
    field: v.optional(v.string()),
    keepCase: v.boolean(),
    bothStrands: v.boolean(),
    maxSequences: v.nullable(count),
    widths: v.string(),
    qualifyNames: v.optional(v.boolean()),
    /** It was asked for. The index is still a full one if that is smaller. */
    compact: v.optional(v.boolean()),
  }),
  /** What lets a later build see that its input is unchanged. Readers have no use for it. */
  inputs: v.array(v.object({ path: v.string(), stamp: v.nullable(v.string()) })),
  /** Wall time of the build that finished the index. */
  seconds: v.object({
    ingest: v.number(),
    phase1: v.number(),
    phase2: v.number(),
    total: v.number(),
  }),
});

export type Source = v.InferOutput<typeof sourceSchema>;

/** What ingest learns about the input. */
export type Collection = v.InferOutput<typeof collectionSchema>;

export type Manifest = v.InferOutput<typeof manifestSchema>;

export type Compact = v.InferOutput<typeof compactSchema>;

/** A collection as it is on the disk: with a file of its text, unless it is a compact index's. */
export type StoredCollection = Collection & Pick<Manifest, 'compact'>;

export type Digests = Partial<Record<IndexFile, Collection['files']['text']>>;

/** Of the files that are on the disk, but for the manifest. */
export function storedFiles({ files, compact }: StoredCollection): Digests {
  const { sequences, names, extras } = files;
  return compact ? { ...compact.files, sequences, names, extras } : files;
}

/** A manifest without what the build has added to its collection. */
export function collectionOf(manifest: Manifest): Collection {
  return v.parse(collectionSchema, manifest);
}
