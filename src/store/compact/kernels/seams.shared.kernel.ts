/**
 * Finds the seams of a compact index anew, in the plainest way, and checks that each phrase's entries are in
 * the order of their `next`. With both, a read from any row gives what a scan from the first does.
 */
import { create } from '../../../../core/kernels/memory';
import { DictionaryLayout, warmTable } from '../../../../phrases/kernels/dictionary-rows';
import { PHRASE_BYTES } from '../../../../phrases/kernels/constants';
import { Tables } from '../../../../phrases/kernels/expand';

export { createDictionaryLayout } from '../../../../phrases/kernels/dictionary-rows';

declare function expectSeam(dictionaryRow: f64, skippedCount: f64, lcp: f64): void;

@unmanaged
class Walk {
  tables: Tables;
  windowLength: u32;
  spacing: i64;
  dictionaryRow: i64;
  /** The rows that those before stand for, and the next that has a seam. */
  row: i64;
  seamRow: i64;
  /** The least LCP since the last row that gave any. */
  lcp: u32;
  classDictionaryRow: i64;
  classRow: i64;
  classLcp: u32;
}

export function createWalk(tables: Tables, windowLength: u32, spacing: f64): Walk {
  const walk = create<Walk>();
  walk.tables = tables;
  walk.windowLength = windowLength;
  walk.spacing = <i64>spacing;
  return walk;
}

/** Takes the next rows of the dictionary. Returns the rows that all so far stand for. */
export function walkRows(walk: Walk, layout: DictionaryLayout, row: usize, count: i32): f64 {
  const phrases = walk.tables.phrases;
  warmTable(layout, row, count, changetype<usize>(phrases), PHRASE_BYTES);
  for (let index = 0; index < count; index++, row += layout.stride, walk.dictionaryRow++) {
    if (<u32>layout.phrase(row) >= <u32>walk.tables.phraseCount) unreachable();
    const phrase = phrases.at(layout.phrase(row));
    const length = phrase.length - layout.offset(row);
    walk.lcp = min(walk.lcp, layout.lcp(row));
    if (!phrase.isFinal && length <= walk.windowLength) continue;
    if (walk.lcp != length) {
      walk.classDictionaryRow = walk.dictionaryRow;
      walk.classRow = walk.row;
      walk.classLcp = walk.lcp;
    }
    walk.lcp = u32.MAX_VALUE;
    walk.row += phrase.count;
    for (; walk.seamRow < walk.row; walk.seamRow += walk.spacing) {
      expectSeam(<f64>walk.classDictionaryRow, <f64>(walk.seamRow - walk.classRow), walk.classLcp);
    }
  }
  return <f64>walk.row;
}

/** Of the phrases from `first` up to `end`. */
export function hasEntriesInOrder(tables: Tables, first: i32, end: i32): bool {
  const entries = tables.entries;
  for (let number = first; number < end; number++) {
    const phrase = tables.phrases.at(number);
    for (let slot = phrase.firstSlot + 1; slot < phrase.firstSlot + phrase.count; slot++) {
      if (entries.at(slot).next <= entries.at(slot - 1).next) return false;
    }
  }
  return true;
}
