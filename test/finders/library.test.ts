import fs from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { system } from '../../core/files/files.js';
import {
  findCommon,
  findMums,
  findOverlaps,
  findPairs,
  findRepeats,
  lcpIntervals,
  mumsAsMumemto,
  mumsAsMummer,
  occurrencesOf,
  overlapsAsGfa,
  scanRows,
} from '../../src/index.js';
import { PagedArray } from '../../core/spill/paged-array.js';
import { encodeRows, naiveRows } from '../support/oracle.js';
import { randomText, seededRandom } from '../support/random.js';
import { scratchFolder } from '../support/scratch.js';
import { editManifest, writeIndex, fullTest } from '../support/stored-index.js';
import { Oracle } from './oracle.js';
import { collect, opened, sorted, storeIndex } from './support.js';
import { findMumsTuned, findPairsTuned, findRepeatsTuned } from './tuned.js';

const SPILLING = { pageShift: 3, pageSlots: 2, bufferRows: 100 };

const indexOf = (collection, options) => opened(storeIndex(collection, options));

async function words(index, results) {
  const wordOf = ({ sequence, start, length }) => index.text(sequence, start, start + length);
  return (await collect(results)).map((repeat) => wordOf(repeat).toString('latin1')).sort();
}

function spyOn(call) {
  const spy = vi.spyOn(system, call);
  onTestFinished(() => spy.mockRestore());
  return spy;
}

test.for([
  ['DNA', 'fasta', 'GATNCA', ['CA', 'GAT']],
  ['DNA with many ambiguity codes', 'fasta', 'GATRYCA', ['CA', 'GAT']],
  ['RNA in either case', 'fasta', 'gAuUnCA', ['CA', 'gAuU']],
  ['DNA as text', 'text', 'GATNCA', ['CA', 'GAT']],
  ['protein', 'fasta', 'MNKXLV', ['LV', 'MNK']],
  ['protein as text', 'text', 'MNKXLV', ['LV', 'MNK']],
  ['other text', 'text', 'box N\xe9X', ['box N\xe9X']],
])('knows the wildcards of %s', async ([, format, text, expected]) => {
  const index = await indexOf([text, text], { format });
  expect(await words(index, findRepeats(index, { minLength: 2 }))).toEqual(expected);
  const matching = findRepeats(index, { minLength: 2, matchWildcards: true });
  expect(await words(index, matching)).toEqual([text]);
});

test('the alphabet can be given, and then bytes past ASCII follow it', async () => {
  const index = await indexOf(['GANTC\xe9XCC', 'GANTC\xe9XCC']);
  const find = (alphabet) => words(index, findRepeats(index, { minLength: 2, alphabet }));
  expect(await find('dna')).toEqual(['CC', 'GA', 'TC']);
  expect(await find('protein')).toEqual(['CC', 'GANTC\xe9']);
});

test('deep nesting spills to a temporary file that is closed and has no name', async () => {
  const depth = 1500;
  const index = await indexOf([`T${'C'.repeat(depth)}A`, `G${'C'.repeat(depth / 2)}A`]);
  const tmpDir = scratchFolder();
  const [write, open, close] = ['write', 'open', 'close'].map(spyOn);
  const runs = new Map();
  for await (const repeat of findRepeatsTuned(index, { minLength: 1, tmpDir }, SPILLING)) {
    expect(fs.readdirSync(tmpDir)).toEqual([]);
    if (repeat.count > 2 || repeat.length === depth - 1) runs.set(repeat.length, repeat);
  }
  expect(write).toHaveBeenCalled();
  expect(close).toHaveBeenCalledTimes(open.mock.calls.length);
  expect(runs.size).toBe(depth - 1);
  for (const [length, { count, sequences }] of runs) {
    const inSecond = Math.max(0, depth / 2 - length + 1);
    expect([count, sequences]).toEqual([depth - length + 1 + inSecond, inSecond > 0 ? 2 : 1]);
  }
});

