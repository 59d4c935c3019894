/**
 * Files and pipes as chunks of bytes. Buffers are reused, since garbage would count against the
 * budget: a chunk is valid only until the next one is asked for.
 */
import fs from 'node:fs';
import { EgsaError } from '../../../core/errors.js';
import { traffic } from '../../../core/files/files.js';
import { unlessAborted, type Monitor } from '../../../core/monitor.js';
import type { Chunks } from '../../archives/archive.js';
import type { Feed } from '../sources/feed.js';
import { STANDARD_INPUT, unreadable, type InputFile } from '../sources/listing.js';
import { openPipe, readPipe } from './pipe.js';

function* readFile(fd: number, buffer: Uint8Array): Generator<Uint8Array> {
  for (let count; (count = fs.readSync(fd, buffer)) > 0;) yield buffer.subarray(0, count);
}

/** A terminal, or a pipe that cannot be polled. */
async function* readStream(
  stream: NodeJS.ReadStream | fs.ReadStream,
  signal?: AbortSignal,
): Chunks {
  const iterator = stream[Symbol.asyncIterator]();
  try {
    for (let next; !(next = await unlessAborted(iterator.next(), signal)).done;) yield next.value;
  } finally {
    stream.destroy();
  }
}

async function* readAny(path: string, buffer: Uint8Array, signal?: AbortSignal): Chunks {
  const isStdin = path === STANDARD_INPUT;
  const stats = isStdin ? fs.fstatSync(0) : fs.statSync(path);
  if (stats.isFile()) {
    const fd = isStdin ? 0 : fs.openSync(path, 'r');
    try {
      yield* readFile(fd, buffer);
    } finally {
      if (!isStdin) fs.closeSync(fd);
    }
  } else if ((stats.isFIFO() || stats.isSocket()) && process.platform !== 'win32') {
    yield* readPipe(isStdin ? 0 : await openPipe(path, signal), buffer, signal);
  } else {
    yield* readStream(isStdin ? process.stdin : fs.createReadStream(path), signal);
  }
}

/** A program's pieces may have any size. They are copied, so that decoders meet them as a pipe's. */
async function* readFeed(feed: Feed, buffer: Uint8Array, monitor: Monitor): Chunks {
  for (let next; !(next = await feed.next()).done;) {
    const piece: unknown = next.value;
    if (!(piece instanceof Uint8Array)) {
      throw new EgsaError('usage', 'a stream that starts with bytes must give only bytes');
    }
    for (let at = 0; at < piece.length; at += buffer.length) {
      const part = piece.subarray(at, at + buffer.length);
      buffer.set(part);
      monitor.done += part.length;
      yield buffer.subarray(0, part.length);
    }
  }
}

export async function* readChunks(file: InputFile, buffer: Uint8Array, monitor: Monitor): Chunks {
  // A program gets its own stream's errors back as they are.
  if (file.feed) return yield* readFeed(file.feed, buffer, monitor);
  try {
    for await (const chunk of readAny(file.path, buffer, monitor.signal)) {
      monitor.done += chunk.length;
      traffic.bytesRead += chunk.length;
      yield chunk;
    }
  } catch (error) {
    monitor.signal?.throwIfAborted();
    throw unreadable(file.name, error);
  }
}

/** Fills `buffer` from `source`, whose closing stays with the caller. `all` starts with `head`. */
export async function peek(source: Chunks, buffer: Buffer): Promise<{ head: Buffer; all: Chunks }> {
  let filled = 0;
  let rest: Uint8Array = buffer.subarray(0, 0);
  for (let next; filled < buffer.length && !(next = await source.next()).done;) {
    const part = next.value.subarray(0, buffer.length - filled);
    buffer.set(part, filled);
    filled += part.length;
    rest = next.value.subarray(part.length);
  }
  const head = buffer.subarray(0, filled);
  async function* replay(): Chunks {
    if (head.length > 0) yield head;
    if (rest.length > 0) yield rest;
    yield* source;
  }
  return { head, all: replay() };
}
