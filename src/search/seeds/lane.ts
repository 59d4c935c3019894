/** The wrapper of `kernels/lane.ts`. A lane's state is plain data and shared memory, so any thread can advance it. */
import type { Kernel, KernelMemory } from '../../../core/runtime/kernel.js';
import type { Text } from '../../store/text.js';

/** The comparisons after which the kernel returns, so that progress and retired queries are seen to. */
const STEP_WORK = 1 << 20;

/** A part of the text, in which a lane looks for the ends of seeds. */
export interface Stretch {
  /** The addresses of the kernel's `Lane`, and of its text. */
  lane: number;
  buffer: number;
  pieceSymbols: number;
  /** The symbols that are read on either side of a piece. */
  margin: number;
  start: number;
  end: number;
  /** Where its next piece starts. */
  position: number;
}

/** Where a stretch stands after a step. */
export interface Step {
  position: number;
  isDone: boolean;
}

/** Goes on until the stretch ends, the lane's hits are full, or a piece has taken long. */
export function advance(
  kernel: Kernel<'seeds'>,
  memory: KernelMemory,
  text: Text,
  { lane, buffer, pieceSymbols, margin, start, end, position }: Stretch,
): Step {
  while (kernel.scan(lane, STEP_WORK)) {
    if (position === end) return { position, isDone: true };
    const count = Math.min(pieceSymbols, end - position);
    const piece = new Uint8Array(memory.buffer, buffer, count + 2 * margin);
    const first = position - margin;
    const [from, to] = [Math.max(0, first), Math.min(text.length, first + piece.length)];
    // Outside the text are terminators.
    piece.fill(0, 0, from - first).fill(0, to - first);
    text.read(from, to - from, piece, from - first);
    kernel.startPiece(lane, position - start, margin, count);
    position += count;
  }
  return { position, isDone: false };
}
