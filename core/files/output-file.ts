/** Files that a command writes at the end of long work, and so checks at its start. */
import fs from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { EgsaError, ioError, systemCode } from '../errors.js';
import { draftPath } from './durable.js';
import { attempt } from './files.js';

/** A file that the caller has opened for us, perhaps to append to it. */
const DESCRIPTOR = /^\/(dev\/std(out|err)|(dev|proc\/\w+)\/fd\/\d+)$/;

/** Linux follows no more. */
const MOST_LINKS = 40;

export interface Surroundings {
  /** Files that the output must not replace. */
  keep?: readonly string[];
  /** A folder that need not exist yet, since the work makes it. */
  comingFolder?: string;
}

/** Fails unless `path` can be written. It creates and changes nothing. */
export function checkOutputFile(
  path: string,
  { keep = [], comingFolder }: Surroundings = {},
): void {
  if (path === '') throw new EgsaError('usage', 'the name of an output file is empty');
  const identity = identityOf(path);
  if (identity && keep.some((kept) => identityOf(kept) === identity)) {
    throw new EgsaError(
      'usage',
      `${path} is a file that this command needs, or an input: choose another name`,
    );
  }
  try {
    const existing = fs.statSync(path, { throwIfNoEntry: false });
    const isComing = (folder: string): boolean =>
      !!comingFolder && identityOf(folder) === identityOf(comingFolder);
    if (existing?.isDirectory() || isComing(path) || /[\\/]$/.test(path)) {
      throw new Error('it is a folder');
    }
    if (existing) fs.accessSync(path, fs.constants.W_OK);
    else if (!isComing(dirname(path))) fs.accessSync(dirname(path), fs.constants.W_OK);
  } catch (error) {
    throw ioError('write', path, error);
  }
}

/**
 * A file that is written from start to end, and gets its name only when it is complete. Until then an
 * older one stays as it is. A pipe or a device is written as it stands, so this does not go through the
 * file layer, which writes by position.
 */
export class OutputFile {
  /** Where the bytes are meanwhile: a hidden file, which no listing of inputs takes up. */
  readonly draft?: string;
  private readonly target: string;
  private fd?: number;

  constructor(private readonly path: string) {
    this.target = followLinks(path);
    try {
      const older = fs.statSync(path, { throwIfNoEntry: false });
      if (DESCRIPTOR.test(resolve(path)) || (older && !older.isFile())) {
        this.fd = fs.openSync(path, 'a');
        return;
      }
      // With the draft's ending, a long name would pass the system's limit.
      const stem = [...basename(this.target)].slice(0, 40).join('');
      this.draft = draftPath(join(dirname(this.target), `.${stem}`));
      this.fd = fs.openSync(this.draft, 'wx', older?.mode);
      if (older) keepMode(this.fd, older.mode);
    } catch (error) {
      throw ioError('write', path, error);
    }
  }

  append(bytes: Uint8Array | string): void {
    attempt('write', this.path, () => fs.writeFileSync(this.fd!, bytes));
  }

  complete(): void {
    attempt('write', this.path, () => {
      if (this.draft) fs.fsyncSync(this.fd!);
      this.close();
      if (this.draft) fs.renameSync(this.draft, this.target);
    });
  }

  /** Removes the draft of a file that is not complete. It never fails, so as to hide no earlier failure. */
  discard(): void {
    for (const step of [() => this.close(), () => this.draft && fs.unlinkSync(this.draft)]) {
      try {
        step();
      } catch {
        // It is gone already, or cannot be helped.
      }
    }
  }

  private close(): void {
    const { fd } = this;
    this.fd = undefined;
    if (fd !== undefined) fs.closeSync(fd);
  }
}

/** Not fs-extra's `outputFile`, which would make the folders of a mistyped path. */
export function writeOutputFile(path: string, content: string): void {
  let file: OutputFile | undefined;
  try {
    file = new OutputFile(path);
    file.append(content);
    file.complete();
  } catch (error) {
    file?.discard();
    // A file may be ours to write and not to replace: in another's folder, or mounted into a container.
    if (!['EACCES', 'EPERM', 'EROFS', 'EBUSY'].includes(systemCode(error) ?? '')) throw error;
    attempt('write', path, () => fs.writeFileSync(path, content));
  }
}

function keepMode(fd: number, mode: number): void {
  try {
    fs.fchmodSync(fd, mode & 0o777);
  } catch {
    // Some file systems have no modes.
  }
}

/** Where a write to `path` ends up, be that a file that is not there yet. */
function followLinks(path: string): string {
  let target = path;
  try {
    for (let hops = 0; hops < MOST_LINKS; hops++) {
      target = join(fs.realpathSync.native(dirname(target)), basename(target));
      target = resolve(dirname(target), fs.readlinkSync(target));
    }
  } catch {
    // It is no link, or its folder is missing.
  }
  return resolve(target);
}

/** The same for every name of one file or folder. A pipe or a device has none, since it cannot be replaced. */
function identityOf(path: string): string | undefined {
  try {
    const stats = fs.statSync(path, { bigint: true });
    if (!stats.isFile() && !stats.isDirectory()) return undefined;
    if (stats.ino > 0) return `${stats.dev}:${stats.ino}`;
  } catch {
    // It is yet to be written.
  }
  return followLinks(path);
}
