/**
 * Tells in O(1) whether an interval that ends at the last row added is left-maximal, from its BWT
 * symbols. Symbol 0, a sequence's start or a wildcard, differs from every other and from itself.
 */
import { create, createSlots } from '../../../core/kernels/memory';
import { Slots } from '../../../core/kernels/slots';
import { Filter } from './filter';

@unmanaged
export class LeftSymbols {
  lastSymbol: u32;
  /** The last row whose symbol differs from that of the row above. */
  lastChange: i64;
  /** Per symbol, its last row; and the last row whose symbol has come again since. */
  lastRowOf: Slots<i64>;
  lastRepeated: i64;

  clear(): void {
    this.lastRowOf.clear(256);
    this.lastChange = this.lastRepeated = 0;
  }

  @inline startSubtree(): void {
    this.lastSymbol = 0;
  }

  /** Returns whether the row starts a BWT run. */
  @inline add(symbol: u32, row: i64): bool {
    const differs = i32(symbol != this.lastSymbol) | i32(symbol == 0);
    this.lastSymbol = symbol;
    this.lastChange = select<i64>(row, this.lastChange, differs);
    return differs != 0;
  }

  /** Adds `count` rows. Only their last change matters, so it starts just above that. */
  @inline addAll(filter: Filter, rows: usize, count: i32, firstRow: i64): void {
    const layout = filter.layout;
    const matchable = filter.matchable;
    const step = layout.rowBytes;
    let at = count - 1;
    const last = matchable[layout.bwt(rows + <usize>at * step)];
    while (at > 0 && last != 0 && matchable[layout.bwt(rows + <usize>at * step)] == last) at--;
    for (; at < count; at++)
      this.add(matchable[layout.bwt(rows + <usize>at * step)], firstRow + at);
  }

  /** For `areDistinctFrom`, which few scans need. */
  @inline tally(symbol: u32, row: i64): void {
    if (symbol == 0) return;
    this.lastRepeated = max(this.lastRepeated, this.lastRowOf[symbol]);
    this.lastRowOf[symbol] = row;
  }

  @inline varyFrom(firstRow: i64): bool {
    return this.lastChange > firstRow;
  }

  @inline areDistinctFrom(firstRow: i64): bool {
    return this.lastRepeated < firstRow;
  }
}

export function createLeftSymbols(): LeftSymbols {
  const left = create<LeftSymbols>();
  left.lastRowOf = createSlots<i64>(256);
  return left;
}
