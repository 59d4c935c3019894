/** The input's sequences, with regions of them changed or left out. */
import type { Paced } from '../../core/paced.js';
import type { Store } from '../store/store.js';
import { RUN_FIELDS, Run } from './kernels/constants.js';
import { SequenceWriter, type OutputChunks, type WriterOptions } from './sequence-writer.js';

/**
 * Each of the `lists` has regions of one forward sequence, as fields of `Run`, and they come in order. A
 * region's symbols go through the options' `table`, or are left out if there is none. Each chunk is valid
 * until the next is asked for.
 */
export function* maskedSequences(
  store: Store,
  lists: Paced<Float64Array>,
  options: WriterOptions,
): Paced<Buffer> {
  const writer = new SequenceWriter(store, options);
  const cursor = store.sequences.walk();
  /** In the text: all before it has been written. */
  let position = 0;

  /** Finishes the sequences before a position, and opens the one that holds it. */
  function* moveTo(target: number): OutputChunks {
    while (cursor.end < target) {
      if (cursor.sequence >= 0) {
        yield* writer.copy(position, cursor.end);
        writer.close();
      }
      if (!cursor.nextForward()) return;
      yield* writer.open(() => cursor.name());
      position = cursor.start;
    }
  }

  for (const runs of lists) {
    if (!runs) {
      yield;
      continue;
    }
    yield* moveTo(runs[Run.Start]);
    for (let at = 0; at < runs.length; at += RUN_FIELDS) {
      yield* writer.copy(position, runs[at + Run.Start]);
      position = runs[at + Run.End];
      if (options.table) yield* writer.copy(runs[at + Run.Start], position, 'changed');
    }
  }
  yield* moveTo(Infinity);
  yield* writer.flush();
}
