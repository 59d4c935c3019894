/**
 * The fingerprint that ties the BWT to the text without random access or memory per sequence.
 *
 * Each (sequence, offset) gets a pseudo-random 64-bit weight, from keys drawn afresh for every check.
 * A row adds weight × BWT symbol, the text subtracts weight × the symbol before that offset. When the
 * rows hold every suffix once, the sum is 0 if they agree, and otherwise (taking the weights as
 * random) with a chance of 2^-47 at most. To find a row that disagrees, the passes are
 * repeated with a sum per group, which the top bits of a weight choose.
 */
import { Checker } from './layout';

/** `kernel.ts` reserves 2 to this power of tallies. */
const GROUP_BITS: u64 = 10;

/** Called for a row, by its number in the block, whose group does not sum to 0. */
declare function suspect(row: u32): void;

/** Adds a block of rows. */
export function addRows(checker: Checker, rows: usize, rowCount: u32): void {
  const rowBytes = checker.rowBytes;
  const grouped = checker.grouped;
  let sum: u64 = 0;
  for (let row = rows, end = rows + <usize>rowCount * rowBytes; row < end; row += rowBytes) {
    const weight = Weight.ofRow(checker, row);
    const term = weight * load<u8>(row + rowBytes - 1);
    sum += term;
    if (grouped) Weight.addToGroup(checker, weight, term);
  }
  checker.fingerprint += sum;
}

/** Subtracts the next block of the text. Terminators are 0, and so count for nothing. */
export function subtractText(checker: Checker, text: usize, byteCount: u32): void {
  const grouped = checker.grouped;
  let sum: u64 = 0;
  let sequence = checker.textSequence;
  let offset = checker.textOffset;
  for (let at = text, end = text + byteCount; at < end; at++) {
    const symbol = load<u8>(at);
    offset++;
    const weight = Weight.of(checker, sequence, offset);
    const term = -weight * symbol;
    sum += term;
    if (grouped) Weight.addToGroup(checker, weight, term);
    if (symbol == 0) {
      sequence++;
      offset = 0;
    }
  }
  checker.fingerprint += sum;
  checker.textSequence = sequence;
  checker.textOffset = offset;
}

/** With the final sums in `tallies`, names the rows of a block that may disagree with the text. */
export function findSuspects(checker: Checker, rows: usize, rowCount: u32): void {
  for (let row: u32 = 0; row < rowCount; row++) {
    const weight = Weight.ofRow(checker, rows + <usize>row * checker.rowBytes);
    if (load<u64>(Weight.tally(checker.tallies, weight)) != 0) suspect(row);
  }
}

class Weight {
  @inline
  static ofRow(checker: Checker, row: usize): u64 {
    const sequence = load<u64>(row) & checker.sequenceMask;
    const offset = load<u64>(row + checker.offsetByte) & checker.offsetMask;
    return Weight.of(checker, sequence, offset);
  }

  /** A keyed combination of the two, scrambled by the finalizer of SplitMix64. */
  @inline
  static of(checker: Checker, sequence: u64, offset: u64): u64 {
    let weight = checker.startKey + sequence * checker.sequenceKey + offset * checker.offsetKey;
    weight = (weight ^ (weight >> 30)) * 0xbf58476d1ce4e5b9;
    weight = (weight ^ (weight >> 27)) * 0x94d049bb133111eb;
    return weight ^ (weight >> 31);
  }

  @inline
  static addToGroup(checker: Checker, weight: u64, term: u64): void {
    const tally = Weight.tally(checker.tallies, weight);
    store<u64>(tally, load<u64>(tally) + term);
  }

  /** The address of the sum that a weight goes to. */
  @inline
  static tally(tallies: usize, weight: u64): usize {
    return tallies + 8 * <usize>(weight >> (64 - GROUP_BITS));
  }
}
