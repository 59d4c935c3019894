/**
 * Distributes records into numbered buckets, in one file that is written from start to end. The
 * file has the buckets' chunks as they came, and then a table of doubles: the offset and size of
 * each chunk, by bucket; the index of each bucket's first chunk; the counts of chunks and of buckets.
 */
import { BLOCK_BYTES, type FileDigest } from '../files/checksum.js';
import { FileWriter } from '../files/file-writer.js';
import type { File } from '../files/files.js';

/** Where a bucket's bytes lie in a file: an offset and a size for each chunk, in order. */
export type Chunks = ArrayLike<number>;

/** An array that grows in place and is freed at once. V8 lets tens of megabytes of dead ones gather. */
class Doubles {
  private buffer = new ArrayBuffer(0, { maxByteLength: 2 ** 22 });
  values = new Float64Array(this.buffer);

  reserve(count: number): Float64Array {
    if (count <= this.values.length) return this.values;
    const byteCount = BLOCK_BYTES * Math.ceil((8 * count) / BLOCK_BYTES);
    if (byteCount > this.buffer.maxByteLength) {
      // `ulimit -v` counts the most that a buffer may grow to, so that too grows in steps.
      const buffer = new ArrayBuffer(byteCount, { maxByteLength: 4 * byteCount });
      const values = new Float64Array(buffer);
      values.set(this.values);
      this.release();
      [this.buffer, this.values] = [buffer, values];
    }
    this.buffer.resize(byteCount);
    return this.values;
  }

  release(): void {
    this.buffer.resize(0);
  }
}

export class BucketWriter {
  private readonly writer: FileWriter;
  /** The bucket and the end of each chunk. */
  private readonly chunks = new Doubles();
  private chunkCount = 0;
  private bucketCount = 0;

  /** `buffer` is that of a `FileWriter`. */
  constructor(path: string, buffer: Uint8Array) {
    this.writer = new FileWriter(path, buffer);
  }

  /** Bytes that follow others of their bucket extend that chunk. */
  append(bucket: number, bytes: Uint8Array): void {
    if (bytes.length === 0) return;
    this.writer.append(bytes);
    const values = this.chunks.reserve(2 * this.chunkCount + 2);
    if (this.chunkCount === 0 || values[2 * this.chunkCount - 2] !== bucket) this.chunkCount++;
    values[2 * this.chunkCount - 2] = bucket;
    values[2 * this.chunkCount - 1] = this.writer.position;
    this.bucketCount = Math.max(this.bucketCount, bucket + 1);
  }

  /** Writes the table. The file still has to be closed. */
  finish(): FileDigest {
    const { chunkCount, bucketCount } = this;
    const end = 4 * chunkCount + bucketCount + 2;
    const chunks = this.chunks.reserve(end);
    const table = chunks.subarray(2 * chunkCount, end);
    const firsts = table.subarray(2 * chunkCount);
    for (let chunk = 0; chunk < chunkCount; chunk++) firsts[chunks[2 * chunk]]++;
    for (let bucket = 1; bucket <= bucketCount; bucket++) firsts[bucket] += firsts[bucket - 1];
    for (let chunk = chunkCount - 1; chunk >= 0; chunk--) {
      const at = 2 * --firsts[chunks[2 * chunk]];
      table[at] = chunk > 0 ? chunks[2 * chunk - 1] : 0;
      table[at + 1] = chunks[2 * chunk + 1] - table[at];
    }
    firsts[bucketCount + 1] = bucketCount;
    this.writer.append(new Uint8Array(table.buffer, table.byteOffset, table.byteLength));
    return this.writer.finish();
  }

  close(): void {
    this.chunks.release();
    this.writer.close();
  }
}

/** Writes a bucket file with `fill`, and closes it whatever happens. */
export function writeBuckets(
  path: string,
  buffer: Uint8Array,
  fill: (writer: BucketWriter) => void,
): FileDigest {
  const writer = new BucketWriter(path, buffer);
  try {
    fill(writer);
    return writer.finish();
  } finally {
    writer.close();
  }
}

/**
 * Room for tables that are held while their chunks are read. Arrays of their own would outlive
 * several scavenges, and gather as garbage from round to round.
 */
export class TableSpace {
  private values = new Float64Array(0);
  private usedCount = 0;

  take(count: number): Float64Array {
    if (this.usedCount + count > this.values.length) {
      this.values = new Float64Array(2 * Math.max(count, this.values.length));
      this.usedCount = 0;
    }
    return this.values.subarray(this.usedCount, (this.usedCount += count));
  }

  /** The tables taken so far may be overwritten from here on. */
  clear(): void {
    this.usedCount = 0;
  }
}

function readDoubles(
  file: File,
  position: number,
  count: number,
  space?: TableSpace,
): Float64Array {
  const values = space?.take(count) ?? new Float64Array(count);
  file.read(new Uint8Array(values.buffer, values.byteOffset, values.byteLength), position);
  return values;
}

/** One more than the last bucket that is not empty. */
export function countBuckets(file: File): number {
  return readDoubles(file, file.size - 8, 1)[0];
}

/** Reads the table for the buckets from `first` up to `end`, and returns how to look one up. */
export function findChunks(
  file: File,
  first: number,
  end: number,
  space?: TableSpace,
): (bucket: number) => Chunks {
  const { size } = file;
  const [chunkCount, bucketCount] = readDoubles(file, size - 16, 2);
  if (first >= bucketCount) return () => [];
  const firstsAt = size - 8 * (bucketCount + 2);
  const firsts = readDoubles(
    file,
    firstsAt + 8 * first,
    Math.min(end, bucketCount) - first + 1,
    space,
  );
  const position = firstsAt - 16 * (chunkCount - firsts[0]);
  const chunks = readDoubles(file, position, 2 * (firsts[firsts.length - 1] - firsts[0]), space);
  const indexOf = (bucket: number): number => 2 * (firsts[bucket - first] - firsts[0]);
  return (bucket) =>
    bucket < bucketCount ? chunks.subarray(indexOf(bucket), indexOf(bucket + 1)) : [];
}

export function chunksOf(file: File, bucket: number): Chunks {
  return findChunks(file, bucket, bucket + 1)(bucket);
}

export function countBytes(chunks: Chunks): number {
  let byteCount = 0;
  for (let at = 1; at < chunks.length; at += 2) byteCount += chunks[at];
  return byteCount;
}
