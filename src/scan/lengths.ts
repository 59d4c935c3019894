import type { Paced } from '../../core/paced.js';
import type { Context } from './context.js';

/** One pass over the input sequences, in order. */
export function* forEachLength(
  context: Context,
  visit: (length: number, input: number) => void,
): Paced<never> {
  const { store, sequences } = context;
  for (const cursor = sequences.walk(); cursor.nextForward();) {
    const { sequence, length } = cursor;
    if (length > store.manifest.longestSequence) {
      throw store.damaged('sequences', `sequence ${sequence} has a length of ${length}`);
    }
    visit(length, sequences.inputOf(sequence));
    if (context.tick()) yield;
  }
}
