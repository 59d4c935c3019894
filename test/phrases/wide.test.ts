// Steps 4 and 5 read no text, so a short parse takes them past 2^32 rows and 2^31 symbols of a sequence.
import fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadChecksums } from '../../core/files/checksum.js';
import { File } from '../../core/files/files.js';
import { createRegion } from '../../core/runtime/kernel.js';
import { loadTables } from '../../phrases/expand.js';
import { expandingBytes, sharedBytes } from '../../phrases/sizes.js';
import { tablesTaskBytes } from '../../phrases/sizes.js';
import { writeTables } from '../../phrases/tables.js';
import { readSeam } from '../../phrases/tables-file.js';
import { RangeWriter } from '../../phrases/write.js';
import { encodeRows, naiveRows } from '../support/oracle.js';
import { randomText, seededRandom } from '../support/random.js';
import { scratchFolder } from '../support/scratch.js';

// Two equal sequences, each a tandem array. The only trigger is the unit's last window, `TZ`.
const UNIT = `${randomText(seededRandom(1), 9998, 'ACG')}TZ`;
const UNIT_COUNT = 250_000;
const LENGTH = UNIT.length * UNIT_COUNT;
const DICTIONARY = [UNIT, `TZ${UNIT}`, 'TZ'];
const FINAL = 2 ** 31;

/** It lies across the address 2^31, as large tables do. The pages below are never touched. */
function highRegion(byteCount, options) {
  const start = 2 ** 31 - (1 << 20);
  return { ...createRegion(start + byteCount, options), start, byteCount };
}

test('the last rows of five billion, with offsets, LCPs and addresses past 2^31', async () => {
  await loadChecksums();
  const folder = scratchFolder();
  const [parsePath, tablesPath, edgesPath] = ['parse', 'tables', 'rows'].map((name) =>
    join(folder, name),
  );
  const ofSequence = [0, ...Array(UNIT_COUNT - 1).fill(1), 2 + FINAL];
  fs.writeFileSync(parsePath, Uint32Array.from([...ofSequence, ...ofSequence]));
  const widths = { sequence: 4, offset: 4, lcp: 4 };
  const bytes = encodeRows(naiveRows(DICTIONARY), widths);
  const read = (firstRow, target) => bytes.copy(target, 0, 13 * firstRow);
  const dictionary = { rowCount: bytes.length / 13, widths, read };
  const rowCount = 2 * (LENGTH + 1);
  const parse = {
    ...{ sequenceCount: 2, occurrenceCount: 2 * ofSequence.length, phraseCount: 3, mostMembers: 2 },
    ...{ windowLength: 2, rowCount, spacing: 480_908 },
  };
  writeTables(highRegion(tablesTaskBytes(parse)), parse, { parsePath, dictionary, tablesPath });

  const region = highRegion(sharedBytes(parse) + expandingBytes(parse), { shared: true });
  const file = File.open(tablesPath);
  const tables = loadTables(region, parse, file);
  const own = {
    ...region,
    start: region.start + sharedBytes(parse),
    byteCount: expandingBytes(parse),
  };
  const writer = new RangeWriter(own, {
    parse,
    tables,
    dictionaryWidths: widths,
    mergeSlots: 1 << 18,
  });
  const source = { dictionary, seam: (index) => readSeam(file, index) };
  const from = rowCount - (rowCount % parse.spacing);
  await writer.expand({ source, from, to: rowCount, target: { edgesPath, widths, rowCount } });
  file.close();

  // The suffixes that start with Z come last. Each is a prefix of the one that starts a unit earlier.
  const lastRows = [];
  for (let offset = LENGTH - 1; offset > 0; offset -= UNIT.length) {
    const length = LENGTH - offset;
    lastRows.push({ sequence: 0, offset, lcp: Math.max(0, length - UNIT.length), bwt: 84 });
    lastRows.push({ sequence: 1, offset, lcp: length, bwt: 84 });
  }
  const expected = lastRows.slice(from - rowCount);
  expect(rowCount).toBeGreaterThan(2 ** 32);
  expect(expected[0].offset).toBeGreaterThan(2 ** 31);
  expect(expected.at(-1).lcp).toBeGreaterThan(2 ** 31);
  expect(fs.readFileSync(edgesPath).equals(encodeRows(expected, widths))).toBe(true);
});
