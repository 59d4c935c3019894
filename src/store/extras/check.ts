/** Proves that the extras fit the sequences. */
import { checkFile } from '../checks/file-pass.js';
import { Extra } from '../kernels/constants.js';
import type { Store } from '../store.js';
import { ExtraCursor } from './cursor.js';

const STEPS_PER_PAUSE = 1 << 14;

/**
 * Checks their checksum, and that each sequence has only what its format can, in order and within its
 * bounds: a description and runs of lower case; or what JSON had before it, escapes, and what came after.
 */
export async function checkExtras(store: Store, pause: () => Promise<void>): Promise<void> {
  const { sources, files } = store.manifest;
  if (!files.extras) return;
  await checkFile(store, 'extras', pause);
  if (files.extras.bytes === 0 && sources.every(({ field }) => field === undefined)) return;

  const { strands } = store.sequences;
  const [extras, cursor] = [new ExtraCursor(store), store.sequences.walk()];
  const refuse = (): never => {
    throw extras.damaged(`its entries do not fit sequence ${cursor.sequence}`);
  };
  const pass = (kind: Extra, position: number): boolean => {
    const isThere = extras.isAt(kind, position);
    if (isThere) extras.next();
    return isThere;
  };
  let steps = 0;
  for (const { field, format, sequenceCount } of sources) {
    const isJson = field !== undefined;
    const kinds = isJson
      ? [Extra.Escaped, Extra.Spelling]
      : format === 'text'
        ? []
        : [Extra.LowerCase];
    for (let left = sequenceCount; left > 0 && cursor.nextForward(); left -= strands) {
      const start = cursor.start / strands;
      const end = start + cursor.length;
      if (isJson && !pass(Extra.Before, start)) refuse();
      if (format !== 'text') pass(Extra.Description, start);
      for (let free = start; extras.position < end; extras.next()) {
        const fits = extras.length > 0 && extras.position >= free && extras.end <= end;
        if (!fits || !kinds.includes(extras.kind)) refuse();
        free = extras.end;
        if (++steps % STEPS_PER_PAUSE === 0) await pause();
      }
      if ((isJson && !pass(Extra.After, end)) || extras.position <= end) refuse();
      if (++steps % STEPS_PER_PAUSE === 0) await pause();
    }
  }
  if (extras.position < Infinity) throw extras.damaged('it goes on after the last sequence');
}
