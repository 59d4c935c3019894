/**
 * BGZF is gzip whose members are small and state their sizes, so batches of them are inflated side
 * by side, on Node's pool of threads. From the first other member on, a file is read as plain gzip.
 */
import { promisify } from 'node:util';
import { gunzip as gunzipWhole, gzipSync, type Gunzip } from 'node:zlib';
import { KIB } from '../../core/sizes.js';
import { SLOT_BYTES } from './channel.js';
import { damagedArchive, type ArchiveContext, type Chunks } from './archive.js';
import { free, gunzip } from './gzip.js';

const HEADER_BYTES = 18;
const HEADER = /^1f8b0804.{12}060042430200/;
const MAX_BLOCK_BYTES = 64 * KIB;

/** The empty block that ends a file. One that is cut between two blocks is valid gzip without it. */
const END_BYTES = 28;

/** A batch ends once its input or its output has reached this size. After larger ones, `malloc` keeps more. */
const BATCH_BYTES = 256 * KIB;

/** It frees `input`, and never rejects. */
async function inflate(input: Buffer, outputBytes: number): Promise<Buffer | Error> {
  try {
    // With room to spare, the output comes as one buffer, and not from Node's pool of small ones.
    const chunkSize = outputBytes + Buffer.poolSize;
    const options = { chunkSize, maxOutputLength: outputBytes + 1, info: true };
    const result: unknown = await promisify(gunzipWhole)(input, options);
    const { buffer, engine } = result as { buffer: Buffer; engine: Gunzip };
    return engine.bytesWritten === input.length ? buffer : new Error('a block has a wrong size');
  } catch (error) {
    return error instanceof RangeError ? new Error('a block has a wrong size') : (error as Error);
  } finally {
    free(input.buffer);
  }
}

class Batches {
  /** The size of the last block that was taken. */
  blockBytes = 0;
  private readonly buffer = Buffer.allocUnsafeSlow(BATCH_BYTES + MAX_BLOCK_BYTES + SLOT_BYTES);
  private filled = 0;

  constructor(private readonly source: Chunks) {}

  /** The next whole blocks, if there are any. */
  async take(): Promise<{ input: Buffer; outputBytes: number } | undefined> {
    const { buffer } = this;
    let [end, outputBytes] = [0, 0];
    while (Math.max(end, outputBytes) < BATCH_BYTES && (await this.reach(end + HEADER_BYTES))) {
      const size = buffer.readUInt16LE(end + HEADER_BYTES - 2) + 1;
      if (size < END_BYTES || !HEADER.test(buffer.toString('hex', end, end + HEADER_BYTES))) break;
      if (!(await this.reach(end + size))) break;
      const contentBytes = buffer.readUInt32LE(end + size - 4);
      if (contentBytes > MAX_BLOCK_BYTES) break;
      end += this.blockBytes = size;
      outputBytes += contentBytes;
    }
    if (end === 0) return undefined;
    const input = Buffer.allocUnsafeSlow(end);
    buffer.copy(input);
    buffer.copyWithin(0, end, this.filled);
    this.filled -= end;
    return { input, outputBytes };
  }

  /** Whether another member follows the blocks, and not just padding. */
  get hasMember(): boolean {
    return this.filled > 0 && this.buffer[0] !== 0;
  }

  /** What follows the blocks. An empty member stands for them, so that it may be padding. */
  async *rest(): Chunks {
    if (this.blockBytes > 0) yield gzipSync('');
    yield this.buffer.subarray(0, this.filled);
    yield* this.source;
  }

  close(): void {
    free(this.buffer.buffer);
  }

  private async reach(end: number): Promise<boolean> {
    for (let next; this.filled < end && !(next = await this.source.next()).done;) {
      this.buffer.set(next.value, this.filled);
      this.filled += next.value.length;
    }
    return this.filled >= end;
  }
}

/** Reads any gzip file. */
export async function* gunzipBlocks(
  source: Chunks,
  context: ArchiveContext,
  threads: number,
): Chunks {
  const batches = new Batches(source);
  const outputs: Promise<Buffer | Error>[] = [];
  const workAhead = async (): Promise<void> => {
    for (let batch; outputs.length < threads && (batch = await batches.take());) {
      outputs.push(inflate(batch.input, batch.outputBytes));
    }
  };
  try {
    for (await workAhead(); outputs.length > 0;) {
      const output = await outputs.shift()!;
      if (output instanceof Error) throw damagedArchive(context.label, 'gzip', output.message);
      await workAhead();
      if (output.length === 0) continue;
      yield output;
      free(output.buffer);
    }
    const lacksEnd = batches.blockBytes > END_BYTES && !batches.hasMember;
    yield* gunzip(batches.rest(), context);
    if (lacksEnd) context.onUnended?.();
  } finally {
    await Promise.all(outputs);
    batches.close();
  }
}
