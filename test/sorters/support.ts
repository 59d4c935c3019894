import { Arena, createRegion } from '../../core/runtime/kernel.js';
import { importSorter } from '../../phase1/sorters/index.js';

const GUARD_BYTES = 256;
const GUARD = Buffer.alloc(GUARD_BYTES, 0xa5);
const DIRT = [[0xff], [0x00], [0x5b, 0xc3, 0x07, 0x91, 0x7e]].map((bytes) => Buffer.from(bytes));

/**
 * A function that sorts codes with exactly the room that the interface promises, all of it dirty.
 * It throws if the sorter changes the text, or a byte next to any array.
 */
export async function guardedSorter(name, maxLength) {
  const sorter = await importSorter(name);
  const region = createRegion(6 * maxLength + sorter.scratchBytes(maxLength) + 4096);
  const sort = sorter.load(region.memory);
  const view = ({ buffer, byteOffset, length }) => Buffer.from(buffer, byteOffset, length);
  let turn = 0;
  return (codes, alphabetSize = codes.reduce((most, code) => Math.max(most, code)) + 1) => {
    const { length } = codes;
    const Codes = alphabetSize > 256 ? Uint16Array : Uint8Array;
    const arena = new Arena(region);
    const guards = [];
    const take = (byteCount) => {
      const bytes = view(arena.take(byteCount + 2 * GUARD_BYTES));
      guards.push(bytes.subarray(0, GUARD_BYTES), bytes.subarray(-GUARD_BYTES));
      return bytes.fill(0xa5).subarray(GUARD_BYTES, -GUARD_BYTES);
    };
    const dirt = DIRT[turn++ % DIRT.length];
    const textArea = take(length * Codes.BYTES_PER_ELEMENT + 128).fill(0);
    const text = new Codes(textArea.buffer, textArea.byteOffset + 64, length);
    text.set(codes);
    const textBefore = Buffer.from(textArea);
    const suffixArea = take(4 * length + 64).fill(dirt);
    const suffixArray = new Int32Array(suffixArea.buffer, suffixArea.byteOffset, length);
    sort({
      text,
      alphabetSize,
      suffixArray,
      scratch: take(sorter.scratchBytes(length)).fill(dirt),
    });

    const broken = guards.findIndex((guard) => !guard.equals(GUARD));
    if (broken >= 0) {
      const array = ['text', 'suffix array', 'scratch'][broken >> 1];
      throw new Error(`${name} wrote outside the ${array}, for ${describeCodes(codes)}`);
    }
    if (!textArea.equals(textBefore)) throw new Error(`${name} changed the text`);
    return suffixArray;
  };
}

export function describeCodes(codes) {
  return `${codes.length} codes: ${codes.slice(0, 200).join(' ')}`;
}

/** The oracle. */
export function naiveSuffixArray(codes) {
  return Array.from(codes, (_, position) => position).sort((left, right) => {
    let at = 0;
    while (codes[left + at] === codes[right + at] && codes[left + at] !== 0) at++;
    return codes[left + at] - codes[right + at] || left - right;
  });
}

/** For texts too repetitive for the oracle: each suffix is above the last, given those after them. */
export function isSuffixArray(codes, suffixArray) {
  const ranks = new Int32Array(codes.length).fill(-1);
  suffixArray.forEach((position, rank) => (ranks[position] = rank));
  if (ranks.includes(-1)) return false;
  return suffixArray.subarray(1).every((position, rankAbove) => {
    const above = suffixArray[rankAbove];
    if (codes[above] !== codes[position]) return codes[above] < codes[position];
    return codes[above] === 0 ? above < position : ranks[above + 1] < ranks[position + 1];
  });
}

/** Letters from `a` as codes from 1, `$` as a terminator, and one more at the end. */
export function codesOf(letters) {
  return Buffer.from(`${letters.toLowerCase()}$`).map((byte) => (byte === 0x24 ? 0 : byte - 0x60));
}
