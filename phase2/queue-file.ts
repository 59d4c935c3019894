/**
 * The file of the queues that one slice fills. Chunks of entries come as they were spilled. A table
 * of doubles follows: each code's least LCP since its last entry; the code, offset and size of each
 * chunk; and the number of chunks.
 */
import type { FileDigest } from '../core/checksum.js';
import type { FileWriter } from '../core/file-writer.js';
import { File } from '../core/files.js';

const NO_LCP = 2 ** 32 - 1;

export class QueueWriter {
  private readonly chunks: number[] = [];

  constructor(private readonly writer: FileWriter) {}

  get chunkCount(): number {
    return this.chunks.length / 3;
  }

  append(code: number, entries: Uint8Array): void {
    this.chunks.push(code, this.writer.position, entries.length);
    this.writer.append(entries);
  }

  finish(minima: Uint32Array): FileDigest {
    const table = Float64Array.from([...minima, ...this.chunks, this.chunkCount]);
    this.writer.append(new Uint8Array(table.buffer));
    return this.writer.finish();
  }
}

function readDoubles(file: File, end: number, count: number): Float64Array {
  const values = new Float64Array(count);
  file.read(new Uint8Array(values.buffer), end - values.byteLength);
  return values;
}

/** One code's chunks as offset and size, and its least LCP since the last of their entries. */
function readTable(file: File, code: number, codeCount: number): [[number, number][], number] {
  const { size } = file;
  const [chunkCount] = readDoubles(file, size, 1);
  const table = readDoubles(file, size - 8, codeCount + 3 * chunkCount);
  const chunks: [number, number][] = [];
  for (let at = codeCount; at < table.length; at += 3) {
    if (table[at] === code) chunks.push([table[at + 1], table[at + 2]]);
  }
  return [chunks, table[code]];
}

export interface QueuePiece {
  byteCount: number;
  /** The least LCP in earlier slices since the entry before this piece's first. */
  carriedLcp: number;
}

/** Reads one code's queue from consecutive slices' files, a `buffer` of whole entries at a time. */
export function* readQueue(
  paths: readonly string[],
  code: number,
  codeCount: number,
  buffer: Uint8Array,
): Generator<QueuePiece> {
  let carriedLcp = NO_LCP;
  for (const path of paths) {
    const file = File.open(path);
    try {
      const [chunks, leastSince] = readTable(file, code, codeCount);
      for (const [offset, size] of chunks) {
        for (let done = 0; done < size; done += buffer.length) {
          const byteCount = Math.min(buffer.length, size - done);
          file.read(buffer, offset + done, 0, byteCount);
          yield { byteCount, carriedLcp };
          carriedLcp = NO_LCP;
        }
      }
      carriedLcp = Math.min(carriedLcp, leastSince);
    } finally {
      file.close();
    }
  }
}
