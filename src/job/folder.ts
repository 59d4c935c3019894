/** A job's folder, while this process has a lock on it. Only what we made is ever deleted. */
import fs from 'node:fs';
import { join } from 'node:path';
import { EgsaError } from '../../core/errors.js';
import { loadChecksums } from '../../core/files/checksum.js';
import {
  DRAFT_SUFFIX,
  allEnded,
  syncFile,
  syncFolder,
  syncParents,
} from '../../core/files/durable.js';
import {
  isTaken,
  listFolder,
  removeEmptyFolder,
  removeFile,
  removeTree,
  renameFile,
} from '../../core/files/folders.js';
import type { Control } from '../../core/progress.js';
import type { Role } from './lock/holder.js';
import { Lock } from './lock/lock.js';
import {
  DICTIONARY_FOLDER,
  INCOMING_FOLDER,
  INGESTED_FILES,
  LOCKS_FOLDER,
  RECORD_FILE,
  STATE_FILES,
} from './stored/record.js';
import type { JobRecord } from './stored/record.js';
import { SCRATCH_LIST_FILE, ScratchFolders } from './stored/scratch.js';
import { writeSealed } from './stored/sealed.js';
import type { Target } from './targets/target.js';

/** From its first moment to its last, a job's folder holds one of these, or a draft of one. */
const MARKS = [LOCKS_FOLDER, INCOMING_FOLDER, SCRATCH_LIST_FILE, ...STATE_FILES];

export interface Access extends Control {
  role: Role;
  /** The work should be over within a second or two. */
  isBrief?: boolean;
}

/** Refuses a file or folder of the user's that has the name of ours. */
function checkOurs({ folder }: Target): void {
  if (!isTaken(folder)) return;
  if (fs.lstatSync(folder, { throwIfNoEntry: false })?.isDirectory() !== false) {
    const names = listFolder(folder);
    const isMark = (name: string): boolean =>
      MARKS.some((mark) => name === mark || (name.startsWith(mark) && name.endsWith(DRAFT_SUFFIX)));
    if (names.length === 0 || names.some(isMark)) return;
  }
  throw new EgsaError('job', `${folder} is in the way, and egsa did not make it; move it away`);
}

export class JobFolder {
  readonly path: string;
  readonly scratch: ScratchFolders;
  /** Folders that were not there before. They go again if nothing is left in them. */
  readonly made: string[] = [];
  private lock?: Lock;
  private role?: Role;
  private saving: Promise<void> = Promise.resolve();
  /** Settles once the lock's folder is on the disk. Until then a power cut could leave files and no mark. */
  private marking: Promise<void> = Promise.resolve();

  /** Runs `work` under the lock. A folder that then holds no job is removed. */
  static async use<T>(
    target: Target,
    access: Access,
    work: (folder: JobFolder) => Promise<T>,
  ): Promise<T> {
    await loadChecksums();
    checkOurs(target);
    const folder = new JobFolder(target, access);
    let result: T;
    try {
      await folder.become(access.role);
      result = await work(folder);
    } catch (error) {
      // The first failure is the one to report. The next build tidies up what is left.
      await folder.leave(true).catch(() => undefined);
      throw error;
    }
    await folder.leave(false).catch((error: unknown) => {
      if (!(error instanceof EgsaError) || error.code !== 'io') throw error;
      access.onWarning?.(`${error.message}; egsa job discard can remove it later`);
    });
    return result;
  }

  private constructor(
    readonly target: Target,
    private readonly access: Access,
  ) {
    this.path = target.folder;
    this.scratch = new ScratchFolders(this.path);
  }

  file(name: string): string {
    return join(this.path, name);
  }

  /** Changes the lock's role, without letting go of it. */
  async become(role: Role): Promise<void> {
    if (role === this.role) return;
    const { access, made, target } = this;
    const request = { isBrief: false, ...access, role, made, subject: target.output };
    this.lock = await Lock.acquire({ ...request, folder: this.file(LOCKS_FOLDER) }, this.lock);
    this.role = role;
    if (role !== 'owner') return;
    this.marking = this.marking.then(() => syncFolder(this.path));
    this.marking.catch(() => undefined);
  }

