/**
 * The file layer. Everything that a job or an index reads or writes goes through `system`, which is
 * where tests inject faults. Calls are synchronous, since kernels make them mid-loop; only waiting
 * for the disk (`sync`) is not.
 */
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { EgsaError, ioError, systemCode } from './errors.js';

export const system = {
  open: (path: string, flags: string): number => fs.openSync(path, flags),
  read: (fd: number, bytes: Uint8Array, start: number, count: number, position: number): number =>
    fs.readSync(fd, bytes, start, count, position),
  write: (fd: number, bytes: Uint8Array, start: number, count: number, position: number): number =>
    fs.writeSync(fd, bytes, start, count, position),
  sync: promisify(fs.fsync) as (fd: number) => Promise<void>,
  size: (fd: number): number => fs.fstatSync(fd).size,
  truncate: (fd: number, size: number): void => fs.ftruncateSync(fd, size),
  close: (fd: number): void => fs.closeSync(fd),
  rename: (from: string, to: string): void => fs.renameSync(from, to),
  unlink: (path: string): void => fs.unlinkSync(path),
  list: (path: string): string[] => fs.readdirSync(path),
  mkdir: (path: string): void => fs.mkdirSync(path),
  rmdir: (path: string): void => fs.rmdirSync(path),
};

/** Bytes that this thread has moved through the file layer. */
export const traffic = { bytesRead: 0, bytesWritten: 0 };

const MAX_TRANSFER_BYTES = 1 << 30;

function attempt<T>(action: string, path: string, call: () => T): T {
  try {
    return call();
  } catch (error) {
    throw ioError(action, path, error);
  }
}

/** An open file, read and written by position. Short transfers are completed or reported. */
export class File {
  private constructor(
    readonly path: string,
    private readonly fd: number,
  ) {}

  /** `r` reads, `r+` updates, `w` creates or empties, `wx` creates a file that must be new. */
  static open(path: string, flags: 'r' | 'r+' | 'w' | 'wx' = 'r'): File {
    const action = flags === 'r' ? 'read' : 'write';
    return new File(
      path,
      attempt(action, path, () => system.open(path, flags)),
    );
  }

  get size(): number {
    return attempt('read', this.path, () => system.size(this.fd));
  }

  /** Fills `count` bytes from `start`, or fewer at the end of the file. Returns how many. */
  readUpTo(bytes: Uint8Array, position: number, start = 0, count = bytes.length - start): number {
    let done = 0;
    try {
      while (done < count) {
        const wanted = Math.min(count - done, MAX_TRANSFER_BYTES);
        const got = system.read(this.fd, bytes, start + done, wanted, position + done);
        if (got === 0) break;
        done += got;
      }
    } catch (error) {
      throw ioError('read', this.path, error);
    }
    traffic.bytesRead += done;
    return done;
  }

  read(bytes: Uint8Array, position: number, start = 0, count = bytes.length - start): void {
    if (this.readUpTo(bytes, position, start, count) < count) {
      throw new EgsaError(
        'io',
        `${this.path} is truncated: it ends before byte ${position + count}`,
      );
    }
  }

  write(bytes: Uint8Array, position: number): void {
    attempt('write', this.path, () => {
      for (let done = 0; done < bytes.length;) {
        const wanted = Math.min(bytes.length - done, MAX_TRANSFER_BYTES);
        const put = system.write(this.fd, bytes, done, wanted, position + done);
        if (put === 0) throw new Error('the device accepts no more data');
        done += put;
      }
    });
    traffic.bytesWritten += bytes.length;
  }

  truncate(size: number): void {
    attempt('write', this.path, () => system.truncate(this.fd, size));
  }

  async sync(): Promise<void> {
    try {
      await system.sync(this.fd);
    } catch (error) {
      throw ioError('write', this.path, error);
    }
  }

  close(): void {
    attempt('close', this.path, () => system.close(this.fd));
  }
}

export function withFile<T>(path: string, flags: 'r' | 'r+' | 'w', use: (file: File) => T): T {
  const file = File.open(path, flags);
  try {
    return use(file);
  } finally {
    file.close();
  }
}

export function readWhole(path: string): Buffer {
  return withFile(path, 'r', (file) => {
    const bytes = Buffer.alloc(file.size);
    file.read(bytes, 0);
    return bytes;
  });
}

async function syncPath(path: string, flags: 'r' | 'r+'): Promise<void> {
  const file = File.open(path, flags);
  try {
    await file.sync();
  } finally {
    file.close();
  }
}

/** Waits until a file's bytes are on the disk, whichever thread wrote them. */
export function syncFile(path: string): Promise<void> {
  return syncPath(path, 'r+');
}

