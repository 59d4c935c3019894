import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { DamagedIndexError, verify } from '../../src/index.js';
import { Store } from '../../src/store/store.js';
import { verifyInShares } from '../../src/verify/verify.js';
import { naiveRows } from '../support/oracle.js';
import { randomText, seededRandom } from '../support/random.js';
import { scratchFolder } from '../support/scratch.js';
import { editFile, editManifest, writeIndex } from '../support/stored-index.js';

const EXAMPLE = ['GATAGA', 'TAGAGA'];
const MIXED = ['GATAGA', '', 'AGA', 'AGA', 'C'];
const ALL_SYMBOLS = String.fromCharCode(...Array.from({ length: 255 }, (_, byte) => byte + 1));

/** The damage that `verify` finds with shares of so many rows, if any. */
async function damageIn(folder, shareRows = 2 ** 20, useWorkers = false) {
  const store = new Store(folder);
  try {
    return await verifyInShares(store, shareRows, {}, useWorkers);
  } catch (error) {
    if (error instanceof DamagedIndexError) return error;
    throw error;
  } finally {
    store.close();
  }
}

function randomCollection(random, alphabet, longest) {
  const draw = () => randomText(random, random(longest + 1), alphabet);
  return Array.from({ length: 1 + random(4) }, draw);
}

describe('accepts', () => {
  test('the example, and gives its facts', async () => {
    expect(await verify(writeIndex(EXAMPLE))).toMatchObject({ sequences: 2, rows: 14, maxLcp: 4 });
  });

  test.each([[['']], [['', '', '']], [['A']], [['AAAAAAA', 'AAAAAAA']], [MIXED]])(
    '%j, however it is shared out',
    async (collection) => {
      const folder = writeIndex(collection);
      for (const shareRows of [1, 2, 3, 5, 99])
        expect(await damageIn(folder, shareRows)).toBeUndefined();
    },
  );

  test('random collections at every width', async () => {
    const random = seededRandom(1);
    const folder = scratchFolder();
    for (let round = 0; round < 100; round++) {
      const alphabet = ['AB', 'ACGT', 'ACDEFGHIKLMNPQRSTVWY', ALL_SYMBOLS][round % 4];
      const widths = { sequence: 1 + random(8), offset: 1 + random(8), lcp: 1 + random(8) };
      writeIndex(randomCollection(random, alphabet, 250), { folder, widths });
      expect(await damageIn(folder, 100 + random(400))).toBeUndefined();
    }
  });
});

