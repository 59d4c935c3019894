/** Output travels in chunks, so that a promise or a system call is paid once for many lines. */
import { map, type Paced } from '../../core/paced.js';
import type { Arena } from '../../core/runtime/kernel.js';
import { KIB } from '../../core/sizes.js';

export const CHUNK_BYTES = 64 * KIB;

/** Joins short texts. */
export function* inChunks(texts: Paced<string>): Paced<string> {
  let chunk = '';
  for (const text of texts) {
    if (text === undefined) yield;
    else chunk += text;
    if (chunk.length < CHUNK_BYTES) continue;
    yield chunk;
    chunk = '';
  }
  if (chunk !== '') yield chunk;
}

/** Chunks that have a character per byte. */
export function asBytes(chunks: Paced<string>): Paced<Buffer> {
  return map(chunks, (chunk) => Buffer.from(chunk, 'latin1'));
}

/** For the library, whose callers may keep what they get. */
export function asCopies(chunks: Paced<Buffer, unknown>): Paced<Buffer> {
  return map(chunks, (chunk) => Buffer.from(chunk));
}

/** A buffer that a kernel can write. */
export function takeBuffer(arena: Arena, byteCount: number): Buffer {
  const { buffer, byteOffset } = arena.take(byteCount);
  return Buffer.from(buffer, byteOffset, byteCount);
}