/** Waits until a folder's names are on the disk, on the systems that can be asked to. */
export async function syncFolder(path: string): Promise<void> {
  try {
    await syncPath(path, 'r');
  } catch (error) {
    const unsupported = ['EBADF', 'EINVAL', 'EISDIR', 'ENOSYS', 'ENOTSUP', 'EPERM'];
    if (!unsupported.includes(systemCode(error) ?? '')) throw error;
  }
}

/** Waits until these names are on the disk, or off it. Their folders may be gone, or closed to us. */
export function syncParents(paths: readonly string[]): Promise<void> {
  const tolerate = (error: unknown): void => {
    if (!['ENOENT', 'EACCES'].includes(systemCode(error) ?? '')) throw error;
  };
  const parents = new Set(paths.map((path) => dirname(path)));
  return allEnded([...parents].map((path) => syncFolder(path).catch(tolerate)));
}

export function renameFile(from: string, to: string): void {
  attempt('write', to, () => system.rename(from, to));
}

/** Removes a file, if it is there. */
export function removeFile(path: string): void {
  try {
    system.unlink(path);
  } catch (error) {
    if (systemCode(error) !== 'ENOENT') throw ioError('remove', path, error);
  }
}

/**
 * The same without holding up the thread. Freeing a large file's pages and blocks takes long, and
 * is done when its last handle closes: so one is opened, to be closed in the background.
 */
export async function removeLargeFile(path: string): Promise<void> {
  const handle = await fs.promises.open(path).catch(() => undefined);
  try {
    removeFile(path);
  } finally {
    await handle?.close();
  }
}

/** Whether anything has this name, be it a broken link. */
export function isTaken(path: string): boolean {
  try {
    fs.lstatSync(path);
    return true;
  } catch (error) {
    if (['ENOENT', 'ENOTDIR'].includes(systemCode(error) ?? '')) return false;
    throw ioError('read', path, error);
  }
}

/**
 * The free bytes of a folder's disk. Some network and user-space file systems refuse the question,
 * or report no blocks at all. They get the benefit of the doubt.
 */
export function availableBytes(folder: string): number {
  try {
    const { blocks, bavail, bsize } = fs.statfsSync(folder);
    return blocks === 0 ? Infinity : bavail * bsize;
  } catch {
    return Infinity;
  }
}

/** The names in a folder, or none if it is not there. */
export function listFolder(path: string): string[] {
  try {
    return system.list(path);
  } catch (error) {
    if (systemCode(error) === 'ENOENT') return [];
    throw ioError('read', path, error);
  }
}

/** Makes a folder and those above it. Each one that is new is added to `made`, outermost first. */
export function makeFolders(path: string, made: string[] = []): void {
  if (!fs.existsSync(dirname(path)) && dirname(path) !== path) makeFolders(dirname(path), made);
  try {
    system.mkdir(path);
    made.push(path);
  } catch (error) {
    if (!fs.existsSync(path) || !fs.statSync(path).isDirectory()) {
      throw ioError('write to', path, error);
    }
  }
}

/** Removes a folder, if it is there and empty. */
export function removeEmptyFolder(path: string): void {
  try {
    system.rmdir(path);
  } catch (error) {
    if (['ENOENT', 'ENOTEMPTY', 'EEXIST'].includes(systemCode(error) ?? '')) return;
    throw ioError('remove', path, error);
  }
}

/** Removes a file, or a folder with all that is in it. Links are not followed. */
export function removeTree(path: string): void {
  const stats = attempt('remove', path, () => fs.lstatSync(path, { throwIfNoEntry: false }));
  if (!stats) return;
  if (!stats.isDirectory()) return removeFile(path);
  for (const name of listFolder(path)) removeTree(join(path, name));
  removeEmptyFolder(path);
}

/** Like `Promise.all`, but leaves nothing under way when it rejects. */
export async function allEnded(promises: readonly Promise<unknown>[]): Promise<void> {
  await Promise.allSettled(promises);
  await Promise.all(promises);
}

export const DRAFT_SUFFIX = '.draft';

/** A name beside `path` that no other thread, process or host writes to. */
export function draftPath(path: string): string {
  return `${path}.${Math.random().toString(36).slice(2)}${DRAFT_SUFFIX}`;
}

/** Writes a small file, and waits until its bytes are on the disk. Its name may not be yet. */
export async function writeDurably(path: string, content: string): Promise<void> {
  const file = File.open(path, 'w');
  try {
    file.write(Buffer.from(content), 0);
    await file.sync();
  } finally {
    file.close();
  }
}

/** Replaces a small file so that a crash leaves either the old content or the new. */
export async function writeAtomically(path: string, content: string): Promise<void> {
  const draft = draftPath(path);
  try {
    await writeDurably(draft, content);
    renameFile(draft, path);
  } catch (error) {
    removeFile(draft);
    throw error;
  }
  await syncFolder(dirname(path));
}
