// What the library offers to a user's own finder, and the finder that docs/architecture.md shows.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import process from 'node:process';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { DamagedIndexError, lcpIntervals, rowsOf, scanRows } from '../../src/index.js';
import { naiveRows } from '../support/oracle.js';
import { seededRandom } from '../support/random.js';
import { scratchFolder } from '../support/scratch.js';
import { editFile, fullTest } from '../support/stored-index.js';
import { reverseComplement } from './oracle.js';
import { collect, opened, randomCollection, randomTuning, storeIndex } from './support.js';
import { scanRowsTuned } from './tuned.js';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));

function randomCase(seed) {
  const random = seededRandom(7919 * seed);
  const collection = randomCollection(random);
  const bothStrands = random(2) === 0;
  const widths = { sequence: 1 + random(8), offset: 1 + random(8), lcp: 1 + random(8) };
  const texts = collection.flatMap((text) =>
    bothStrands ? [text, reverseComplement(text)] : text,
  );
  return { random, texts, bothStrands, folder: storeIndex(collection, { bothStrands, widths }) };
}

/** Each as "sequence:offset". */
function placesOf(word, texts) {
  return texts.flatMap((text, sequence) =>
    Array.from(text).flatMap((_, at) => (text.startsWith(word, at) ? `${sequence}:${at}` : [])),
  );
}

function sharedLength(one = '', other = '') {
  let length = 0;
  while (length < one.length && one[length] === other[length]) length++;
  return length;
}

test("a scan gives each row's remaining length, and LCPs that stop at wildcards", async () => {
  for (let seed = 1; seed <= 80; seed++) {
    const { random, texts, folder } = randomCase(seed);
    const matchWildcards = random(3) === 0;
    const rows = naiveRows(texts);
    const suffixes = rows.map(({ sequence, offset }) => {
      const suffix = texts[sequence].slice(offset);
      return matchWildcards ? suffix : suffix.replace(/[^ACGT].*/, '');
    });
    const expected = rows.map(({ sequence, offset, bwt }, row) => ({
      sequence,
      offset,
      bwt,
      lcp: sharedLength(suffixes[row], suffixes[row - 1]),
      lcpBelow: sharedLength(suffixes[row], suffixes[row + 1]),
      remaining: suffixes[row].length,
    }));
    const options = { matchWildcards, alphabet: 'dna', memory: '128M' };
    const batches = scanRowsTuned(await opened(folder), options, randomTuning(random));
    const found = [];
    for (const { firstRow, rowCount, ...columns } of await collect(batches)) {
      expect([firstRow, columns.remaining.length]).toEqual([found.length, rowCount]);
      for (let at = 0; at < rowCount; at++) {
        found.push(
          Object.fromEntries(Object.entries(columns).map(([name, all]) => [name, all[at]])),
        );
      }
    }
    expect(found, `seed ${seed}`).toEqual(expected);
  }
});

fullTest.each([
  ['sequence', 13 * 5, 3],
  ['offset', 13 * 5 + 4, 8],
])('a row whose %s does not exist ends the scan as damage', async (_, at, byte) => {
  const folder = storeIndex(['GATTACA', 'GA', 'TTA']);
  editFile(folder, 'rows', (bytes) => (bytes[at] = byte));
  const scan = collect(scanRows(await opened(folder)));
  await expect(scan).rejects.toThrow(DamagedIndexError);
  await expect(scan).rejects.toMatchObject({ row: 5 });
});

test("an interval's rows are the occurrences of its string", async () => {
  let compared = 0;
  for (let seed = 1; seed <= 25; seed++) {
    const { texts, folder } = randomCase(seed);
    const index = await opened(folder);
    for (const batch of await collect(lcpIntervals(index, { minLength: 2, batchSize: 7 }))) {
      for (let at = 0; at < batch.intervalCount; at++, compared++) {
        const rows = [...rowsOf(index, batch, at)];
        const word = texts[rows[0].sequence].slice(rows[0].offset).slice(0, batch.lcp[at]);
        const places = rows.map(({ sequence, offset }) => `${sequence}:${offset}`);
        expect(places.sort(), `seed ${seed}`).toEqual(placesOf(word, texts).sort());
      }
      expect(() => [...rowsOf(index, batch, batch.intervalCount)]).toThrow(/the interval must be/);
    }
  }
  expect(compared).toBeGreaterThan(200);
});

/** The first of the shortest words of a text that have no wildcard and occur once. */
function shortestUnique(text, texts) {
  for (let length = 1; length <= text.length; length++) {
    for (let start = 0; start + length <= text.length; start++) {
      const word = text.slice(start, start + length);
      if (/^[ACGT]+$/.test(word) && placesOf(word, texts).length === 1) return { start, word };
    }
  }
}

test('the finder of docs/architecture.md equals brute force', async () => {
  const page = fs.readFileSync(join(ROOT, 'docs/architecture.md'), 'utf8');
  const [, code] = /^```js\n([^]*?)^```/m.exec(page);
  const cwd = scratchFolder();
  fs.mkdirSync(join(cwd, 'node_modules'));
  fs.symlinkSync(ROOT, join(cwd, 'node_modules/egsa'), 'junction');
  fs.writeFileSync(join(cwd, 'finder.mjs'), code);
  let lineCount = 0;
  for (let seed = 1; seed <= 12; seed++) {
    const { texts, bothStrands, folder } = randomCase(seed);
    if ((await opened(folder)).info.alphabetKind !== 'dna') continue;
    const inputs = texts.filter((_, sequence) => !bothStrands || sequence % 2 === 0);
    const lines = inputs.flatMap((text, input) => {
      const { start, word } = shortestUnique(text, texts) ?? {};
      return word ? `s${input}\t${start}\t${start + word.length}\t${word}\n` : [];
    });
    const run = spawnSync(process.execPath, ['finder.mjs', folder], { cwd, encoding: 'utf8' });
    expect(run, `seed ${seed}`).toMatchObject({ stderr: '', stdout: lines.join(''), status: 0 });
    lineCount += lines.length;
  }
  expect(lineCount).toBeGreaterThan(10);
});