test.for([
  ['many pairs in one file', 'ACGT'.repeat(300), 'A', 2],
  // One row of the first file follows another symbol. The count leaves out the extended string.
  ['many that extend to the left', `${'A'.repeat(600)}C`, 'A'.repeat(600), 1201],
])('pairs across files take no steps for %s', async ([, first, second, minCount]) => {
  const random = seededRandom(3);
  const word = randomText(random, 20);
  const files = [first, second].flatMap((lefts, file) => Array.from(lefts, () => file));
  const copies = Array.from(
    first + second,
    (left) => left + word + randomText(random, left === 'C' ? 0 : 6),
  );
  const index = await indexOf(copies, { files });
  const lookups = vi.spyOn(PagedArray.prototype, 'at');
  onTestFinished(() => lookups.mockRestore());
  const pairs = await collect(findPairs(index, { minLength: 20, minCount, acrossFiles: true }));
  const expected = first.replaceAll('A', '').length * second.length;
  expect(pairs.filter(({ start1 }) => start1 === 1)).toHaveLength(expected);
  expect(pairs.length).toBeLessThanOrEqual(copies.length);
  // There are 720,000 pairs of copies.
  expect(lookups.mock.calls.length).toBeLessThan(100 * copies.length);
});

test('a full temporary disk is an error that names it', async () => {
  const index = await indexOf(['A'.repeat(200)]);
  const tmpDir = scratchFolder();
  spyOn('write').mockImplementation(() => {
    throw Object.assign(new Error('full'), { code: 'ENOSPC' });
  });
  const repeats = findRepeatsTuned(index, { minLength: 1, tmpDir }, SPILLING);
  await expect(collect(repeats)).rejects.toThrow(
    `no room for temporary files in ${tmpDir}: give --tmp-dir`,
  );
});

fullTest('rows past 2^32 keep their numbers', async () => {
  const collection = ['GATAGATTACAGAT', 'TAGAGATTAC'];
  const widths = { sequence: 1, offset: 1, lcp: 1 };
  const rows = naiveRows(collection);
  const folder = storeIndex(collection, { widths });
  const plain = await collect(findRepeats(await opened(folder), { minLength: 1 }));
  // The rows are moved to the end of a sparse file, and the scan starts there.
  const firstRow = 2 ** 32 - 9;
  const file = fs.openSync(join(folder, 'index.gesa'), 'w');
  fs.writeSync(file, encodeRows(rows, widths), 0, 4 * rows.length, 4 * firstRow);
  fs.closeSync(file);
  fs.truncateSync(join(folder, 'text.bin'), firstRow + rows.length);
  editManifest(folder, (manifest) => {
    manifest.symbolCounts[65] += firstRow;
    manifest.files.text.bytes = manifest.rowCount += firstRow;
    manifest.files.rows.bytes = 4 * manifest.rowCount;
  });
  const index = await opened(folder);
  const tuning = { firstRow, bufferRows: 5, visitSlots: 1 };
  const moved = await collect(findRepeatsTuned(index, { minLength: 1 }, tuning));
  expect(moved).toEqual(
    plain.map((repeat) => ({ ...repeat, firstRow: repeat.firstRow + firstRow })),
  );
  const oracle = new Oracle(collection);
  const places = moved.flatMap((repeat) => [...occurrencesOf(index, repeat)]);
  expect(places.map((at) => `${at.sequence} ${at.start} +`).sort()).toEqual(
    oracle
      .repeats({ minLength: 1 })
      .flatMap((repeat) => repeat.occurrences)
      .sort(),
  );
  const pairs = await collect(findPairsTuned(index, { minLength: 1 }, tuning));
  expect(sorted(pairs)).toEqual(sorted(oracle.pairs({ minLength: 1 })));
  const mums = await collect(findMumsTuned(index, { minLength: 1 }, tuning));
  expect(sorted(mums)).toEqual(sorted(oracle.mums({ minLength: 1 })));
});

const FINDERS = {
  findRepeats,
  findPairs,
  findCommon,
  findMums,
  mumsAsMummer,
  mumsAsMumemto,
  findOverlaps,
  overlapsAsGfa,
  lcpIntervals,
  scanRows,
};