// `writeIndex` makes the checksums and LCP figures match whatever rows it is given.
describe('under matching checksums, names', () => {
  const folderOf = (collection, rows, folder) => writeIndex(collection, { rows, folder });

  test.each(['sequence', 'offset', 'lcp', 'bwt'])('the row of any wrong %s', async (field) => {
    const folder = scratchFolder();
    const right = naiveRows(MIXED);
    const values = field === 'bwt' ? [0, 65, 67, 71, 90] : [0, 1, 2, 3, 4, 2 ** 32 - 1];
    for (const [row, own] of right.entries()) {
      for (const value of values.filter((value) => value !== own[field])) {
        const rows = right.with(row, { ...own, [field]: value });
        const damage = await damageIn(folderOf(MIXED, rows, folder), row % 2 ? 99 : 7);
        expect(damage.message).toMatch(new RegExp(`row ${row}\\b`));
        // Of two neighbours with the same suffix, either could be the wrong one.
        const { sequence, offset } = rows[row];
        if (sequence === rows[row + 1]?.sequence && offset === rows[row + 1].offset) continue;
        expect(damage, `${field} ${value}`).toMatchObject({ file: 'index.gesa', row });
      }
    }
  });

  test('the upper of any two rows that changed places', async () => {
    const folder = scratchFolder();
    const right = naiveRows(MIXED);
    for (let row = 0; row + 1 < right.length; row++) {
      const [upper, lower] = right.slice(row);
      const rows = right.toSpliced(
        row,
        2,
        { ...lower, lcp: upper.lcp },
        { ...upper, lcp: lower.lcp },
      );
      expect(await damageIn(folderOf(MIXED, rows, folder), 7)).toMatchObject({ row });
    }
  });

  test.each(['sequence', 'offset', 'lcp'])(
    'a value of %s that is wrong only past 32 bits',
    async (field) => {
      const widths = { sequence: 8, offset: 8, lcp: 8 };
      for (const row of [1, 5, 11]) {
        for (const byte of [4, 7]) {
          const folder = writeIndex(EXAMPLE, { widths });
          const at = 25 * row + 8 * Object.keys(widths).indexOf(field) + byte;
          editFile(folder, 'rows', (bytes) => (bytes[at] = 0x80), { reseal: true });
          expect(await damageIn(folder)).toMatchObject({ row });
        }
      }
    },
  );

  test('LCPs that run across terminators, though they agree with each other', async () => {
    const rows = naiveRows(['GA', 'GA']).map((row) => ({ ...row, lcp: row.lcp + row.sequence }));
    expect(await damageIn(folderOf(['GA', 'GA'], rows))).toMatchObject({ row: 1 });
  });

  test('equal suffixes in the wrong order of sequences', async () => {
    const rows = naiveRows(['GA', 'GA']).map((row) => ({ ...row, sequence: 1 - row.sequence }));
    expect(await damageIn(folderOf(['GA', 'GA'], rows))).toMatchObject({ row: 0 });
  });

  test.each([
    [['ACGT', 'TTGA'], ['TTGA', 'ACGT'], 0],
    [['ACGT', 'TTGA'], ['CAGT', 'TTGA'], 3],
    [['ACG', 'TT'], ['AC', 'GTT'], 0],
    [['AC', 'CA'], ['CA', 'AC'], 0],
  ])('in %j the first row that belongs to %j', async (collection, other, row) => {
    expect(await damageIn(folderOf(collection, naiveRows(other)))).toMatchObject({ row });
  });

  test('a wrong row whenever random rows differ from the oracle', async () => {
    const random = seededRandom(2);
    const folder = scratchFolder();
    for (let round = 0; round < 200; round++) {
      const collection = randomCollection(random, 'AB', 6);
      const right = naiveRows(collection);
      const rows = structuredClone(right);
      for (let swaps = 1 + random(3); swaps > 0; swaps--) {
        const [one, other] = [rows[random(rows.length)], rows[random(rows.length)]];
        for (const field of ['sequence', 'offset', 'lcp', 'bwt'].filter(() => random(2))) {
          [one[field], other[field]] = [other[field], one[field]];
        }
      }
      const damage = await damageIn(folderOf(collection, rows, folder), 4 + random(12));
      expect(damage?.file).toBe(
        JSON.stringify(rows) === JSON.stringify(right) ? undefined : 'index.gesa',
      );
    }
  });
});

