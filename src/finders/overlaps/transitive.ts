/**
 * Transitive reduction, one read at a time. Say that `a` and `b` both overlap the start of `c`, and
 * `b` by more. What a read has before `c` is its overhang. Then `a` overlaps `b` exactly if its
 * overhang ends with that of `b`, and the link from `a` to `c` says nothing new.
 *
 * The overlaps of `c` are offered longest first, and each is compared with those that were kept, so
 * the cost is their number times the number kept.
 */
import type { PagedArray } from '../../../core/spill/paged-array.js';
import type { Context } from '../../scan/context.js';
import type { Text } from '../../store/text.js';

/** The fields of a kept overlap. */
enum Kept {
  Length,
  /** Where its overhang ends in the text. */
  End,
  Overhang,
  /** The overhang's last symbols, as the bytes of a number from the lowest up. */
  Key,
}

const KEY_SYMBOLS = 4;

export class Reducer {
  private readonly text: Text;
  private readonly kept: PagedArray;
  private keptCount = 0;

  constructor(private readonly context: Context) {
    const { workspace, store } = context;
    workspace.cache('text');
    this.text = store.text;
    this.kept = workspace.array({ recordBytes: 32, maxRecords: store.rows.count });
  }

  /** Starts on the overlaps of another read. */
  clear(): void {
    this.keptCount = 0;
  }

  /** Whether the overlap that starts at an offset of a sequence stays in the graph. */
  offer(sequence: number, offset: number, length: number): boolean {
    const { kept, context } = this;
    const end = context.sequences.start(sequence) + offset;
    const key = this.keyAt(end, offset);
    for (let index = 0; index < this.keptCount; index++) {
      const overhang = kept.get(index, Kept.Overhang);
      const mask = overhang < KEY_SYMBOLS ? (1 << (8 * overhang)) - 1 : -1;
      if ((key & mask) !== kept.get(index, Kept.Key)) continue;
      if (overhang > offset || kept.get(index, Kept.Length) === length) continue;
      if (this.endAlike(end, kept.get(index, Kept.End), overhang)) return false;
    }
    // No read overlaps an overhang that has a wildcard.
    if (context.wildcards.distance(sequence, 0) < offset) return true;
    const index = this.keptCount++;
    kept.set(index, Kept.Length, length);
    kept.set(index, Kept.End, end);
    kept.set(index, Kept.Overhang, offset);
    kept.set(index, Kept.Key, key);
    return true;
  }

  private keyAt(end: number, overhang: number): number {
    let key = 0;
    for (let back = Math.min(overhang, KEY_SYMBOLS); back > 0; back--) {
      key = (key << 8) | this.text.symbolAt(end - back);
    }
    return key;
  }

  /** Compares past the keys, which are equal. It copies one side, as both may need one cache slot. */
  private endAlike(end: number, otherEnd: number, length: number): boolean {
    for (let done = KEY_SYMBOLS; done < length; done += stretch.length) {
      const count = Math.min(stretch.length, length - done);
      for (let at = 0; at < count; at++) stretch[at] = this.text.symbolAt(end - done - 1 - at);
      for (let at = 0; at < count; at++) {
        if (stretch[at] !== this.text.symbolAt(otherEnd - done - 1 - at)) return false;
      }
    }
    return true;
  }
}

const stretch = new Uint8Array(128);
