/** An index as the result of a job. */
import { join, resolve } from 'node:path';
import { EgsaError, systemCode } from '../../../core/errors.js';
import { writeDurably } from '../../../core/files/durable.js';
import { withFile } from '../../../core/files/files.js';
import { isTaken } from '../../../core/files/folders.js';
import type { Widths } from '../../../core/rows.js';
import type { Settings } from '../../plan/settings.js';
import { chooseWidths } from '../../plan/widths.js';
import {
  DATA_FILES,
  FORMAT_VERSION,
  INDEX_FILES,
  JOB_FOLDER,
  MANIFEST_FILE,
  type Collection,
  type Manifest,
} from '../../store/manifest.js';
import { readManifest } from '../../store/read-manifest.js';
import { ROWS_FILE } from '../../tasks/spec.js';
import { Checker } from '../stored/checker.js';
import { INGESTED_FILES, type JobRecord } from '../stored/record.js';
import type { JoinedRows } from './join-rows.js';
import type { Clock, Finished, Move, Target } from './target.js';

/** Those that an index of any release has. */
const DATA_NAMES: string[] = Object.values(DATA_FILES).filter((name) => name !== DATA_FILES.extras);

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
      findDamage: (control) => new Checker(control).findDamaged(this.output, manifest.files),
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

  complete(record: JobRecord, rows: JoinedRows, clock: Clock): Promise<void> {
    const { collection, widths } = record.written;
    const manifest: Manifest = {
      format: 'egsa',
      formatVersion: FORMAT_VERSION,
      ...collection,
      widths,
      maxLcp: rows.maxLcp,
      meanLcp: rows.lcpSum / collection.rowCount,
      files: { ...collection.files, rows: rows.digest },
      options: record.options,
      inputs: record.inputs,
      seconds: clock.seconds,
    };
    return writeDurably(join(this.folder, MANIFEST_FILE), `${JSON.stringify(manifest)}\n`);
  }

  moves(): Move[] {
    return [
      ...INGESTED_FILES.map((name): Move => [name, join(this.output, name)]),
      [ROWS_FILE, join(this.output, DATA_FILES.rows)],
      [MANIFEST_FILE, join(this.output, MANIFEST_FILE)],
    ];
  }

  /** Our manifest proves it. So do all four other files together, unless a stranger's is there. */
  private isIndex(taken: readonly string[]): boolean {
    const hasData = DATA_NAMES.every((name) => taken.includes(name));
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
