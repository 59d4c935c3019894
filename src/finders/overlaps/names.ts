/** The reads' names, and whether GFA can take them: each must be unique, and of its characters. */
import type { Paced } from '../../../core/paced.js';
import type { Context } from '../../scan/context.js';
import type { Segment } from './overlaps.js';

const SEGMENT_NAME = /^[!-)+-<>-~][!-~]*$/;
/** These would end a name within a path line. */
const PATH_SEPARATOR = /[+-],/;

/** A character per byte. */
export function nameOf({ sequences }: Context, sequence: number): string {
  return sequences.name(sequence).toString('latin1');
}

/** Returns why the segments cannot go by their names, if they cannot. */
export function* findNameFault(
  context: Context,
  segments: Paced<Segment>,
): Paced<never, string | undefined> {
  const { workspace, sequences } = context;
  const slotCount = Math.ceil(1.5 * sequences.inputCount) + 1;
  // Open addressing. A slot holds a sequence plus 1, and its name's hash.
  const slots = workspace.array({ recordBytes: 16, maxRecords: slotCount, isRandom: true });
  for (const segment of segments) {
    if (!segment) {
      yield;
      continue;
    }
    const name = nameOf(context, segment.sequence);
    if (!SEGMENT_NAME.test(name) || PATH_SEPARATOR.test(name)) {
      return `GFA does not allow the name ${quoted(name)}`;
    }
    const hash = hashOf(name);
    let slot = hash % slotCount;
    for (; slots.get(slot) > 0; slot = (slot + 1) % slotCount) {
      if (slots.get(slot, 1) !== hash || nameOf(context, slots.get(slot) - 1) !== name) continue;
      return `two reads are named ${quoted(name)}`;
    }
    slots.set(slot, 0, segment.sequence + 1);
    slots.set(slot, 1, hash);
  }
  return undefined;
}

/** In printable ASCII, which is all that GFA allows: other bytes are `\xNN`, a backslash `\\`. */
export function escapeName(name: string): string {
  return name.replace(/[^ -~]|\\/g, (byte) =>
    byte === '\\' ? '\\\\' : `\\x${byte.charCodeAt(0).toString(16).padStart(2, '0')}`,
  );
}

function quoted(name: string): string {
  return `"${escapeName(name.slice(0, 60))}"`;
}

/** 52 bits, from two multiplicative hashes. */
function hashOf(name: string): number {
  let [low, high] = [1, 1];
  for (let at = 0; at < name.length; at++) {
    low = Math.imul(low ^ (low >>> 15) ^ name.charCodeAt(at), 0x9e3779b1);
    high = Math.imul(high + name.charCodeAt(at), 0x01000193);
  }
  return (high >>> 12) * 2 ** 32 + (low >>> 0);
}
