/** The *forward text* is the text without the reverse complements: the input's sequences and their terminators. */
import type { Context } from './context.js';

/**
 * Fills `piece` with a stretch of the forward text, again and again, and yields how many symbols it has.
 * `buffer` is as long as that.
 */
export function* readForward(
  { store, sequences }: Context,
  start: number,
  end: number,
  piece: Uint8Array,
  buffer: Uint8Array,
): Generator<number, void> {
  const { strands } = sequences;
  const text = store.text.window(buffer);
  // The two strands of a sequence are equally long, so its start in the text is twice that in the forward text.
  const cursor = sequences.walk(strands * sequences.inputOf(sequences.at(strands * start)));
  let filled = 0;
  for (let position = start; position < end && cursor.nextForward();) {
    const skipped = cursor.start - cursor.start / strands;
    for (const stop = Math.min(end, cursor.end + 1 - skipped); position < stop;) {
      const count = Math.min(stop - position, piece.length - filled);
      const at = text.at(position + skipped, count);
      text.bytes.copy(piece, filled, at, at + count);
      position += count;
      filled = (filled + count) % piece.length;
      if (filled === 0) yield piece.length;
    }
  }
  if (filled > 0) yield filled;
}
