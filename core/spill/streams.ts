/** The buffers behind a kernel's streams (`kernels/streams.ts`). Streams come in tables. */
import type { Chunks } from './bucket-file.js';
import { EgsaError } from '../errors.js';
import type { Arena } from '../runtime/kernel.js';
import { STREAM_BYTES, STREAM_MARGIN } from '../kernels/constants.js';
import type { OpenFiles } from '../files/open-files.js';
import type { ReadonlySpill } from './spill.js';

/** The fields of a `Stream`. */
const [NEXT, LIMIT] = [0, 1];

/** A reader's state: its file; what is left of its chunk; the end of the bytes in its buffer. */
const [FILE, OFFSET, LEFT, END, STATE_FIELDS] = [0, 1, 2, 3, 4];

/** What a stream takes beside its buffer. */
export const STREAM_OVERHEAD = STREAM_BYTES + 8 * STATE_FIELDS + STREAM_MARGIN;

export abstract class Streams {
  /** Of the first `Stream`. */
  readonly address: number;
  protected readonly memory: Uint8Array;
  protected readonly fields: Uint32Array;
  private readonly buffers: number;

  constructor(
    arena: Arena,
    readonly count: number,
    private readonly stride: number,
  ) {
    const { buffer, byteOffset } = arena.take(count * STREAM_BYTES);
    this.address = byteOffset;
    this.memory = new Uint8Array(buffer);
    this.fields = new Uint32Array(buffer, byteOffset, 2 * count);
    this.buffers = arena.take(count * stride).byteOffset;
  }

  /** Refills or empties the stream at `address`. Returns false if it is not one of these. */
  serve(address: number): boolean {
    const index = (address - this.address) / STREAM_BYTES;
    if (index < 0 || index >= this.count) return false;
    this.transfer(index);
    return true;
  }

  protected abstract transfer(index: number): void;

  protected startOf(index: number): number {
    return this.buffers + index * this.stride;
  }
}

export class Writers extends Streams {
  /** `sink` gets whole records. `margin` is the most that the kernel writes between two services. */
  constructor(
    arena: Arena,
    count: number,
    bufferBytes: number,
    private readonly sink: (index: number, bytes: Uint8Array) => void,
    margin = 0,
  ) {
    super(arena, count, bufferBytes + margin + STREAM_MARGIN);
    for (let index = 0; index < count; index++) {
      this.fields[2 * index + NEXT] = this.startOf(index);
      this.fields[2 * index + LIMIT] = this.startOf(index) + bufferBytes;
    }
  }

  flush(): void {
    for (let index = 0; index < this.count; index++) this.transfer(index);
  }

  protected transfer(index: number): void {
    const [start, next] = [this.startOf(index), this.fields[2 * index + NEXT]];
    if (next > start) this.sink(index, this.memory.subarray(start, next));
    this.fields[2 * index + NEXT] = start;
  }
}

export class Readers extends Streams {
  private readonly states: Float64Array;
  /** The chunks after the current one, for the streams that have any. */
  private readonly later = new Map<number, { chunks: Chunks; at: number }>();

  constructor(
    arena: Arena,
    count: number,
    private readonly bufferBytes: number,
    readonly files: OpenFiles,
  ) {
    super(arena, count, bufferBytes + STREAM_MARGIN);
    const { buffer, byteOffset } = arena.take(8 * STATE_FIELDS * count);
    this.states = new Float64Array(buffer, byteOffset, STATE_FIELDS * count);
  }

  /** Points a stream at chunks of one of the files. Nothing is read until the kernel asks. */
  open(index: number, file: number, chunks: Chunks): void {
    const start = this.startOf(index);
    this.states.set([file, chunks[0] ?? 0, chunks[1] ?? 0, start], STATE_FIELDS * index);
    this.fields.fill(start, 2 * index, 2 * index + 2);
    if (chunks.length > 2) this.later.set(index, { chunks, at: 2 });
    else this.later.delete(index);
  }

  protected transfer(index: number): void {
    const { memory, fields, files } = this;
    const state = this.states.subarray(STATE_FIELDS * index);
    const start = this.startOf(index);
    const full = start + this.bufferBytes + STREAM_MARGIN;
    const next = fields[2 * index + NEXT];
    if (next > state[END] || (next === state[END] && state[LEFT] === 0)) {
      throw new EgsaError('job', `${files.paths[state[FILE]]} has fewer records than it should`);
    }
    memory.copyWithin(start, next, state[END]);
    let end = start + state[END] - next;
    while (end < full && state[LEFT] > 0) {
      const count = Math.min(full - end, state[LEFT]);
      files.use(state[FILE], (file) => file.read(memory, state[OFFSET], end, count));
      end += count;
      state[OFFSET] += count;
      state[LEFT] -= count;
      const later = state[LEFT] === 0 && this.later.get(index);
      if (later && later.at < later.chunks.length) {
        state[OFFSET] = later.chunks[later.at++];
        state[LEFT] = later.chunks[later.at++];
      }
    }
    state[END] = end;
    fields[2 * index + NEXT] = start;
    fields[2 * index + LIMIT] = state[LEFT] > 0 ? end - STREAM_MARGIN : end;
  }
}

/** Streams out of the buckets of spills. One that is at its limit even after a refill has ended. */
export class SpillReaders extends Streams {
  /** Per stream: its bucket, how much of that has been read, and the end of the bytes in its buffer. */
  private readonly states: {
    spill: ReadonlySpill;
    bucket: number;
    position: number;
    end: number;
  }[] = [];

  constructor(
    arena: Arena,
    count: number,
    private readonly bufferBytes: number,
  ) {
    super(arena, count, bufferBytes + STREAM_MARGIN);
  }

  /** Points a stream at the start of a bucket. Nothing is read until the kernel asks. */
  open(index: number, spill: ReadonlySpill, bucket: number): void {
    const start = this.startOf(index);
    this.states[index] = { spill, bucket, position: 0, end: start };
    this.fields.fill(start, 2 * index, 2 * index + 2);
  }

  protected transfer(index: number): void {
    const { memory, fields } = this;
    const state = this.states[index];
    const { spill, bucket } = state;
    const start = this.startOf(index);
    const next = fields[2 * index + NEXT];
    memory.copyWithin(start, next, state.end);
    const keptEnd = start + state.end - next;
    const room = memory.subarray(keptEnd, start + this.bufferBytes + STREAM_MARGIN);
    const byteCount = spill.read(bucket, room, state.position);
    state.position += byteCount;
    state.end = keptEnd + byteCount;
    const isLast = state.position === spill.size(bucket);
    fields[2 * index + NEXT] = start;
    fields[2 * index + LIMIT] = isLast ? state.end : state.end - STREAM_MARGIN;
  }
}
