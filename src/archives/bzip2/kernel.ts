/** The typed wrappers of `kernels/bzip2.kernel.ts`: one for a decoder's thread, one for the reader's. */
import { Arena, createRegion, loadKernel, type Kernel } from '../../../core/runtime/kernel.js';
import { CHUNK_BYTES } from '../archive.js';
import {
  BLOCK_STATE_BYTES,
  MARGIN_BYTES,
  MAX_BLOCK_BYTES,
  RUNS_BYTES,
} from './kernels/constants.js';

/** A block with a code of 20 bits for each byte takes less. */
export const MAX_INPUT_BYTES = 2_400_000;

const TEXT_BYTES = MAX_BLOCK_BYTES + MARGIN_BYTES;

export interface BlockJob {
  /** Shared memory. It starts with the input, and then gets the text with its runs unexpanded. */
  slot: Uint8Array;
  inputBytes: number;
  /** The bit after the block's magic number. */
  firstBit: number;
}

export interface BlockResult {
  /** Of the text, or a `Fault`. */
  size: number;
  /** The bit after the block. Past the input, the block was cut short. */
  endBit: number;
}

/** A kernel with a stretch of memory for each size. */
function load(sizes: number[]): [Kernel<'bzip2'>, ...Uint8Array[]] {
  const arena = new Arena(createRegion(sizes.reduce((sum, size) => sum + size + 64, 0)));
  const exports = loadKernel('bzip2', arena.region.memory);
  return [exports, ...sizes.map((size) => arena.take(size))];
}

export function createBlockDecoder(): (job: BlockJob) => BlockResult {
  const sizes = [
    BLOCK_STATE_BYTES,
    MARGIN_BYTES + MAX_INPUT_BYTES,
    TEXT_BYTES,
    4 * MAX_BLOCK_BYTES,
  ];
  const [kernel, state, input, text, links] = load(sizes);
  return ({ slot, inputBytes, firstBit }) => {
    const backwards = input.subarray(MARGIN_BYTES, MARGIN_BYTES + inputBytes);
    backwards.set(slot.subarray(0, inputBytes));
    backwards.reverse();
    const size = kernel.decodeBlock(
      state.byteOffset,
      backwards.byteOffset + inputBytes,
      firstBit,
      8 * inputBytes,
      text.byteOffset,
      links.byteOffset,
    );
    if (size > 0) slot.set(text.subarray(0, size));
    return { size, endBit: kernel.bitsRead(state.byteOffset) };
  };
}

/** It copies a block's text at once, and gives the expanded pieces as they are asked for. */
export function createExpander(): (block: Uint8Array) => Iterable<Uint8Array> {
  const [kernel, runs, text, piece] = load([RUNS_BYTES, TEXT_BYTES, CHUNK_BYTES]);
  function* pieces(): Generator<Uint8Array> {
    for (let count; (count = kernel.expandRuns(runs.byteOffset, piece.byteOffset, piece.length));) {
      yield piece.subarray(0, count);
    }
  }
  return (block) => {
    text.set(block);
    kernel.startRuns(runs.byteOffset, text.byteOffset, block.length);
    return pieces();
  };
}
