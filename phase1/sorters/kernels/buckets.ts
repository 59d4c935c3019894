/** The groups that prefix doubling starts from: a counting sort by a few symbols, in O(n). */
import { countsToStarts } from '../../../core/kernels/radix';
import { Slots, bitsFor } from '../../../core/kernels/slots';
import { BARRIER, CONTINUES, DUE, RANK_SHIFT } from './groups';

const MAX_DIGIT_BITS = 18;

/**
 * `ranks` comes with its barriers marked, and nothing else. `ends` has room for `length` numbers or
 * 512, whichever is more. Returns the groups' depth.
 */
export function groupByPrefix<Code>(
  text: Slots<Code>,
  length: i32,
  alphabetSize: i32,
  order: Slots<i32>,
  ranks: Slots<i32>,
  ends: Slots<i32>,
): i32 {
  // One code more than the alphabet has: all ones stands for a barrier.
  const codeBits = bitsFor(alphabetSize);
  const depth = max(1, min(MAX_DIGIT_BITS, bitsFor(length) - 1) / codeBits);
  const digitBits = depth * codeBits;
  ends.clear(1 << digitBits);
  countDigits<Code>(text, length, codeBits, digitBits, ranks, ends);
  countsToStarts(ends, 1 << digitBits);
  distribute(ranks, length, ends, order);

  const barrierCode = (1 << codeBits) - 1;
  for (let digit = 0, start = 0; digit < 1 << digitBits; start = ends[digit++]) {
    const lastCode = digit & barrierCode;
    if (lastCode != 0 && lastCode != barrierCode) formGroup(order, ranks, start, ends[digit]);
    // Suffixes that have ended are in the order of their positions.
    else for (let slot = start; slot < ends[digit]; slot++) formGroup(order, ranks, slot, slot + 1);
  }
  return depth;
}

/** Notes each position's digit in place of its rank. A terminator or a barrier fills the rest. */
function countDigits<Code>(
  text: Slots<Code>,
  length: i32,
  codeBits: i32,
  digitBits: i32,
  ranks: Slots<i32>,
  counts: Slots<i32>,
): void {
  for (let position = length - 1, digit = 0; position >= 0; position--) {
    const code = <i32>text[position];
    const barrier = ranks[position];
    digit = select<i32>((digit >> codeBits) | (code << (digitBits - codeBits)), 0, code);
    ranks[position] = (digit << RANK_SHIFT) | barrier;
    counts[digit] += 1;
    digit = select<i32>((1 << digitBits) - 1, digit, barrier);
  }
}

function distribute(digits: Slots<i32>, length: i32, cursors: Slots<i32>, order: Slots<i32>): void {
  for (let position = 0; position < length; position++) {
    const digit = digits[position] >> RANK_SHIFT;
    const slot = cursors[digit];
    cursors[digit] = slot + 1;
    order[slot] = position;
  }
}

function formGroup(order: Slots<i32>, ranks: Slots<i32>, start: i32, end: i32): void {
  for (let slot = start; slot < end; slot++) {
    const position = order[slot];
    ranks[position] = (start << RANK_SHIFT) | (ranks[position] & BARRIER);
    order[slot] = position | select<i32>(CONTINUES, 0, slot > start);
  }
  if (end - start > 1) ranks[order[end - 1] & ~CONTINUES] |= DUE;
}
