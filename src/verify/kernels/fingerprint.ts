/**
 * Tests that the BWT agrees with the text by a multiset fingerprint, with no random access.
 *
 * Each (sequence, offset) gets a pseudo-random 64-bit weight, from keys drawn afresh for every check.
 * A row adds weight × BWT symbol, the text subtracts weight × the symbol before that offset. When the
 * rows hold every suffix once, the sum is 0 if they agree, and otherwise (taking the weights as
 * random) with a chance of 2^-47 at most. To find a row that disagrees, the passes are
 * repeated with a sum per bin, which the top bits of a weight choose. Each pass is linear.
 */
import { RowLayout } from '../../store/kernels/row-layout';
import { BIN_BITS } from './constants';
import { Checker } from './layout';

/** Called for a row, by its number in the block, whose bin does not sum to 0. */
declare function suspect(row: u32): void;

/** Adds a block of rows. */
export function addRows(checker: Checker, rows: usize, rowCount: u32): void {
  const layout = checker.layout;
  const rowBytes = layout.rowBytes;
  const binned = checker.binned;
  let sum: u64 = 0;
  for (let row = rows, end = rows + <usize>rowCount * rowBytes; row < end; row += rowBytes) {
    const weight = Weight.ofRow(checker, layout, row);
    const term = weight * layout.bwt(row);
    sum += term;
    if (binned) Weight.addToBin(checker, weight, term);
  }
  checker.fingerprint += sum;
}

/** Subtracts the next block of the text. Terminators are 0, and so count for nothing. */
export function subtractText(checker: Checker, text: usize, byteCount: u32): void {
  const binned = checker.binned;
  let sum: u64 = 0;
  let sequence = checker.textSequence;
  let offset = checker.textOffset;
  for (let at = text, end = text + byteCount; at < end; at++) {
    const symbol = load<u8>(at);
    offset++;
    const weight = Weight.of(checker, sequence, offset);
    const term = -weight * symbol;
    sum += term;
    if (binned) Weight.addToBin(checker, weight, term);
    if (symbol == 0) {
      sequence++;
      offset = 0;
    }
  }
  checker.fingerprint += sum;
  checker.textSequence = sequence;
  checker.textOffset = offset;
}

/** With the final sums in `bins`, names the rows of a block that may disagree with the text. */
export function findSuspects(checker: Checker, rows: usize, rowCount: u32): void {
  const layout = checker.layout;
  for (let row: u32 = 0; row < rowCount; row++) {
    const weight = Weight.ofRow(checker, layout, rows + <usize>row * layout.rowBytes);
    if (load<u64>(Weight.binOf(checker.bins, weight)) != 0) suspect(row);
  }
}

class Weight {
  @inline
  static ofRow(checker: Checker, layout: RowLayout, row: usize): u64 {
    return Weight.of(checker, layout.sequence(row), layout.wideOffset(row));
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
  static addToBin(checker: Checker, weight: u64, term: u64): void {
    const bin = Weight.binOf(checker.bins, weight);
    store<u64>(bin, load<u64>(bin) + term);
  }

  /** The address of the sum that a weight goes to. */
  @inline
  static binOf(bins: usize, weight: u64): usize {
    return bins + 8 * <usize>(weight >> (64 - BIN_BITS));
  }
}
