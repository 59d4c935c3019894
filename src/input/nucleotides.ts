/** Complements, by the IUPAC codes. Case is kept. */

const SYMBOLS = 'ACGTURYKMBVDHSWNX-.*';
const COMPLEMENTS = 'TGCAAYRMKVBHDSWNX-.*';

function mapBothCases(table: Uint8Array, from: string, to: string): Uint8Array {
  const targets = Buffer.from(to + to.toLowerCase());
  Buffer.from(from + from.toLowerCase()).forEach((byte, index) => (table[byte] = targets[index]));
  return table;
}

/** Each byte's complement in DNA, or 0 if it has none. */
export function complementTable(): Uint8Array {
  return mapBothCases(new Uint8Array(256), SYMBOLS, COMPLEMENTS);
}

/** Every byte as itself, but U for T. */
export function uracilTable(): Uint8Array {
  const identity = Uint8Array.from({ length: 256 }, (_, byte) => byte);
  return mapBothCases(identity, 'T', 'U');
}
