/** What phase 1 asks of an in-memory suffix sorter. */
import type { KernelMemory } from '../../../core/runtime/kernel.js';

/** The views are of the memory that the sorter was loaded on. */
export interface SortInput {
  /**
   * Codes below `alphabetSize`. A 0 is a terminator: it sorts below every symbol and below later
   * terminators, and matches nothing. The last code is one. 64 bytes on either side are zero.
   */
  text: Uint8Array | Uint16Array;
  /** At most 257. */
  alphabetSize: number;
  /** Receives the positions in the order of their suffixes. 64 bytes after it may be overwritten. */
  suffixArray: Int32Array;
  /** At least `scratchBytes(text.length)` bytes, of any content. */
  scratch: Uint8Array;
}

export interface Sorter {
  /** The most that it needs beside the text and the suffix array. The planner relies on it. */
  scratchBytes(length: number): number;
  /** `onStep` hears the name of each step of a sort as it begins, if the sorter names them. */
  load(memory: KernelMemory, onStep?: (name: string) => void): (input: SortInput) => void;
}