test.for(Object.keys(FINDERS))(
  '%s reports progress, stops at a signal and closes its files',
  async (name) => {
    const index = await indexOf(['GATTACAGAT', 'CAGATTTG']);
    const [open, close] = ['open', 'close'].map(spyOn);
    const onProgress = vi.fn();
    await collect(FINDERS[name](index, { minLength: 2, onProgress }));
    const [last] = onProgress.mock.lastCall;
    expect(last).toMatchObject({ phase: 'scan', unit: 'rows', done: last.total });
    const controller = new AbortController();
    const options = {
      signal: controller.signal,
      onProgress: () => controller.abort(new Error('enough')),
    };
    const aborted = FINDERS[name](index, { minLength: 2, ...options });
    await expect(collect(aborted)).rejects.toThrow('enough');
    const abandoned = FINDERS[name](index, { minLength: 2 });
    await abandoned.next();
    await abandoned.return();
    expect(close).toHaveBeenCalledTimes(open.mock.calls.length);
  },
);

test.for([
  ['findRepeats', {}, /minLength must be a whole number from 1 up, not undefined/],
  ['findRepeats', { minLength: 2, kind: 'pairs' }, /kind must be maximal or supermaximal/],
  ['findRepeats', { minLength: 2, top: 0 }, /top must be/],
  ['findRepeats', { minLength: 2, alphabet: 'rna' }, /alphabet must be dna or protein/],
  ['findPairs', { minLength: 2, minCount: 5, maxCount: 4 }, /4 is less than --min-count 5/],
  ['findPairs', { minLength: 2, memory: '64M' }, /at least 128M/],
  ['findCommon', { minSequences: 3 }, /the number of sequences in .* is 2/],
  ['findCommon', { minSequences: 2, byFile: true }, /the number of files in .* is 1/],
  ['findPairs', { minLength: 2, acrossFiles: true }, /two input files or more, and .* has 1 file/],
  ['findMums', { minLength: 0 }, /minLength must be/],
  ['findMums', { minSequences: 1 }, /minSequences must be a whole number from 2 up/],
  ['findMums', { minSequences: 3 }, /is 3, but .* has 2 sequences/],
  ['findMums', { byFile: true }, /has 1 file\nDrop --by-file/],
  ['findOverlaps', { minLength: 1.5 }, /minLength must be/],
  ['lcpIntervals', { batchSize: 0 }, /batchSize must be/],
])('%s refuses %j', async ([name, options, message]) => {
  const results = FINDERS[name](await indexOf(['GATTACA', 'TACA']), options);
  await expect(collect(results)).rejects.toMatchObject({
    code: 'usage',
    message: expect.stringMatching(message),
  });
});

test('a length past 2^32 finds nothing', async () => {
  const index = await indexOf(['GATTACA', 'GATTACA']);
  expect(await collect(findRepeats(index, { minLength: 2 ** 32 + 2 }))).toEqual([]);
});

test('both strands of a mix of T and U are refused, since they are no mirror images', async () => {
  const folder = writeIndex(['GUT', 'AAC']);
  editManifest(folder, (manifest) => (manifest.bothStrands = true));
  const repeats = findRepeats(await opened(folder), { minLength: 1 });
  await expect(collect(repeats)).rejects.toThrow(/both T and U/);
});

test.for(['sequence', 'offset', 'lcp'])(
  'a row with a wild %s is reported as damage',
  async (field) => {
    const collection = ['GATNTACA', 'CGATT'];
    const rows = naiveRows(collection).map((row) =>
      row.sequence === 0 && row.offset === 6 ? { ...row, lcp: 1 } : row,
    );
    rows.find((row) => row.sequence === 1 && row.offset === 0)[field] = 2 ** 31;
    const pairs = findPairs(await opened(writeIndex(collection, { rows })), { minLength: 1 });
    await expect(collect(pairs)).rejects.toThrow(/index.gesa is damaged/);
  },
);
