/** From a block's bits to the last column of its sorted rotations: Huffman codes, then move-to-front. */
import { Slots } from '../../../../core/kernels/slots';
import { Bits, peekBits } from './bits';
import { Fault, MAX_BLOCK_BYTES } from './constants';
import { CODE_BYTES, Code, LENGTH_BITS, MAX_CODE_BITS } from './huffman';

const MIN_CODES: u32 = 2;
const MAX_CODES: u32 = 6;
const SELECTOR_COUNT_BITS = 15;

/** So many symbols in a row use the code that their *selector* names. */
const GROUP_SYMBOLS = 50;

/** Symbols 0 and 1 are the digits of a run's length. The others are places in the list, plus one. */
const RUN_SYMBOLS: u32 = 2;

export const TABLES_BYTES = 256 + (1 << SELECTOR_COUNT_BITS) + <i32>MAX_CODES * CODE_BYTES;

@unmanaged
export class Tables {
  /** The bytes that occur, the latest first. */
  @inline get list(): Slots<u8> {
    return changetype<Slots<u8>>(this);
  }

  @inline get selectors(): Slots<u8> {
    return this.list.from(256);
  }

  @inline code(index: u32): Code {
    return changetype<Code>(this.selectors.from((1 << SELECTOR_COUNT_BITS) + index * CODE_BYTES));
  }
}

/** Moves the byte at `place`, from 0 to 7, of eight to the front. */
function moveToFront(bytes: u64, place: u32): u64 {
  const kept = (<u64>-256) << (8 * place);
  return (bytes & kept) | ((bytes << 8) & ~kept) | ((bytes >> (8 * place)) & 255);
}

/** A bitmap of the rows of 16 bytes, and one for each row in use. Returns how many bytes occur. */
function readList(bits: Bits, list: Slots<u8>): i32 {
  const rows = bits.read(16);
  let count = 0;
  for (let row = 0; row < 16; row++) {
    const used = rows & (0x8000 >> row) ? bits.read(16) : 0;
    for (let at = 0; at < 16; at++) if (used & (0x8000 >> at)) list[count++] = <u8>(16 * row + at);
  }
  return count;
}

/** They are moved to the front too, and written in unary. */
function readSelectors(bits: Bits, selectors: Slots<u8>, count: i32, codeCount: u32): bool {
  let order: u64 = 0x050403020100;
  for (let index = 0; index < count; index++) {
    let place: u32 = 0;
    while (bits.read(1)) if (++place == codeCount) return false;
    if (bits.isOverrun()) return false;
    order = moveToFront(order, place);
    selectors[index] = <u8>order;
  }
  return true;
}

/** Returns the size of the column, or a fault. */
export function readColumn(bits: Bits, tables: Tables, column: Slots<u8>): i32 {
  const lastSymbol = readList(bits, tables.list) + 1;
  const codeCount = bits.read(3);
  const groupCount = <i32>bits.read(SELECTOR_COUNT_BITS);
  if (lastSymbol == 1 || codeCount < MIN_CODES || codeCount > MAX_CODES) return Fault.Corrupt;
  if (!readSelectors(bits, tables.selectors, groupCount, codeCount)) return Fault.Corrupt;
  for (let index: u32 = 0; index < codeCount; index++) {
    if (!tables.code(index).read(bits, lastSymbol + 1)) return Fault.Corrupt;
  }
  return readGroups(bits, tables, groupCount, lastSymbol, column);
}

/**
 * Every symbol adds some copies of the list's first byte: one after a move, or what a digit of a
 * run is worth. So no branch tells the two apart. `front` stands for the list's first eight bytes.
 */
function readGroups(
  bits: Bits,
  tables: Tables,
  groupCount: i32,
  lastSymbol: u32,
  column: Slots<u8>,
): i32 {
  const end = bits.end;
  const list = tables.list.addressOf(0);
  let front = load<u64>(list);
  let at = bits.at;
  let size: u32 = 0;
  let digitCount: u32 = 0;
  for (let group = 0; group < groupCount && !bits.isOverrun(); group++, bits.at = at) {
    const code = tables.code(tables.selectors[group]);
    for (let left = GROUP_SYMBOLS; left > 0; left--) {
      const entry = code.decode(peekBits(end, at, MAX_CODE_BITS));
      const symbol = entry >> LENGTH_BITS;
      at += entry & ((1 << LENGTH_BITS) - 1);
      if (entry == 0 || symbol == lastSymbol) {
        bits.at = at;
        return entry == 0 || bits.isOverrun() ? Fault.Corrupt : size;
      }
      const ifRun = -(<u32>(symbol < RUN_SYMBOLS));
      const place = (symbol - 1) & ~ifRun;
      const count = ((symbol & ifRun) + 1) << (digitCount & ifRun);
      digitCount = (digitCount + 1) & ifRun;
      if (place < 8) {
        front = moveToFront(front, place);
      } else {
        const byte = load<u8>(list + place);
        memory.copy(list + 9, list + 8, place - 8);
        store<u8>(list + 8, <u8>(front >> 56));
        front = (front << 8) | byte;
      }
      if (size + count > <u32>MAX_BLOCK_BYTES) return Fault.Corrupt;
      v128.store(column.addressOf(size), i8x16.splat(<i8>front));
      if (count > 16) memory.fill(column.addressOf(size), <u8>front, count);
      size += count;
    }
  }
  return Fault.Corrupt;
}
