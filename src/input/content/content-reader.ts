/** The content of files, plain or compressed. A decoder is loaded only when a file needs it. */
import { Budget } from '../../../core/runtime/budget.js';
import { MIB } from '../../../core/sizes.js';
import { CHUNK_BYTES, SIGNATURE_BYTES, detectCompression } from '../../archives/archive.js';
import type { ArchiveContext, Chunks, Compression } from '../../archives/archive.js';
import type { Bzip2Reader } from '../../archives/bzip2/bzip2.js';
import { DecoderThreads } from '../../archives/decoder-threads.js';
import { peek, readChunks } from './chunks.js';
import type { Monitor } from '../../../core/monitor.js';
import { displayName, type InputFile } from '../sources/listing.js';

/** The parser keeps up with about so many. */
export const MAX_DECODER_THREADS = 6;

/** The largest window, which is zstd's, and the rest of its decoder. */
const MAX_DECODER_BYTES = 132 * MIB;

/**
 * What decoders leave in the process once their threads have ended: compiled code, and what `malloc` keeps.
 * Every budget has room for that of one kind. Measured: one leaves up to 8 MiB, and all four 17.
 */
export class DecoderResidue {
  private readonly kinds = new Set<Compression>();

  add(kind: Compression): void {
    this.kinds.add(kind);
  }

  get excessBytes(): number {
    return Math.max(0, this.kinds.size - 1) * 4 * MIB;
  }
}

export interface ReadingResources {
  /** The cap on the whole process's RSS. It limits the window of a compressed file. */
  memoryBytes?: number;
  /** The most that decode at once. Default: the cores available. */
  threads?: number;
  /** The size of a read, if it is to be smaller than `CHUNK_BYTES`. */
  chunkBytes?: number;
  /** Is told of each decoder that is used. */
  residue?: DecoderResidue;
}

/** It reads one file at a time, and must be closed after the last. */
export class ContentReader {
  /** That of the latest file, once its first chunk has been asked for. */
  compression?: Compression;
  /** Whether the latest file has been read to its end, and was BGZF without its last block. */
  isUnended = false;
  private readonly buffer: Buffer;
  private readonly threads = new DecoderThreads();
  private bzip2?: Bzip2Reader;

  /** An xz or zstd thread stays if it holds at most `keptBytes`. Default: what any window leaves. */
  constructor(
    private readonly resources: ReadingResources,
    private readonly keptBytes?: number,
  ) {
    this.buffer = Buffer.allocUnsafe(resources.chunkBytes ?? CHUNK_BYTES);
  }

  async *read(file: InputFile, monitor: Monitor): Chunks {
    const stored = readChunks(file, this.buffer, monitor);
    this.compression = undefined;
    this.isUnended = false;
    try {
      const { head, all } = await peek(stored, Buffer.alloc(SIGNATURE_BYTES));
      const compression = (this.compression = detectCompression(head));
      const onUnended = (): void => void (this.isUnended = true);
      const context = { label: displayName(file.name), signal: monitor.signal, onUnended };
      yield* compression ? await this.decode(compression, all, context) : all;
    } finally {
      await stored.return();
    }
  }

  /** Ends the decoders' threads. They start again if another file needs them. */
  close(): Promise<void> {
    this.closeBzip2();
    return this.threads.close();
  }

  private closeBzip2(): void {
    this.bzip2?.close();
    this.bzip2 = undefined;
  }

  private async decode(
    compression: Compression,
    source: Chunks,
    context: ArchiveContext,
  ): Promise<Chunks> {
    const { memoryBytes: memory, threads, residue } = this.resources;
    residue?.add(compression);
    const budget = new Budget({ memory, threads });
    const threadCount = Math.min(budget.threads, MAX_DECODER_THREADS);
    if (compression === 'gzip') {
      return (await import('../../archives/bgzf.js')).gunzipBlocks(source, context, threadCount);
    }
    if (compression === 'bzip2') {
      const { Bzip2Reader } = await import('../../archives/bzip2/bzip2.js');
      return (this.bzip2 ??= new Bzip2Reader(this.threads, threadCount)).read(source, context);
    }
    // A window may take all that the budget leaves.
    this.closeBzip2();
    const windowBytes = memory === undefined ? Infinity : budget.workBytes(1);
    const keptBytes = this.keptBytes ?? windowBytes - MAX_DECODER_BYTES;
    const { decodeOnThread } = await import('../../archives/threaded.js');
    return decodeOnThread(this.threads, { compression, windowBytes, keptBytes }, source, context);
  }
}
