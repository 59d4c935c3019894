/** CRC-32 with the highest bit first, four bytes a step ("slicing by 4"). */
import { Slots } from '../../../../core/kernels/slots';

const POLYNOMIAL: u32 = 0x04c11db7;

export const CRC_TABLE_BYTES = 4 * 256 * 4;

/** Row `n` has the remainder of each byte with `n` zero bytes after it. */
export function fillCrcTable(table: Slots<u32>): void {
  for (let byte = 0; byte < 256; byte++) {
    let crc = (<u32>byte) << 24;
    for (let row = 0; row < 4; row++) {
      for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc >> 31 ? POLYNOMIAL : 0);
      table[256 * row + byte] = crc;
    }
  }
}

export function updateCrc(table: Slots<u32>, crc: u32, bytes: Slots<u8>, count: i32): u32 {
  let at = 0;
  for (; at + 4 <= count; at += 4) {
    crc =
      table[768 + ((crc >> 24) ^ bytes[at])] ^
      table[512 + (((crc >> 16) & 255) ^ bytes[at + 1])] ^
      table[256 + (((crc >> 8) & 255) ^ bytes[at + 2])] ^
      table[(crc & 255) ^ bytes[at + 3]];
  }
  for (; at < count; at++) crc = (crc << 8) ^ table[(crc >> 24) ^ bytes[at]];
  return crc;
}
