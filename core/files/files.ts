/**
 * The file layer. Everything that a job or an index reads or writes goes through `system`, which is
 * where tests inject faults. Calls are synchronous, since kernels make them mid-loop. Only those
 * that wait for the disk are not: `sync` and `writeInBackground`.
 */
import fs from 'node:fs';
import { promisify } from 'node:util';
import { EgsaError, ioError, systemCode } from '../errors.js';

/**
 * `r` reads, `r+` updates, `w` creates or empties, `wx` creates a file that must be new, and `direct`
 * writes to an existing one past the file cache.
 */
type OpenFlags = 'r' | 'r+' | 'w' | 'wx' | 'direct';

function directFlags(): number {
  const { O_DIRECT, O_WRONLY } = fs.constants;
  if (O_DIRECT) return O_DIRECT | O_WRONLY;
  throw Object.assign(new Error('this system has no direct writes'), { code: 'ENOTSUP' });
}

const writeOnPool = promisify(fs.write);

export const system = {
  open: (path: string, flags: OpenFlags): number =>
    fs.openSync(path, flags === 'direct' ? directFlags() : flags),
  read: (fd: number, bytes: Uint8Array, start: number, count: number, position: number): number =>
    fs.readSync(fd, bytes, start, count, position),
  write: (fd: number, bytes: Uint8Array, start: number, count: number, position: number): number =>
    fs.writeSync(fd, bytes, start, count, position),
  writeInBackground: async (fd: number, bytes: Uint8Array, position: number): Promise<number> =>
    (await writeOnPool(fd, bytes, 0, bytes.length, position)).bytesWritten,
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

export function attempt<T>(action: string, path: string, call: () => T): T {
  try {
    return call();
  } catch (error) {
    throw ioError(action, path, error);
  }
}

/** The pause before each new try of a read. Tests shorten them. */
export const retrySeconds = [0, 0.25, 1, 4];

/** What a network file system gives while its server or the way to it is in trouble. */
export function mayPass(error: unknown): boolean {
  return ['EIO', 'ESTALE', 'ETIMEDOUT'].includes(systemCode(error) ?? '');
}

/** Repeats a read whose failure may pass. `read` must open its file anew: a stale handle stays so. */
export function retrying<T>(read: () => T): T {
  for (const seconds of retrySeconds) {
    try {
      return read();
    } catch (error) {
      if (!mayPass(error)) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1000 * seconds);
    }
  }
  return read();
}

/** An open file, read and written by position. Short transfers are completed or reported. */
export class File {
  constructor(
    readonly path: string,
    readonly fd: number,
  ) {}

  static open(path: string, flags: OpenFlags = 'r'): File {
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

  /** One write, on another thread. Returns how many of the bytes it took, which may not be all. */
  async writeInBackground(bytes: Uint8Array, position: number): Promise<number> {
    try {
      const count = await system.writeInBackground(this.fd, bytes, position);
      traffic.bytesWritten += count;
      return count;
    } catch (error) {
      throw ioError('write', this.path, error);
    }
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
  return retrying(() =>
    withFile(path, 'r', (file) => {
      const bytes = Buffer.alloc(file.size);
      file.read(bytes, 0);
      return bytes;
    }),
  );
}
