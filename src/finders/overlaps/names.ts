/** The reads' names, and whether GFA can take them: each must be unique, and of its characters. */
import type { Pages } from '../intervals/pages.js';
import type { Context, Steps } from '../intervals/driver.js';
import type { Segment } from './overlaps.js';

const SEGMENT_NAME = /^[!-)+-<>-~][!-~]*$/;
/** These would end a name within a path line. */
const PATH_SEPARATOR = /[+-],/;
const PIECE_BYTES = 256;

/** Takes 0.2 of the workspace. */
export class Names {
  private readonly bytes: Pages;
  private readonly piece = Buffer.alloc(PIECE_BYTES);

  constructor(private readonly context: Context) {
    const { workspace, store } = context;
    const byteCount = store.manifest.files.names.bytes;
    const backing = { file: store.file('names'), byteCount };
    const plan = { recordBytes: 1, maxRecords: byteCount, isRandom: true };
    this.bytes = workspace.array({ ...plan, share: 0.08, backing });
  }

  /** A character per byte. A sequence without a name is named by its number. */
  of(sequence: number): string {
    const { bytes, piece, context } = this;
    const start = context.sequences.nameStart(sequence);
    const length = context.sequences.nameStart(sequence + 1) - start - 1;
    if (length < 1 || length > PIECE_BYTES) {
      const span = context.store.span('names', sequence);
      return (
        context.store.read('names', span.start, span.length).toString('latin1') || `${sequence}`
      );
    }
    for (let at = 0; at < length; at++) piece[at] = bytes.bytes[bytes.at(start + at)];
    return piece.toString('latin1', 0, length);
  }

  /** Returns why the segments cannot go by their names, if they cannot. */
  *findFault(segments: Steps<Segment>): Steps<never, string | undefined> {
    const { workspace, sequences } = this.context;
    const slotCount = Math.ceil(1.5 * sequences.inputCount) + 1;
    // Open addressing. A slot holds a sequence plus 1, and its name's hash.
    const plan = { recordBytes: 16, maxRecords: slotCount, isRandom: true };
    const slots = workspace.array({ ...plan, share: 0.12 });
    for (const segment of segments) {
      if (!segment) {
        yield;
        continue;
      }
      const name = this.of(segment.sequence);
      if (!SEGMENT_NAME.test(name) || PATH_SEPARATOR.test(name)) {
        return `GFA does not allow the name ${quoted(name)}`;
      }
      const hash = hashOf(name);
      let slot = hash % slotCount;
      for (; slots.get(slot) > 0; slot = (slot + 1) % slotCount) {
        if (slots.get(slot, 1) !== hash || this.of(slots.get(slot) - 1) !== name) continue;
        return `two reads are named ${quoted(name)}`;
      }
      slots.set(slot, 0, segment.sequence + 1);
      slots.set(slot, 1, hash);
    }
    return undefined;
  }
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
