/** JSON Lines that was read as plain text, so that its keys and its other fields are symbols too. */
import type { Source } from '../manifest.js';
import type { Store } from '../store.js';

/** So much of a sequence's start is looked at. */
const HEAD_BYTES = 1024;

/** Whether a text starts with an object of JSON whose first key is on its first line. */
export function opensJsonLine(text: string): boolean {
  return /^\s*\{[ \t]*"([^"\\\r\n]|\\.)*"[ \t]*:/.test(text);
}

/** The first such input of an index, judged by its first line. */
export function findJsonAsText({ manifest, sequences, text }: Store): Source | undefined {
  return manifest.sources.find(({ format, field, firstSequence }) => {
    if (format !== 'text' || field !== undefined) return false;
    const count = Math.min(HEAD_BYTES, sequences.length(firstSequence));
    return opensJsonLine(text.slice(sequences.start(firstSequence), count).toString('latin1'));
  });
}
