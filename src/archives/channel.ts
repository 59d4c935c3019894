/** What the main thread and a decoder's thread share: one input buffer, and a ring of outputs. */

/** No less than a chunk of a file. */
export const SLOT_BYTES = 1 << 18;
export const OUTPUT_SLOTS = 4;

/** Indexes into the shared counters. */
export const INPUT_BYTES = 0;
export const BUSY_SLOTS = 1;

/** The value of `INPUT_BYTES` while the decoder waits. 0 is the end of the file. */
export const NO_INPUT = -1;

export interface Channel {
  compression: 'xz' | 'zstd';
  /** The most that the decoder's window may take. */
  windowBytes: number;
  counters: Int32Array;
  input: Uint8Array;
  outputs: Uint8Array[];
}

export type Failure =
  { kind: 'damaged' | 'unsupported'; cause: string } | { kind: 'window'; neededBytes: number };

/** Outputs fill the ring in order. */
export type Message =
  | { kind: 'input' }
  | { kind: 'end'; memoryBytes: number }
  | { kind: 'output'; byteCount: number }
  | Failure;

/** A decoder's view of the channel. Every call blocks until it is served. */
export interface Port {
  /** The next compressed bytes, at most `limit`; none at the end of the file. */
  read(limit: number): Uint8Array;
  /** At most a slot. `memoryBytes` is what the decoder has reserved so far. */
  write(bytes: Uint8Array, memoryBytes: number): void;
  fail(failure: Failure): never;
}

export const ENDS_EARLY: Failure = { kind: 'damaged', cause: 'unexpected end of file' };
