/** Keeps regions of the text from cutting a UTF-8 character. */
import { isUtf8 } from 'node:buffer';
import { KIB } from '../../core/sizes.js';
import type { Store } from '../store/store.js';
import type { Window } from '../store/records/window.js';

const LONGEST_CHARACTER = 4;

const isContinuation = (byte: number): boolean => (byte & 0xc0) === 0x80;

/** Each character is judged alone, so bytes that are not valid UTF-8 are characters of their own. */
export class Characters {
  private readonly text: Window;

  /** Undefined if the text has no character of several bytes. */
  static of(store: Store): Characters | undefined {
    const { symbolCounts } = store.manifest;
    const hasAny = symbolCounts.some((count, byte) => count > 0 && isContinuation(byte));
    return hasAny ? new Characters(store) : undefined;
  }

  private constructor(store: Store) {
    this.text = store.text.window(Buffer.alloc(4 * KIB));
  }

  /** A region of the text without the characters that it has only a part of. It may be empty. */
  trim(start: number, end: number): [start: number, end: number] {
    const first = Math.min(this.cutAt(start)?.end ?? start, end);
    return [first, Math.max(first, this.cutAt(end)?.start ?? end)];
  }

  /** The character that has bytes on both sides of a position. */
  private cutAt(position: number): { start: number; end: number } | undefined {
    const { bytes } = this.text;
    const from = Math.max(0, position - LONGEST_CHARACTER + 1);
    const shift = this.text.at(from, 2 * LONGEST_CHARACTER) - from;
    let start = position;
    while (start > from && isContinuation(bytes[shift + start])) start--;
    if (start === position) return undefined;
    // A leading byte has as many leading ones as its character has bytes.
    const end = start + Math.clz32(~bytes[shift + start] << 24);
    const isCut = end > position && isUtf8(bytes.subarray(shift + start, shift + end));
    return isCut ? { start, end } : undefined;
  }
}
