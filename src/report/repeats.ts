/** The longest maximal repeats, with the names and places that the page shows. */
import { isUtf8 } from 'node:buffer';
import { forEach, type Paced } from '../../core/paced.js';
import type { Context } from '../scan/context.js';
import type { Place } from '../store/sequences.js';
import type { Store } from '../store/store.js';
import type { Repeat } from '../finders/repeats/repeat.js';
import { maximalRepeats } from '../finders/repeats/repeats.js';

/** The most of a repeat's occurrences and symbols, and of a name's bytes, that are read. */
export const MAX_PLACES = 20;
const MAX_SYMBOLS = 20;
const MAX_NAME_BYTES = 300;

export interface NamedPlace extends Place {
  name: string;
  /** Among the symbols of the input sequences, set end to end. */
  position: number;
}

export interface LocatedRepeat extends Repeat {
  text: string;
  /** In the order of the input. */
  places: NamedPlace[];
}

/** One pass over the rows. */
export function* longestRepeats(context: Context, top: number): Paced<never, LocatedRepeat[]> {
  const repeats: LocatedRepeat[] = [];
  yield* forEach(maximalRepeats(context, { minLength: 1, top }), (repeat) => {
    repeats.push(locate(context, repeat));
  });
  return repeats;
}

function locate({ store, sequences }: Context, repeat: Repeat): LocatedRepeat {
  const places = Array.from({ length: Math.min(repeat.count, MAX_PLACES) }, (_, at) => {
    const { sequence, offset } = store.rows.get(repeat.firstRow + at);
    const place = sequences.onForwardStrand(sequence, offset, repeat.length);
    const symbolsBefore = (sequences.start(place.sequence) - place.sequence) / sequences.strands;
    return { ...place, name: nameOf(store, place.sequence), position: symbolsBefore + place.start };
  });
  places.sort((one, other) => one.position - other.position);
  const start = sequences.start(repeat.sequence) + repeat.start;
  const text = escapeHigh(store.text.slice(start, Math.min(repeat.length, MAX_SYMBOLS)));
  return { ...repeat, places, text: repeat.length > MAX_SYMBOLS ? `${text}…` : text };
}

export function nameOf(store: Store, sequence: number): string {
  const bytes = store.sequences.name(sequence, MAX_NAME_BYTES + 1);
  if (bytes.length <= MAX_NAME_BYTES) return decode(bytes);
  // A cut within a character would make the rest look like another encoding.
  let end = MAX_NAME_BYTES;
  while (end > MAX_NAME_BYTES - 3 && bytes[end] >> 6 === 0b10) end--;
  return `${decode(bytes.subarray(0, end))}…`;
}

function decode(bytes: Buffer): string {
  return isUtf8(bytes) ? bytes.toString() : escapeHigh(bytes);
}

/** Writes the bytes past ASCII as `\xNN`. */
export function escapeHigh(bytes: Uint8Array): string {
  const show = (byte: number): string =>
    byte < 0x80 ? String.fromCharCode(byte) : `\\x${byte.toString(16)}`;
  return Array.from(bytes, show).join('');
}
