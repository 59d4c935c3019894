/** Pipes, read so that a signal can stop the wait: a blocked `read` cannot be aborted, nor the process end. */
import fs from 'node:fs';
import type { SocketConstructorOpts } from 'node:net';
import { promisify } from 'node:util';
import { systemCode } from '../../../core/errors.js';
import { Bell, unlessAborted } from '../../../core/monitor.js';
import type { Chunks } from '../../archives/archive.js';

/** How often a silent pipe is asked whether it has ended. */
const PROBE_INTERVAL_MS = 100;

/** Waits for a writer, as POSIX has `open` do. Before one has come, a read could not tell that from the end. */
export async function openPipe(path: string, signal?: AbortSignal): Promise<number> {
  const { O_RDONLY, O_RDWR, O_NONBLOCK } = fs.constants;
  const opening = promisify(fs.open)(path, O_RDONLY);
  try {
    return await unlessAborted(opening, signal);
  } catch (error) {
    if (!signal?.aborted) throw error;
    // The thread that waits would keep the process alive, so this stands in for the writer.
    const writer = fs.openSync(path, O_RDWR | O_NONBLOCK);
    await opening.then(fs.closeSync).finally(() => fs.closeSync(writer));
    throw error;
  }
}

/** The bytes read, which are 0 once no writer is left; undefined if a writer has yet to send some. */
function readNow(fd: number, buffer: Uint8Array): number | undefined {
  try {
    return fs.readSync(fd, buffer);
  } catch (error) {
    if (systemCode(error) === 'EAGAIN') return undefined;
    throw error;
  }
}

/**
 * Closes `fd` at the end. The socket makes it non-blocking, and tells when bytes have come. But the kqueue
 * of macOS need not report the end of a named pipe, so a silent one is also read directly: POSIX says
 * what that returns.
 */
export async function* readPipe(fd: number, buffer: Uint8Array, signal?: AbortSignal): Chunks {
  const { Socket } = await import('node:net');
  const bell = new Bell();
  let count: number | undefined;
  const callback = (byteCount: number): boolean => {
    count = byteCount;
    bell.ring();
    return false;
  };
  const options = { fd, readable: true, writable: false, onread: { buffer, callback } };
  const socket = new Socket(options as SocketConstructorOpts);
  socket.on('end', bell.ring).on('error', bell.ring);
  const timer = setInterval(bell.ring, PROBE_INTERVAL_MS);
  const hasAnswer = (): boolean => {
    if (socket.errored) throw socket.errored;
    if (count !== undefined) return true;
    count = socket.destroyed || socket.readableEnded ? 0 : readNow(fd, buffer);
    // The socket may fill the buffer only while this waits.
    if (count === undefined) socket.resume();
    else socket.pause();
    return count !== undefined;
  };
  try {
    for (; ; count = undefined) {
      await bell.until(hasAnswer, signal);
      if (!count) return;
      yield buffer.subarray(0, count);
    }
  } finally {
    clearInterval(timer);
    socket.destroy();
  }
}
