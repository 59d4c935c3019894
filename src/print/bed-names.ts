/** Names that readers of BED take for the start of a header, and skip. */

const HEADER = /^(#|track|browser)/i;
const OPENS_HEADER = Array.from({ length: 256 }, (_, byte) =>
  /[#tb]/i.test(String.fromCharCode(byte)),
);

/** The name is the first `length` bytes. */
export function looksLikeHeader(name: Buffer, length = name.length): boolean {
  return OPENS_HEADER[name[0]] && HEADER.test(name.toString('latin1', 0, Math.min(7, length)));
}

export function describeHeaderLike(name: string): string {
  return (
    'bedtools takes lines that start with #, track or browser for headers, and will skip ' +
    `those of ${name}; rename such sequences, or build with --qualify-names`
  );
}
