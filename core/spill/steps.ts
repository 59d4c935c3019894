/** A kernel that works through files in steps. Each step lays out the memory anew, and has its own streams. */
import { TableSpace, findChunks, type Chunks } from './bucket-file.js';
import { BLOCK_BYTES } from '../files/checksum.js';
import { Arena, type Region } from '../runtime/kernel.js';
import { OpenFiles } from '../files/open-files.js';
import { Readers, STREAM_OVERHEAD, SpillReaders, Writers, type Streams } from './streams.js';

export class Steps {
  arena: Arena;
  /** What the last step has left in the memory, for another of its kind. */
  kept?: object;
  /** For `kernels/streams.ts` and `kernels/memory.ts`. */
  protected readonly imports = {
    streams: { transfer: (at: number) => this.streams.some((table) => table.serve(at >>> 0)) },
    memory: {
      take: (byteCount: number, isZeroed: number) =>
        this.arena.imports.memory.take(byteCount, isZeroed),
    },
  };
  private hasBegun = false;
  private streams: Streams[] = [];
  private files: OpenFiles[] = [];
  private readonly tables = new TableSpace();

  /** `limits` has the most for a stream's buffer, and for the open files of one list. */
  constructor(
    private region: Region,
    private readonly limits: { bufferBytes: number; openFiles: number },
  ) {
    this.arena = new Arena(region);
  }

  /** Runs a step, and closes the files that it read. What was taken before the first step stays. */
  step<T>(work: () => T): T {
    this.beginStep();
    try {
      return work();
    } finally {
      this.endStep();
    }
  }

  /** For a step that pauses, and so cannot be one call. */
  protected beginStep(): void {
    if (!this.hasBegun) {
      const { start, byteCount } = this.region;
      const { freeBytes } = this.arena;
      this.region = { ...this.region, start: start + byteCount - freeBytes, byteCount: freeBytes };
    }
    this.hasBegun = true;
    this.arena = new Arena(this.region);
    this.kept = undefined;
  }

  protected endStep(): void {
    this.streams = [];
    this.tables.clear();
    for (const files of this.files.splice(0)) files.close();
  }

  /** The address of fresh bytes. */
  take(byteCount: number): number {
    return this.arena.take(byteCount).byteOffset;
  }

  fileBuffer(): Uint8Array {
    return this.arena.take(2 * BLOCK_BYTES);
  }

  open(paths: readonly string[]): OpenFiles {
    this.files.push(new OpenFiles(paths, this.limits.openFiles));
    return this.files[this.files.length - 1];
  }

  /** `findChunks` in the file `at`. What it finds holds until the step ends. */
  findChunks(files: OpenFiles, at: number, first: number, end: number): (bucket: number) => Chunks {
    return files.use(at, (file) => findChunks(file, first, end, this.tables));
  }

  /** Sets `keptBytes` of the free memory aside, and takes at most `share` of the rest. */
  readers(count: number, files: OpenFiles, share = 0.5, keptBytes = 0): Readers {
    const room = (share * (this.arena.freeBytes - keptBytes) - 256) / count - STREAM_OVERHEAD;
    const bufferBytes = Math.max(1, Math.min(Math.floor(room), this.limits.bufferBytes));
    return this.serve(new Readers(this.arena, count, bufferBytes, files));
  }

  spillReaders(count: number, bufferBytes = this.limits.bufferBytes): SpillReaders {
    return this.serve(new SpillReaders(this.arena, count, bufferBytes));
  }

  writers(
    count: number,
    sink: (index: number, bytes: Uint8Array) => void,
    bufferBytes = this.limits.bufferBytes,
    margin = 0,
  ): Writers {
    return this.serve(new Writers(this.arena, count, bufferBytes, sink, margin));
  }

  private serve<T extends Streams>(streams: T): T {
    this.streams.push(streams);
    return streams;
  }
}
