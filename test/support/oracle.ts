// The definition of the GESA, followed word for word. It shares nothing with the product.

const toBytes = (sequence) =>
  typeof sequence === 'string' ? Buffer.from(sequence, 'latin1') : Buffer.from(sequence);

/** The rows of a collection of strings or byte arrays. */
export function naiveRows(collection) {
  const sequences = collection.map(toBytes);
  const rows = sequences.flatMap((bytes, sequence) =>
    Array.from({ length: bytes.length + 1 }, (_, offset) => ({ sequence, offset })),
  );
  const suffix = (row) => sequences[row.sequence].subarray(row.offset);
  rows.sort((a, b) => Buffer.compare(suffix(a), suffix(b)) || a.sequence - b.sequence);
  return rows.map((row, index) => {
    const [above, own] = [index > 0 ? suffix(rows[index - 1]) : [], suffix(row)];
    let lcp = 0;
    while (lcp < own.length && own[lcp] === above[lcp]) lcp++;
    return { ...row, lcp, bwt: sequences[row.sequence][row.offset - 1] ?? 0 };
  });
}

/** Rows as the bytes of `index.gesa`. */
export function encodeRows(rows, widths = { sequence: 4, offset: 4, lcp: 4 }) {
  const bytes = Buffer.alloc(rows.length * (widths.sequence + widths.offset + widths.lcp + 1));
  let at = 0;
  for (const row of rows) {
    for (const field of ['sequence', 'offset', 'lcp']) {
      bytes.writeUIntLE(row[field], at, Math.min(widths[field], 6));
      at += widths[field];
    }
    bytes[at++] = row.bwt;
  }
  return bytes;
}
