// The files of a compact index, as docs/format.md defines them. It shares nothing with the product.
import { cutNaively } from '../phrases/support.js';
import { encodeRows, naiveRows } from './oracle.js';

export const COMPACT_FILES = {
  dictionary: 'compact-dictionary.bin',
  dictionaryRows: 'compact-rows.bin',
  parse: 'compact-parse.bin',
  tables: 'compact-tables.bin',
};

const FINAL = 2 ** 31;

/** Each item is a list of [bytes, value]. */
function encode(items) {
  const fields = items.flat();
  const bytes = Buffer.alloc(fields.reduce((sum, [width]) => sum + width, 0));
  let at = 0;
  for (const [width, value] of fields) {
    if (width === 8) bytes.writeBigUInt64LE(BigInt(value), at);
    else bytes.writeUInt32LE(value, at);
    at += width;
  }
  return bytes;
}

/** The distinct phrases, and the occurrences in the order of the text. */
function parseOf(collection, cutting) {
  const byText = new Map();
  let position = 0;
  const occurrences = collection.flatMap((text, sequence) => {
    let offset = 0;
    return cutNaively([text], cutting).map((symbols, at, { length }) => {
      const isFinal = at === length - 1;
      if (!byText.has(symbols))
        byText.set(symbols, { symbols, isFinal, number: byText.size, count: 0 });
      const span = isFinal ? symbols.length + 1 : symbols.length - cutting.windowLength;
      const occurrence = { phrase: byText.get(symbols), sequence, offset, position, span };
      occurrence.phrase.count++;
      offset += span;
      position += span;
      return occurrence;
    });
  });
  return { phrases: [...byText.values()], occurrences };
}

/** Gives each occurrence its slot, its LCP and its symbol, and returns them in that order. */
function sortOccurrences(occurrences, rows) {
  const byPlace = new Map(occurrences.map((one) => [`${one.sequence} ${one.offset}`, one]));
  const sorted = [];
  let lcp = 0;
  for (const row of rows) {
    lcp = Math.min(lcp, row.lcp);
    const occurrence = byPlace.get(`${row.sequence} ${row.offset}`);
    if (!occurrence) continue;
    occurrence.phrase.firstSlot ??= sorted.length;
    sorted.push(Object.assign(occurrence, { slot: sorted.length, lcp, bwt: row.bwt }));
    lcp = Infinity;
  }
  return sorted;
}

function findSeams(dictionaryRows, phrases, windowLength, spacing) {
  const seams = [];
  let [row, lcp, memberCount, mostMembers] = [0, 0, 0, 1];
  let start = { dictionaryRow: 0, row, lcp };
  for (const [dictionaryRow, { sequence, offset, lcp: own }] of dictionaryRows.entries()) {
    const { symbols, isFinal, count } = phrases[sequence];
    lcp = Math.min(lcp, own);
    if (!isFinal && symbols.length - offset <= windowLength) continue;
    if (lcp !== symbols.length - offset) [start, memberCount] = [{ dictionaryRow, row, lcp }, 0];
    mostMembers = Math.max(mostMembers, ++memberCount);
    for (row += count, lcp = Infinity; seams.length * spacing < row;) {
      seams.push([
        [8, start.dictionaryRow],
        [4, seams.length * spacing - start.row],
        [4, start.lcp],
      ]);
    }
  }
  return { seams, mostMembers };
}

function findPlaces(occurrences, spacing) {
  const places = [];
  for (const [index, { position, span }] of occurrences.entries()) {
    while (places.length * spacing < position + span) {
      places.push([
        [4, index],
        [4, places.length * spacing - position],
      ]);
    }
  }
  return places;
}

/** The contents of the four files, and the manifest's `compact` but for its `files`. */
export function compactOf(collection, rows, { spacing, ...cutting }) {
  const { windowLength, phraseLength } = cutting;
  const { phrases, occurrences } = parseOf(collection, cutting);
  const dictionaryRows = naiveRows(phrases.map(({ symbols }) => symbols));
  const sorted = sortOccurrences(occurrences, rows);
  const { seams, mostMembers } = findSeams(dictionaryRows, phrases, windowLength, spacing);
  occurrences.forEach(
    (one, at) => (one.next = one.phrase.isFinal ? one.sequence : occurrences[at + 1].slot),
  );
  const word = ({ sequence, next, bwt }) =>
    BigInt(sequence) | (BigInt(next) << 28n) | (BigInt(bwt) << 56n);
  let start = 0;
  const widths = { sequence: 3, offset: 4, lcp: 3 };
  const contents = {
    dictionary: Buffer.from(phrases.map(({ symbols }) => `${symbols}\0`).join(''), 'latin1'),
    dictionaryRows: encodeRows(dictionaryRows, widths),
    parse: encode(occurrences.map(({ phrase }) => [[4, phrase.number + FINAL * phrase.isFinal]])),
    tables: encode([
      ...seams,
      ...phrases.map(({ firstSlot, count, isFinal, symbols }) => [
        [4, firstSlot],
        [4, count + FINAL * isFinal],
        [4, symbols.length],
      ]),
      ...sorted.map((one) => [
        [8, word(one)],
        [4, one.offset],
        [4, one.lcp],
      ]),
      [[8, 0]],
      ...phrases.map(({ symbols }) => [[8, (start += symbols.length + 1)]]),
      ...findPlaces(occurrences, spacing),
    ]),
  };
  const counts = { phraseCount: phrases.length, occurrenceCount: occurrences.length, mostMembers };
  return { contents, compact: { windowLength, phraseLength, spacing, ...counts, widths } };
}
