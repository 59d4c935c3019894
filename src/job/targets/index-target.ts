/** An index as the result of a job. */
import { join, resolve } from 'node:path';
import { EgsaError, systemCode } from '../../../core/errors.js';
import type { FileDigest } from '../../../core/files/checksum.js';
import { writeDurably } from '../../../core/files/durable.js';
import { readWhole, withFile } from '../../../core/files/files.js';
import { isTaken } from '../../../core/files/folders.js';
import type { Widths } from '../../../core/rows.js';
import type { Settings } from '../../plan/settings.js';
import { chooseWidths } from '../../plan/widths.js';
import {
  COMPACT_FILES,
  DATA_FILES,
  FORMAT_VERSIONS,
  INDEX_FILES,
  JOB_FOLDER,
  MANIFEST_FILE,
  storedFiles,
  type Collection,
  type Compact,
  type Manifest,
} from '../../store/manifest.js';
import { readManifest } from '../../store/read-manifest.js';
import { ROWS_FILE, TABLES_FILE, parsePath } from '../../tasks/spec.js';
import { Checker } from '../stored/checker.js';
import { DICTIONARY_FOLDER, INGESTED_FILES, type JobRecord } from '../stored/record.js';
import type { JoinedRows } from './join-rows.js';
import type { Clock, Finished, Move, Target } from './target.js';

const KEPT_FILES = INGESTED_FILES.map((name): Move => [name, name]);

/** By format: each file in the job's folder, and its name in the index. An older index has no extras. */
const DATA_MOVES: Record<keyof typeof FORMAT_VERSIONS, Move[]> = {
  full: [...KEPT_FILES, [ROWS_FILE, DATA_FILES.rows]],
  compact: [
    ...KEPT_FILES.filter(([name]) => name !== DATA_FILES.text),
    [join(DICTIONARY_FOLDER, DATA_FILES.text), COMPACT_FILES.dictionary],
    [parsePath(DICTIONARY_FOLDER), COMPACT_FILES.parse],
    [TABLES_FILE, COMPACT_FILES.tables],
    [ROWS_FILE, COMPACT_FILES.dictionaryRows],
  ],
};

function compactOf(
  { sorted, phrases }: JobRecord,
  dictionaryRows: FileDigest,
  tables: FileDigest,
): Compact {
  const { windowLength, phraseLength, phraseCount, occurrenceCount, mostMembers, spacing, digest } =
    phrases!;
  return {
    windowLength,
    phraseLength,
    phraseCount,
    occurrenceCount,
    mostMembers,
    spacing,
    widths: sorted.widths,
    files: { dictionary: sorted.collection.files.text, dictionaryRows, parse: digest, tables },
  };
}

export class IndexTarget implements Target {
  readonly output: string;
  readonly folder: string;

  constructor(output: string) {
    if (!output) throw new EgsaError('usage', 'a build needs an output folder');
    this.output = resolve(output);
    this.folder = join(this.output, JOB_FOLDER);
  }

  hasManifest(): boolean {
    return isTaken(join(this.output, MANIFEST_FILE));
  }

  findFinished(): Finished | undefined {
    if (!this.hasManifest()) return undefined;
    let manifest: Manifest;
    try {
      manifest = readManifest(this.output);
    } catch (error) {
      const isOther = error instanceof EgsaError && error.code === 'index';
      if (isOther || systemCode(error) === 'EISDIR') return undefined;
      throw error;
    }
    return {
      options: manifest.options,
      inputs: manifest.inputs,
      collection: manifest,
      isCompact: manifest.compact !== undefined,
      findDamage: (control) => new Checker(control).findDamaged(this.output, storedFiles(manifest)),
    };
  }

  checkVacant(mayReplace: boolean): boolean {
    const taken = INDEX_FILES.filter((name) => isTaken(join(this.output, name)));
    if (taken.length === 0) return false;
    if (!this.isIndex(taken)) {
      throw new EgsaError(
        'job',
        `${join(this.output, taken[0])} is in the way, and is not part of an index; ` +
          'move it away, or choose another folder',
      );
    }
    if (mayReplace) return true;
    throw new EgsaError(
      'job',
      `${this.output} holds an index that is damaged, or not this build's; use --force to replace it`,
    );
  }

  widthsFor(collection: Collection, wanted: Settings['widths']): Widths {
    return chooseWidths(collection, wanted);
  }

  complete(record: JobRecord, rows: JoinedRows, clock: Clock, tables?: FileDigest): Promise<void> {
    const { collection, widths } = record.written;
    const manifest: Manifest = {
      format: 'egsa',
      formatVersion: FORMAT_VERSIONS[tables ? 'compact' : 'full'],
      ...collection,
      widths,
      maxLcp: rows.maxLcp,
      meanLcp: rows.lcpSum / collection.rowCount,
      ...(tables
        ? { compact: compactOf(record, rows.digest, tables) }
        : { files: { ...collection.files, rows: rows.digest } }),
      options: record.options,
      inputs: record.inputs,
      seconds: clock.seconds,
    };
    return writeDurably(join(this.folder, MANIFEST_FILE), `${JSON.stringify(manifest)}\n`);
  }

  moves(): Move[] {
    const moves: Move[] = [...(this.dataMoves() ?? []), [MANIFEST_FILE, MANIFEST_FILE]];
    return moves.map(([name, published]) => [name, join(this.output, published)]);
  }

  obsolete(): string[] {
    const published = this.dataMoves()?.map(([, name]) => name);
    if (!published) return [];
    const others = INDEX_FILES.filter(
      (name) => name !== MANIFEST_FILE && !published.includes(name),
    );
    return others.map((name) => join(this.output, name));
  }

  /** It goes by the new manifest, since the job's record may be of another version. None once that is in place. */
  private dataMoves(): Move[] | undefined {
    const path = join(this.folder, MANIFEST_FILE);
    if (!isTaken(path)) return undefined;
    const isCompact = readWhole(path).includes(`"formatVersion":${FORMAT_VERSIONS.compact}`);
    return DATA_MOVES[isCompact ? 'compact' : 'full'];
  }

  /** Our manifest proves it. So do all other files of a format together, unless a stranger's is there. */
  private isIndex(taken: readonly string[]): boolean {
    const hasData = Object.values(DATA_MOVES).some((moves) =>
      moves.every(([, name]) => name === DATA_FILES.extras || taken.includes(name)),
    );
    if (!taken.includes(MANIFEST_FILE)) return hasData;
    const head = Buffer.alloc(1 << 16);
    let text: string;
    try {
      const count = withFile(join(this.output, MANIFEST_FILE), 'r', (file) =>
        file.readUpTo(head, 0),
      );
      text = head.toString('utf8', 0, count);
    } catch (error) {
      if (['EISDIR', 'ENOENT'].includes(systemCode(error) ?? '')) return false;
      throw error;
    }
    if (/"format"\s*:\s*"egsa"/.test(text) && text.includes('"formatVersion"')) return true;
    try {
      JSON.parse(text);
      return false;
    } catch {
      return hasData;
    }
  }
}
