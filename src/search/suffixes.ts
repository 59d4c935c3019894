/** Compares a pattern with suffixes, in the text or in the cache of the search's upper levels. */
import type { Store } from '../store/store.js';
import { PIECE_BYTES } from '../store/packed-text.js';
import type { RowBlock } from '../store/row-block.js';
import { PLACING_SYMBOLS } from './ruler.js';
import type { TextReader } from './text-reader.js';

/** What the cache keeps of a suffix. */
export const NODE_BYTES = 32;

/** Most comparisons end in their first read. A long match is read in growing pieces. */
const FIRST_READ_BYTES = 128;

/** Each comparison leaves its outcome in the public fields. */
export class SuffixComparer {
  /** The symbols that the suffix shares with the pattern. */
  matched = 0;
  /** What is known of the suffix after those: `rest` from `restStart` up to `restEnd`. */
  rest: Uint8Array;
  restStart = 0;
  restEnd = 0;

  /** A binary tree in heap order. No suffix in it is empty, so a first byte of 0 means "not read". */
  private readonly nodes: Uint8Array;
  private readonly nodeWords: DataView;
  private readonly nodeRow: RowBlock;
  /** The start of the pattern, padded so that it sorts like the boundary being sought. */
  private readonly key = new Uint8Array(NODE_BYTES);
  private readonly keyWords = new DataView(this.key.buffer);

  constructor(
    private readonly store: Store,
    private readonly text: TextReader,
    levelCount: number,
  ) {
    this.nodes = new Uint8Array(NODE_BYTES * 2 ** levelCount);
    this.nodeWords = new DataView(this.nodes.buffer);
    this.nodeRow = store.rows.block(1);
    this.rest = this.nodes;
  }

  /** Compares with the suffix of a row of `block`, which is known to share `known` symbols. */
  compareRow(
    pattern: Uint8Array,
    length: number,
    block: RowBlock,
    row: number,
    known: number,
  ): void {
    const { text } = this;
    const position = this.positionOf(block, row, known);
    this.matched = known;
    for (let most = FIRST_READ_BYTES; ; most = Math.min(4 * most, PIECE_BYTES)) {
      const wanted = Math.min(most, length - this.matched + PLACING_SYMBOLS);
      const count = text.read(position + this.matched, wanted);
      if (this.extend(pattern, length, text.piece, 0, count)) return;
    }
  }

  /** Prepares `orderNode` for the boundary before a pattern's matches, or after them. */
  aim(pattern: Uint8Array, length: number, atEnd: boolean): void {
    const padding = atEnd ? 0xff : 0;
    for (let at = 0; at < NODE_BYTES; at++) this.key[at] = at < length ? pattern[at] : padding;
  }

  /**
   * Negative if the suffix of `row` lies below the boundary, positive if above, and 0 if the cached
   * symbols do not tell. `row` must be the same at every visit of `node`.
   */
  orderNode(node: number, row: number): number {
    const { nodes, nodeWords, nodeRow, keyWords, text } = this;
    const start = node * NODE_BYTES;
    if (nodes[start] === 0) {
      nodeRow.load(row, row + 1);
      const count = text.read(this.positionOf(nodeRow, row, 1), NODE_BYTES);
      for (let at = 0; at < count; at++) nodes[start + at] = text.piece[at];
    }
    for (let at = 0; at < NODE_BYTES; at += 4) {
      const own = nodeWords.getUint32(start + at);
      const sought = keyWords.getUint32(at);
      if (own !== sought) return own < sought ? -1 : 1;
    }
    return 0;
  }

  /** Compares in full with a node that `orderNode` has visited. */
  compareNode(pattern: Uint8Array, length: number, node: number, row: number): void {
    this.matched = 0;
    if (this.extend(pattern, length, this.nodes, node * NODE_BYTES, (node + 1) * NODE_BYTES))
      return;
    this.nodeRow.load(row, row + 1);
    this.compareRow(pattern, length, this.nodeRow, row, this.matched);
  }

  /** Matches further symbols. Returns whether the pattern has ended or a symbol has differed. */
  private extend(
    pattern: Uint8Array,
    length: number,
    symbols: Uint8Array,
    start: number,
    end: number,
  ): boolean {
    let { matched } = this;
    let at = start;
    while (at < end && matched < length && symbols[at] === pattern[matched]) {
      at++;
      matched++;
    }
    this.matched = matched;
    this.rest = symbols;
    this.restStart = at;
    this.restEnd = end;
    return at < end || matched === length;
  }

  /** Fails unless the row's suffix exists and has `symbolCount` symbols or more. */
  private positionOf(block: RowBlock, row: number, symbolCount: number): number {
    const { sequences } = this.store;
    const sequence = block.sequence(row);
    const offset = block.offset(row);
    sequences.remaining(sequence, offset, symbolCount);
    return sequences.start(sequence) + offset;
  }
}
