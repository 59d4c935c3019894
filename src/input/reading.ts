/**
 * Reading a user's files for anything but a build: patterns, queries, tables. They may have whatever
 * compression and encoding a build reads. The readers of an index import nothing else of this folder.
 */
import { statSync } from 'node:fs';
import { EgsaError } from '../../core/errors.js';
import { withFile } from '../../core/files/files.js';
import { Monitor } from '../../core/monitor.js';
import type { Control } from '../../core/progress.js';
import { KIB } from '../../core/sizes.js';
import {
  SIGNATURE_BYTES,
  describeUnended,
  detectCompression,
  type Chunks,
} from '../archives/archive.js';
import { peek } from './content/chunks.js';
import { ContentReader } from './content/content-reader.js';
import { Transcoder } from './content/encoding.js';
import { Note } from './parser/kernels/constants.js';
import type { RecordLimit, RecordSink } from './parser/record-collector.js';
import { STANDARD_INPUT, describeSkipped, displayName, inspect } from './sources/listing.js';
import { listFiles, type InputFile } from './sources/listing.js';
import { checkInputOptions, type InputFormat } from './sources/options.js';

export type { ParsedRecord, RecordSink } from './parser/record-collector.js';
export type { InputFormat };

/** So much of a text file's start decides its encoding. */
const HEAD_BYTES = 8 * KIB;

export interface ReadOptions extends Control {
  /** It limits the window of a compressed file. */
  memoryBytes: number;
}

/** One file of text, or standard input for `-`. */
export class TextFile {
  /** Its name in messages. */
  readonly label: string;
  private readonly file: InputFile;

  /** Fails at once if it cannot be read. `option` is what the user named it with. */
  constructor(path: string, option: string) {
    if (path !== STANDARD_INPUT && inspect(path, () => statSync(path)).isDirectory()) {
      throw new EgsaError('input', `${displayName(path)} is a folder, and ${option} takes a file`);
    }
    [this.file] = listFiles([path]).files;
    this.label = displayName(this.file.name);
  }

  /** Its content, with UTF-16 and the like turned into UTF-8. */
  async *read({ signal, memoryBytes, onWarning }: ReadOptions): Chunks {
    const reader = new ContentReader({ memoryBytes, threads: 1, chunkBytes: 64 * KIB });
    const content = reader.read(this.file, new Monitor({ signal }));
    try {
      const { head, all } = await peek(content, Buffer.alloc(HEAD_BYTES));
      const transcoder = new Transcoder(head, this.label);
      for await (const chunk of all) yield* transcoder.convert(chunk);
      transcoder.finish();
      if (reader.isUnended) onWarning?.(describeUnended(this.label));
    } finally {
      await content.return();
      await reader.close();
    }
  }
}

export interface RecordOptions extends ReadOptions {
  format?: InputFormat;
  limit: RecordLimit;
  /** Smaller chunks than the parser takes, for tests. */
  chunkBytes?: number;
}

/** Who gets the records of files. */
export interface RecordReceiver {
  /** `label` is the file's name in messages. */
  startFile(label: string): void;
  take: RecordSink;
  endFile(): Promise<void>;
}

/** Files and folders of sequences. They go through the parser of `build`. */
export class RecordFiles {
  private readonly files: InputFile[];

  /** Fails at once on a file that cannot be read. `what` is what the files should hold, in the plural. */
  constructor(
    paths: readonly string[],
    what: string,
    private readonly options: RecordOptions,
  ) {
    checkInputOptions(options);
    const listing = listFiles(paths);
    for (const warning of describeSkipped(listing)) options.onWarning?.(warning);
    this.files = listing.files;
    const index = this.files.find((file) => file.index);
    if (index) {
      throw new EgsaError('usage', `${displayName(index.name)} is an index, not a file of ${what}`);
    }
  }

  /** Whether a file may need a decoder with a thread and a window of its own. A pipe cannot be asked. */
  mayNeedDecoder(): boolean {
    return this.files.some(({ path, bytes }) => {
      if (bytes === undefined) return true;
      const head = Buffer.alloc(SIGNATURE_BYTES);
      const count = withFile(path, 'r', (file) => file.readUpTo(head, 0));
      return (detectCompression(head.subarray(0, count)) ?? 'gzip') !== 'gzip';
    });
  }

  /** Gives every record in order, empty ones too, with its case kept. Progress is that of `phase`. */
  async read(receiver: RecordReceiver, phase: string): Promise<void> {
    // Those who read only a `TextFile` do not wait for the parser to load.
    const { FileReader } = await import('./parser/file-reader.js');
    const { RecordCollector } = await import('./parser/record-collector.js');
    const { files, options } = this;
    const { signal, onProgress } = options;
    const totalBytes = files.reduce((sum, { bytes }) => sum + (bytes ?? NaN), 0);
    const monitor = new Monitor({ signal, onProgress }, totalBytes || undefined, phase);
    const collector = new RecordCollector(monitor, options.limit, receiver.take);
    const reader = new FileReader(collector, monitor, { ...options, threads: 1, keepCase: true });
    try {
      for (const file of files) {
        receiver.startFile(displayName(file.name));
        await reader.read(file);
        await receiver.endFile();
      }
    } finally {
      await reader.close();
    }
    // The parser's other warnings are about what an index would hold.
    const warnings = reader.oddities.warnings([
      Note.SkippedLine,
      Note.OtherName,
      Note.Words,
      'headerless',
      'unpacked',
      'unended',
    ]);
    for (const warning of warnings) options.onWarning?.(warning);
  }
}
