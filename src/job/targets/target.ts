/** What a job makes: an index, or a file of the BWT alone. */
import type { FileDigest } from '../../../core/files/checksum.js';
import type { Control } from '../../../core/progress.js';
import type { Widths } from '../../../core/rows.js';
import type { Settings } from '../../plan/settings.js';
import type { Collection, Manifest } from '../../store/manifest.js';
import type { Identity, JobRecord } from '../stored/record.js';
import type { JoinedRows } from './join-rows.js';

/** A result that is there already. */
export interface Finished extends Identity {
  collection: Collection;
  isCompact?: boolean;
  /** The path of a file that fails its checksum, if one does. */
  findDamage(control: Control): Promise<string | undefined>;
}

/** A file of the job's folder, and the path that it is published under. */
export type Move = [name: string, path: string];

/** The time that the build has taken, whenever it is read. */
export type Clock = Pick<Manifest, 'seconds'>;

export interface Target {
  /** Absolute, like `folder`. */
  output: string;
  /** The job's folder, on the file system of the output. */
  folder: string;
  /** `published` is the record of a job that was stopped while it was being published. */
  findFinished(published?: JobRecord): Finished | undefined;
  /** Fails if something in the output may not be replaced. Returns whether anything will be. */
  checkVacant(mayReplace: boolean): boolean;
  /** The widths of its rows. Fails on a collection that it cannot hold. */
  widthsFor(collection: Collection, wanted: Settings['widths']): Widths;
  /** Durably writes whatever the result needs besides the job's rows, and a compact index's `tables`. */
  complete(record: JobRecord, rows: JoinedRows, clock: Clock, tables?: FileDigest): Promise<void>;
  /** In order. The result exists once the last is made. */
  moves(record?: JobRecord): Move[];
  /** The paths that an earlier result may have, and that no move replaces. */
  obsolete?(): string[];
}