describe('in an index of several blocks', () => {
  const random = seededRandom(3);
  const collection = Array.from({ length: 3 }, () => randomText(random, 50_000));
  const rows = naiveRows(collection);

  test('worker threads accept it, and report what they find', async () => {
    const folder = writeIndex(collection, { rows });
    expect(await damageIn(folder, 70_001, true)).toBeUndefined();
    editFile(folder, 'rows', (bytes) => bytes[13 * 140_500 + 8]--);
    expect(await damageIn(folder, 70_001, true)).toMatchObject({ row: 140_500 });
    editFile(folder, 'text', (bytes) => bytes[9]++);
    expect(await damageIn(folder, 70_001, true)).toMatchObject({ file: 'text.bin' });
  });

  test.each([
    ['a BWT symbol', (bytes) => (bytes[13 * 99_000 + 12] = rows[99_000].bwt === 65 ? 67 : 65)],
    ['a zeroed page', (bytes) => bytes.fill(0, 13 * 99_000, 13 * 99_000 + 4096)],
    ['two offsets', (bytes) => [99_000, 120_000].forEach((row) => (bytes[13 * row + 4] ^= 1))],
  ])('finds the first row of %s', async (_, edit) => {
    const folder = writeIndex(collection, { rows });
    editFile(folder, 'rows', edit);
    await expect(verify(folder)).rejects.toMatchObject({ code: 'index', row: 99_000 });
  });

  test('finds the first row that two exchanged symbols of the text contradict', async () => {
    const folder = writeIndex(collection, { rows });
    const places = ['G', 'T'].map((symbol) => collection[0].indexOf(`${symbol}TT`));
    editFile(folder, 'text', (text) => ([text[places[0]], text[places[1]]] = [84, 71]), {
      reseal: true,
    });
    const row = rows.findIndex(
      ({ sequence, offset }) => sequence === 0 && places.includes(offset - 1),
    );
    await expect(verify(folder)).rejects.toMatchObject({ file: 'index.gesa', row });
  });

  test('reports progress to the end, and stops on its signal', async () => {
    const folder = writeIndex(collection, { rows });
    const seen = [];
    await verify(folder, { onProgress: ({ done }) => seen.push(done) });
    expect(seen).toEqual(seen.toSorted((one, other) => one - other));
    expect(seen.at(-1)).toBe(rows.length);
    const controller = new AbortController();
    const stopped = verify(folder, {
      signal: controller.signal,
      onProgress: () => controller.abort(),
    });
    await expect(stopped).rejects.toMatchObject({ name: 'AbortError' });
  });
});

describe('names the damaged file', () => {
  test.each([
    ['text', 'text.bin'],
    ['names', 'names.txt'],
    ['sequences', 'sequences.bin'],
  ])('when a byte of the %s changed', async (key, file) => {
    const folder = writeIndex(EXAMPLE);
    editFile(folder, key, (bytes) => bytes[1]++);
    expect(await damageIn(folder)).toMatchObject({
      file,
      reason: expect.stringContaining('checksum'),
    });
  });

  test.each([
    ['text', 2, 0, 'text.bin'],
    ['text', 6, 65, 'text.bin'],
    ['text', 0, 67, 'manifest.json'],
    ['names', 0, 10, 'names.txt'],
    ...[0, 8, 16, 24, 32, 40, 23].map((at) => ['sequences', at, 2, 'sequences.bin']),
    ['sequences', 16, 0, 'sequences.bin'],
    ['sequences', 16, 14, 'sequences.bin'],
  ])('when %s byte %i became %i under a matching checksum', async (key, at, value, file) => {
    const folder = writeIndex(EXAMPLE);
    editFile(folder, key, (bytes) => (bytes[at] = value), { reseal: true });
    expect(await damageIn(folder)).toMatchObject({ file });
  });

  test.each([
    ['maxLcp', (manifest) => manifest.maxLcp++],
    ['meanLcp', (manifest) => (manifest.meanLcp += 0.001)],
    ['longestSequence', (manifest) => manifest.longestSequence--],
    ['symbolCounts[65]', ({ symbolCounts }) => (symbolCounts[65]--, symbolCounts[66]++)],
    ['sources', ({ sources }) => sources[0].sequenceCount++],
    ['sources[0]', ({ sources }) => sources[0].firstSequence++],
    ['files.rows.checksum', ({ files }) => (files.rows.checksum = files.text.checksum)],
  ])('when the manifest has a wrong %s', async (field, edit) => {
    const folder = writeIndex(EXAMPLE);
    editManifest(folder, edit);
    expect(await damageIn(folder)).toMatchObject({
      file: 'manifest.json',
      reason: expect.stringContaining(field),
    });
  });

  test("when the rows are another index's", async () => {
    const folder = writeIndex(EXAMPLE);
    copyFileSync(join(writeIndex(EXAMPLE.toReversed()), 'index.gesa'), join(folder, 'index.gesa'));
    expect(await damageIn(folder)).toMatchObject({ file: 'index.gesa' });
  });
});