  checkLock(): void {
    this.lock?.check();
  }

  /**
   * Empties `INCOMING_FOLDER`. With `adopts`, what was read into it becomes the job's text. A dictionary
   * that was made there always becomes the job's.
   */
  endIngest(adopts: boolean): void {
    const incoming = this.file(INCOMING_FOLDER);
    if (adopts)
      for (const name of INGESTED_FILES) renameFile(join(incoming, name), this.file(name));
    if (isTaken(join(incoming, DICTIONARY_FOLDER))) {
      removeTree(this.file(DICTIONARY_FOLDER));
      renameFile(join(incoming, DICTIONARY_FOLDER), this.file(DICTIONARY_FOLDER));
    }
    removeTree(incoming);
  }

  writeRecord(record: JobRecord): Promise<void> {
    this.scratch.confirm();
    return writeSealed(this.file(RECORD_FILE), record);
  }

  /** Starts to make the record, the ingested files and the dictionary durable. Tasks need not wait for that. */
  save(record: JobRecord): void {
    const dictionary = this.file(DICTIONARY_FOLDER);
    const ofDictionary = listFolder(dictionary).map((name) => join(dictionary, name));
    this.saving = allEnded([
      this.writeRecord(record),
      ...[...INGESTED_FILES.map((name) => this.file(name)), ...ofDictionary].map(syncFile),
      syncParents([...this.made, ...record.scratchFolders, ...ofDictionary]),
    ]);
    this.saving.catch(() => undefined);
  }

  saved(): Promise<void> {
    return this.saving;
  }

  /** Deletes the job, but for the names and scratch folders given. */
  async clear(
    keptNames: readonly string[] = [],
    keptScratch: readonly string[] = [],
  ): Promise<void> {
    this.checkLock();
    await this.marking;
    await this.scratch.keepOnly(keptScratch);
    const kept = [
      LOCKS_FOLDER,
      ...keptNames,
      ...(keptScratch.length > 0 ? [SCRATCH_LIST_FILE] : []),
    ];
    const names = listFolder(this.path).filter((name) => !kept.includes(name));
    for (const name of names) if (!STATE_FILES.includes(name)) removeTree(this.file(name));
    for (const name of names) if (STATE_FILES.includes(name)) removeFile(this.file(name));
    // None of it may come back after a power cut: not into the next job, nor without a mark.
    if (names.length > 0) await syncFolder(this.path);
  }

  /** The result stands whatever is left of its job. `leave` tries that again, and warns of it. */
  async clearPublished(): Promise<void> {
    this.checkLock();
    await this.clear().catch(() => STATE_FILES.forEach((name) => removeFile(this.file(name))));
  }

  /** NFS keeps a removed file, under another name, for as long as any process has it open. */
  private async clearAll(): Promise<void> {
    await this.clear();
    const left = listFolder(this.path).find((name) => name !== LOCKS_FOLDER);
    if (left) throw new EgsaError('io', `cannot remove ${this.file(left)}: it is in use`);
  }

  private async leave(hasFailed: boolean): Promise<void> {
    await Promise.allSettled([this.marking, this.saving]);
    this.marking = Promise.resolve();
    if (hasFailed) await this.scratch.rollBack().catch(() => undefined);
    const holdsJob = (): boolean => STATE_FILES.some((name) => isTaken(this.file(name)));
    try {
      if (this.role === 'owner' && this.lock?.isHeld) {
        if (holdsJob()) removeTree(this.file(INCOMING_FOLDER));
        else await this.clearAll();
      }
    } finally {
      this.lock?.release();
    }
    if (listFolder(this.path).every((name) => name === LOCKS_FOLDER)) {
      removeEmptyFolder(this.file(LOCKS_FOLDER));
      removeEmptyFolder(this.path);
    }
    if (!hasFailed) return;
    const outer = this.made.filter((path) => path !== this.file(LOCKS_FOLDER));
    for (const path of outer.reverse()) removeEmptyFolder(path);
  }
}
