/** The input's sequences, with regions of them changed or left out. */
import type { Paced } from '../../core/paced.js';
import type { Store } from '../store/store.js';
import { createWriter } from './json-writer.js';
import { RUN_FIELDS, Run } from './kernels/constants.js';
import type { WriterOptions } from './sequence-writer.js';

const SEQUENCES_PER_PAUSE = 1 << 16;

export interface MaskedOptions extends WriterOptions {
  /** For each input file, whether its sequences are printed. The others must have no regions. */
  isChosen?: readonly boolean[];
}

/**
 * Each of the `lists` has regions of one forward sequence, as fields of `Run`, and they come in order. A
 * region's symbols go through the options' `table`, or are left out if there is none. Each chunk is valid
 * until the next is asked for.
 */
export function* maskedSequences(
  store: Store,
  lists: Paced<Float64Array>,
  options: MaskedOptions,
): Paced<Buffer> {
  const { isChosen } = options;
  const writer = createWriter(store, options, isChosen);
  const cursor = store.sequences.walk();
  /** In the text: all before it has been written. */
  let position = 0;
  let isOpen = false;

  /** Finishes the sequences before a position, and opens the one that holds it. */
  function* moveTo(target: number): Paced<Buffer> {
    while (cursor.end < target) {
      if (isOpen) {
        yield* writer.copy(position, cursor.end);
        writer.close();
      }
      if (!cursor.nextForward()) return;
      isOpen = isChosen?.[store.sequences.sourceOf(cursor.sequence)] ?? true;
      if (isOpen) yield* writer.open(() => cursor.name(), cursor);
      else if (cursor.sequence % SEQUENCES_PER_PAUSE === 0) yield;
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
  yield* writer.finish();
}
