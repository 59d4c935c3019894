/** The IUPAC codes: their bases and their complements. Case is kept. */

const SYMBOLS = 'ACGTURYKMBVDHSWNX-.*';
const COMPLEMENTS = 'TGCAAYRMKVBHDSWNX-.*';

const CODES = 'A:A C:C G:G T:T U:T R:AG Y:CT K:GT M:AC S:CG W:AT B:CGT D:AGT H:ACT V:ACG N:ACGT';
const BASES = new Map(
  `${CODES} ${CODES.toLowerCase()}`
    .split(' ')
    .map((entry) => [entry.charCodeAt(0), entry.slice(2)]),
);

/** The bases of DNA that a byte stands for, if it is a code. */
export function basesOf(byte: number): string | undefined {
  return BASES.get(byte);
}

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
