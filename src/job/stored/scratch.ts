/**
 * The folders that a job makes in each `--tmp-dir`. Each is put on a list before it is made, so
 * that it is found again after any crash, and by any version.
 */
import { basename, join } from 'node:path';
import { ioError, systemCode } from '../../../core/errors.js';
import { allEnded, syncParents, writeAtomically } from '../../../core/files/durable.js';
import { readWhole } from '../../../core/files/files.js';
import {
  isTaken,
  listFolder,
  makeFolders,
  removeFile,
  removeTree,
} from '../../../core/files/folders.js';
import { SCRATCH_NAME } from '../../store/manifest.js';
import type { Task } from '../../tasks/task.js';

export const SCRATCH_LIST_FILE = 'scratch.json';

export class ScratchFolders {
  private readonly listPath: string;
  /** The list before `create`, for as long as no record names the new folders. */
  private before?: string[];

  constructor(private readonly jobFolder: string) {
    this.listPath = join(jobFolder, SCRATCH_LIST_FILE);
  }

  list(): string[] {
    try {
      const paths: unknown = JSON.parse(readWhole(this.listPath).toString());
      if (!Array.isArray(paths)) return [];
      // Whatever the list says, nothing of another name is deleted.
      return paths.map(String).filter((path) => SCRATCH_NAME.test(basename(path)));
    } catch (error) {
      if (error instanceof SyntaxError || systemCode(error) === 'ENOENT') return [];
      throw error;
    }
  }

  /** Makes a new folder in each of `tmpDirs`. `made` gets those of `tmpDirs` that are new too. */
  async create(tmpDirs: readonly string[], made: string[]): Promise<string[]> {
    this.before = this.list();
    if (tmpDirs.length === 0) return [];
    const { default: tmp } = await import('tmp');
    const paths = tmpDirs.map((tmpdir) => {
      makeFolders(tmpdir, made);
      // Only the name is `tmp`'s: the folder must be listed first, and outlive this process.
      // `tmp` resolves links, and other hosts may know the folder only by the name that was given.
      return join(tmpdir, basename(tmp.tmpNameSync({ tmpdir, prefix: 'egsa' })));
    });
    // A `--tmp-dir` that has been moved took our folder with it.
    const earlier = this.list().map((path) => {
      const places = [path, ...tmpDirs.map((tmpdir) => join(tmpdir, basename(path)))];
      return places.find(isTaken) ?? path;
    });
    const list = JSON.stringify([...earlier, ...paths]);
    await allEnded([writeAtomically(this.listPath, list), syncParents(made)]);
    for (const path of paths) makeFolders(path);
    return paths;
  }

  /** A record is about to name the job's folders, so a failure must leave them. */
  confirm(): void {
    this.before = undefined;
  }

  async rollBack(): Promise<void> {
    if (this.before) await this.keepOnly(this.before);
  }

  /** Brings the tasks' files to where they now belong. It can be cut short and run again. */
  async gather(tasks: readonly Task[], signal?: AbortSignal): Promise<void> {
    const paths = tasks.flatMap(({ makes }) => Object.values(makes));
    const homes = new Map(paths.map((path) => [basename(path), path]));
    for (const place of [this.jobFolder, ...this.list()]) {
      for (const name of listFolder(place)) {
        const [path, home] = [join(place, name), homes.get(name)];
        if (home === undefined || home === path) continue;
        signal?.throwIfAborted();
        // fs-extra moves between disks. Loading it takes 50 ms and 9 MB, so it waits until now.
        const { default: fse } = await import('fs-extra');
        await fse.move(path, home, { overwrite: true }).catch((error: unknown) => {
          throw ioError('write', home, error);
        });
      }
    }
  }

  /** Deletes all the folders but those with the names of `wanted`, wherever they are now. */
  async keepOnly(wanted: readonly string[]): Promise<void> {
    const names = wanted.map((path) => basename(path));
    const listed = this.list();
    const kept = listed.filter((path) => names.includes(basename(path)));
    const others = listed.filter((path) => !kept.includes(path));
    if (others.length === 0) return;
    for (const path of others) removeTree(path);
    await syncParents(others);
    if (kept.length > 0) await writeAtomically(this.listPath, JSON.stringify(kept));
    else removeFile(this.listPath);
  }
}
