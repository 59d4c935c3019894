/**
 * The lock on a job. Each contender puts a file of its own in one folder and then looks at the
 * others: of two that conflict, at least one sees the other and steps back. That needs nothing of
 * a shared file system but files. A holder on this host is dead when its process is; one on
 * another host, when its heartbeat stops.
 */
import fs from 'node:fs';
import { join } from 'node:path';
import { EgsaError, ioError, systemCode } from '../../../core/errors.js';
import { File, retrying } from '../../../core/files/files.js';
import { isTaken, listFolder, makeFolders, removeFile } from '../../../core/files/folders.js';
import type { Control } from '../../../core/progress.js';
import { Heartbeat } from './heartbeat.js';
import { formatHolder, isRunning, newHolder, parseHolder } from './holder.js';
import type { Holder, Role } from './holder.js';

/** Tests shorten these. */
export const lockTimes = {
  /** How long a lock is watched for a heartbeat. */
  silenceSeconds: 15,
  /** A lock this much older than a new file needs no watching, even if clocks disagree. */
  abandonedSeconds: 300,
};

/** Contenders that arrive together all step back, and try again after random pauses. */
const QUICK_ATTEMPTS = 5;

/** This thread's locks. A file of its own that is not among them could not be removed. */
const held = new Set<string>();

const sleep = (milliseconds: number): Promise<void> =>
  new Promise((resolve) => setTimeout(resolve, milliseconds));

export interface LockRequest extends Control {
  folder: string;
  role: Role;
  /** What a `RollCall` knows the holder by. */
  label?: string;
  /** What the lock guards, for messages. */
  subject: string;
  isBrief: boolean;
  /** Gets the folders that had to be made. */
  made: string[];
}

/** Opening makes NFS ask the server, where a plain `stat` may answer from its cache. */
export function modifiedAt(path: string): number | undefined {
  const read = (): number => {
    const fd = fs.openSync(path, 'r');
    try {
      return fs.fstatSync(fd).mtimeMs;
    } finally {
      fs.closeSync(fd);
    }
  };
  try {
    return retrying(read);
  } catch (error) {
    if (['ENOENT', 'ESTALE'].includes(systemCode(error) ?? '')) return undefined;
    throw ioError('read', path, error);
  }
}

interface Found extends Holder {
  path: string;
  isAlive: boolean | undefined;
}

export function findHolders(folder: string, self: Holder): Found[] {
  return listFolder(folder).flatMap((name) => {
    const holder = parseHolder(name);
    if (!holder) return [];
    const isOurs =
      formatHolder({ ...holder, role: self.role, nonce: self.nonce }) === formatHolder(self);
    const isAlive = isOurs ? held.has(holder.nonce) : isRunning(holder, self);
    return { ...holder, path: join(folder, name), isAlive };
  });
}

/** The holders that seem to be at work. It takes no time, and changes nothing. */
export function activeHolders(folder: string): Holder[] {
  const recently = Date.now() - 1000 * lockTimes.silenceSeconds;
  return findHolders(folder, newHolder('task')).filter(
    ({ isAlive, path }) => isAlive ?? (modifiedAt(path) ?? 0) > recently,
  );
}

function busy(subject: string, { pid, host }: Holder): EgsaError {
  return new EgsaError(
    'job',
    `${subject} is in use by egsa process ${pid} on ${host}; wait for it to end, or stop it`,
  );
}

/** Fails if one of `rivals` shows a heartbeat, and otherwise removes their locks. */
async function outwait(
  rivals: Found[],
  { subject, signal, onWarning }: LockRequest,
): Promise<void> {
  const { silenceSeconds } = lockTimes;
  onWarning?.(
    `${subject} was locked on ${rivals[0].host}: waiting up to ${silenceSeconds} s for a sign of life`,
  );
  const firstTimes = new Map(rivals.map((rival) => [rival, modifiedAt(rival.path)]));
  const end = performance.now() + 1000 * silenceSeconds;
  while (firstTimes.size > 0 && performance.now() < end) {
    await sleep(250);
    signal?.throwIfAborted();
    for (const [rival, firstTime] of firstTimes) {
      const time = modifiedAt(rival.path);
      if (time === undefined) firstTimes.delete(rival);
      else if (time !== firstTime) throw busy(subject, rival);
    }
  }
  for (const { path } of firstTimes.keys()) removeFile(path);
}

export class Lock {
  private readonly holder: Holder;
  private readonly path: string;
  private heartbeat?: Heartbeat;

  /** `previous` is a lock of the caller's own, which is released once it has the new one. */
  static async acquire(request: LockRequest, previous?: Lock): Promise<Lock> {
    for (let attempt = 1; ; attempt++) {
      request.signal?.throwIfAborted();
      const lock = new Lock(request);
      let rivals: Found[] = [];
      try {
        lock.create();
        rivals = lock.findRivals().filter(({ path }) => path !== previous?.path);
        if (rivals.length === 0) {
          previous?.release();
          lock.heartbeat = new Heartbeat(lock.path, request.isBrief);
          return lock;
        }
      } catch (error) {
        // A job that has just ended takes the folder with it.
        if (systemCode(error) !== 'ENOENT' || attempt >= QUICK_ATTEMPTS) {
          if (held.has(lock.holder.nonce)) lock.release();
          throw error;
        }
      }
      lock.release();
      const living = rivals.find(({ isAlive }) => isAlive);
      if (attempt < QUICK_ATTEMPTS) await sleep(20 * attempt * Math.random());
      else if (living) throw busy(request.subject, living);
      else await outwait(rivals, request);
    }
  }

  private constructor(private readonly request: LockRequest) {
    this.holder = newHolder(request.role, request.label);
    this.path = join(request.folder, formatHolder(this.holder));
  }

  /** False once another host has given up on this one, as after a long loss of the network. */
  get isHeld(): boolean {
    return isTaken(this.path);
  }

  check(): void {
    if (this.isHeld) return;
    throw new EgsaError(
      'job',
      `the lock on ${this.request.subject} is gone: another egsa took over, or the job was deleted`,
    );
  }

  release(): void {
    this.heartbeat?.stop();
    held.delete(this.holder.nonce);
    removeFile(this.path);
  }

  private create(): void {
    makeFolders(this.request.folder, this.request.made);
    const file = File.open(this.path, 'wx');
    held.add(this.holder.nonce);
    file.close();
  }

  /** The holders in conflict with this one. Those that are plainly dead lose their locks. */
  private findRivals(): Found[] {
    const { role } = this.holder;
    return findHolders(this.request.folder, this.holder).filter((other) => {
      const conflicts =
        role === 'owner' || other.role === 'owner' || (role === 'driver' && other.role === role);
      if (other.path === this.path || !conflicts) return false;
      const age = (modifiedAt(this.path) ?? 0) - (modifiedAt(other.path) ?? 0);
      if (other.isAlive ?? age < 1000 * lockTimes.abandonedSeconds) return true;
      removeFile(other.path);
      return false;
    });
  }
}
