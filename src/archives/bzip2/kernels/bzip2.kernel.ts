/**
 * One block of bzip2, by undoing its steps from the last:
 *
 * 1. `readColumn`: Huffman codes and move-to-front give the last column of the sorted rotations.
 * 2. `invert`: that gives the text, with its runs still shortened. So it is never above 900 kB.
 * 3. `expandRuns`, a piece at a time: for the block's CRC, and again where the text is used.
 */
import { Slots } from '../../../../core/kernels/slots';
import { Bits } from './bits';
import { BLOCK_STATE_BYTES, Fault } from './constants';
import { CRC_TABLE_BYTES, fillCrcTable, updateCrc } from './crc';
import { WALKS_BYTES, Walks, invert } from './inverse';
import { Runs, expandRuns, startRuns } from './runs';
import { TABLES_BYTES, Tables, readColumn } from './symbols';

export { expandRuns, startRuns };

const PIECE_BYTES = 16 * 1024;

/** Where the parts of a decoder's state lie. It starts with its `Bits`. */
const RUNS_AT = 32;
const CRC_TABLE_AT = 64;
const WALKS_AT = CRC_TABLE_AT + CRC_TABLE_BYTES;
const TABLES_AT = WALKS_AT + WALKS_BYTES;
const PIECE_AT = TABLES_AT + TABLES_BYTES;

function crcOf(state: usize, text: usize, size: i32): u32 {
  const runs = changetype<Runs>(state + RUNS_AT);
  const table = Slots.at<u32>(state + CRC_TABLE_AT);
  const piece = state + PIECE_AT;
  if (table[1] == 0) fillCrcTable(table);
  startRuns(runs, text, size);
  let crc: u32 = -1;
  for (let count: i32; (count = expandRuns(runs, piece, PIECE_BYTES)) > 0;) {
    crc = updateCrc(table, crc, Slots.at<u8>(piece), count);
  }
  return ~crc;
}

/**
 * Decodes the block whose CRC starts at bit `first` of the `bitCount` that lie backwards from `end`.
 * Returns the size of its text, or a fault.
 */
export function decodeBlock(
  state: usize,
  end: usize,
  first: u32,
  bitCount: u32,
  text: Slots<u8>,
  links: Slots<i32>,
): i32 {
  if (PIECE_AT + PIECE_BYTES > BLOCK_STATE_BYTES) unreachable();
  const bits = changetype<Bits>(state);
  bits.end = end;
  bits.at = first;
  bits.limit = bitCount;
  const crc = bits.read(32);
  if (bits.read(1)) return Fault.Randomised;
  const origin = <i32>bits.read(24);
  const size = readColumn(bits, changetype<Tables>(state + TABLES_AT), text);
  if (origin >= size) return Fault.Corrupt;
  invert(text, size, origin, links, changetype<Walks>(state + WALKS_AT));
  return crcOf(state, text.addressOf(0), size) == crc ? size : Fault.WrongCrc;
}

/** Where `decodeBlock` stopped. Past its `bitCount`, the block was cut short. */
export function bitsRead(state: usize): u32 {
  return changetype<Bits>(state).at;
}
