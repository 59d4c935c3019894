/**
 * Step 2, second half: fills a part of the dictionary from the text. A phrase's first occurrence is
 * copied there, and every other one is compared with it. So equal numbers are proved to mean equal
 * symbols.
 */
import { beside } from '../../core/kernels/memory';
import { COPY_BYTES } from './constants';

/** A stretch of the text that belongs at an offset of a part of the dictionary. It is never empty. */
@unmanaged
export class Copy {
  position: u64;
  offset: u32;
  length: u32;
}

/** Reads so many symbols from a position on into the buffer. */
declare function readText(position: f64, count: u32): void;

/** Reading on through so many symbols costs less than another read. */
const LONGEST_GAP: u64 = 8192;

/**
 * The copies come in the order of their first symbols, or nearly, and each fits the buffer. `part`
 * starts out as zeros, which no symbol is. Returns false if two copies to one place differ.
 */
export function gatherCopies(
  copies: Copy,
  count: i32,
  part: usize,
  buffer: usize,
  bufferLength: u32,
): bool {
  if (offsetof<Copy>() != <usize>COPY_BYTES) ERROR('COPY_BYTES is out of date');
  for (let first = 0, end = 0; first < count; first = end) {
    const start = beside(copies, first).position;
    let reach = start;
    for (; end < count; end++) {
      const copy = beside(copies, end);
      const copyEnd = copy.position + copy.length;
      if (copy.position < start || copy.position > reach + LONGEST_GAP) break;
      if (copyEnd - start > bufferLength) break;
      reach = max(reach, copyEnd);
    }
    readText(<f64>start, <u32>(reach - start));
    for (let index = first; index < end; index++) {
      const copy = beside(copies, index);
      const source = buffer + <usize>(copy.position - start);
      const target = part + copy.offset;
      if (load<u8>(target) == 0) memory.copy(target, source, copy.length);
      else if (!areEqual(source, target, copy.length)) return false;
    }
  }
  return true;
}

function areEqual(left: usize, right: usize, length: u32): bool {
  for (let at: u32 = 0; at < length; at += 16) {
    const differences = i8x16.bitmask(i8x16.ne(v128.load(left + at), v128.load(right + at)));
    if (differences != 0) return at + ctz(differences) >= length;
  }
  return true;
}
