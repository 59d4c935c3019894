import fs from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import chain from 'stream-chain';
import { describe, expect, onTestFinished, test } from 'vitest';
import { openIndex } from '../../src/index.js';
import { encodeRows, naiveRows } from '../support/oracle.js';
import { randomText, seededRandom } from '../support/random.js';
import { scratchFolder } from '../support/scratch.js';
import { editFile, editManifest, writeIndex } from '../support/stored-index.js';
import { posixTest } from '../support/need.js';

const EXAMPLE = ['GATAGA', 'TAGAGA'];

async function open(folder) {
  const index = await openIndex(folder);
  onTestFinished(() => index.close());
  return index;
}

async function collect(batches) {
  const rows = [];
  for await (const { rowCount, sequence, offset, lcp, bwt } of batches) {
    for (let at = 0; at < rowCount; at++) {
      rows.push({ sequence: sequence[at], offset: offset[at], lcp: lcp[at], bwt: bwt[at] });
    }
  }
  return rows;
}

function writeAt(path, position, bytes) {
  const fd = fs.openSync(path, 'r+');
  fs.writeSync(fd, bytes, 0, bytes.length, position);
  fs.closeSync(fd);
}

test('gives the facts of the manifest', async () => {
  expect((await open(writeIndex(EXAMPLE))).info).toMatchObject({
    sequences: 2,
    rows: 14,
    alphabet: 'AGT',
    symbolCounts: { A: 6, G: 4, T: 2 },
    maxLcp: 4,
    meanLcp: 19 / 14,
    sizes: { rows: 182, text: 14, sequences: 48, names: 6, total: 250 },
  });
});

test.each([1, 2, 3, 4, 5, 6, 7, 8])('reads the largest values at width %i', async (width) => {
  const widths = { sequence: width, offset: 9 - width, lcp: width };
  const top = (bytes) => 256 ** Math.min(bytes, 6) - 1;
  const rows = naiveRows(EXAMPLE).map(({ bwt }, row) => ({
    sequence: top(widths.sequence) - row,
    offset: top(widths.offset) - 2 * row,
    lcp: row % 2 ? top(widths.lcp) : row,
    bwt,
  }));
  const index = await open(writeIndex(EXAMPLE, { rows, widths }));
  expect(rows.map((_, row) => index.row(row))).toEqual(rows);
  expect(await collect(index.rows({ batchSize: 5 }))).toEqual(rows);
});

test('scans any range, also in a stream-chain pipeline', async () => {
  const collection = [randomText(seededRandom(1), 500), '', 'ACGT'];
  const rows = naiveRows(collection);
  const index = await open(writeIndex(collection));
  expect(await collect(index.rows({ from: 7, to: 300, batchSize: 64 }))).toEqual(
    rows.slice(7, 300),
  );
  expect(await collect(index.rows({ from: 500, to: 9999 }))).toEqual(rows.slice(500));
  expect(await collect(index.rows({ from: rows.length }))).toEqual([]);
  const pipeline = chain([
    Readable.from(index.rows({ batchSize: 200 })),
    (batch) => batch.firstRow,
  ]);
  expect(await pipeline.toArray()).toEqual([0, 200, 400]);
});

test('a scan reports progress and stops on its signal', async () => {
  const index = await open(writeIndex(EXAMPLE));
  const controller = new AbortController();
  const seen = [];
  const onProgress = ({ done }) => seen.push(done) === 2 && controller.abort();
  const scan = index.rows({ batchSize: 3, signal: controller.signal, onProgress });
  await expect(collect(scan)).rejects.toMatchObject({ name: 'AbortError' });
  expect(seen).toEqual([3, 6]);
});

test('reads text and names', async () => {
  const latin1 = Buffer.from('caf\xe9', 'latin1');
  const index = await open(writeIndex(['GATAGA', '', 'CC'], { names: ['café', '', latin1] }));
  expect([0, 1, 2].map((sequence) => index.sequenceLength(sequence))).toEqual([6, 0, 2]);
  const texts = [index.text(0), index.text(0, 2, 4), index.text(0, 4, 99), index.text(1)];
  expect(texts.map(String)).toEqual(['GATAGA', 'TA', 'GA', '']);
  expect([index.name(0), index.name(1)]).toEqual(['café', '1']);
  expect(index.nameBytes(2)).toEqual(latin1);
});

// Sparse files; NTFS would allocate them in full.
posixTest('reaches rows and text past 2^32', async () => {
  const rowCount = 2 ** 32 + 100;
  const widths = { sequence: 1, offset: 4, lcp: 1 };
  const folder = writeIndex(['A', 'A', 'A'], { widths });
  editFile(folder, 'sequences', (table) =>
    [2 ** 31, rowCount - 4, rowCount].forEach((start, at) =>
      table.writeBigUInt64LE(BigInt(start), 16 * at + 16),
    ),
  );
  editManifest(folder, (manifest) => {
    manifest.rowCount = manifest.files.text.bytes = rowCount;
    manifest.files.rows.bytes = 7 * rowCount;
    manifest.symbolCounts[65] = rowCount - 3;
  });
  const last = { sequence: 1, offset: 2 ** 31 + 5, lcp: 3, bwt: 65 };
  writeAt(join(folder, 'index.gesa'), 7 * (rowCount - 1), encodeRows([last], widths));
  writeAt(join(folder, 'text.bin'), rowCount - 7, Buffer.from('TT\0CGT\0'));
  const index = await open(folder);
  expect(index.row(rowCount - 1)).toEqual(last);
  expect(await collect(index.rows({ from: rowCount - 1 }))).toEqual([last]);
  expect([index.text(1, 2 ** 31 + 93), index.text(2)].map(String)).toEqual(['TT', 'CGT']);
});

test('refuses arguments out of range, and use after closing', async () => {
  const index = await open(writeIndex(EXAMPLE));
  for (const row of [-1, 14, 0.5, NaN, '1']) expect(() => index.row(row)).toThrow('from 0 to 13');
  expect(() => index.name(2)).toThrow('from 0 to 1, not 2');
  expect(() => index.text(0, 7)).toThrow('from 0 to 6, not 7');
  expect(() => index.text(0, 3, 2)).toThrow('from 3 up, not 2');
  await expect(collect(index.rows({ from: 15 }))).rejects.toThrow('from 0 to 14, not 15');
  await expect(collect(index.rows({ batchSize: 0 }))).rejects.toThrow('batchSize');
  index.close();
  expect(() => index.row(0)).toThrow('has been closed');
});

test('ignores fields that a later release adds, and a job beside a complete index', async () => {
  const folder = writeIndex(EXAMPLE);
  editManifest(folder, (manifest) => (manifest.novelty = 1));
  fs.mkdirSync(join(folder, '.egsa-job'));
  expect((await open(folder)).info.rows).toBe(14);
});

describe('says why it cannot open', () => {
  const refusal = (path, words) =>
    expect(openIndex(path)).rejects.toMatchObject({
      code: 'index',
      message: expect.stringContaining(words),
    });

  test('what is no index', async () => {
    const folder = scratchFolder();
    await refusal(join(folder, 'absent'), 'no such folder');
    await refusal(folder, 'has no manifest.json');
    await refusal(join(writeIndex(EXAMPLE), 'index.gesa'), 'name its folder');
    fs.writeFileSync(join(folder, 'in.fasta'), '>a\nA\n');
    await refusal(join(folder, 'in.fasta'), 'is a file, not an index');
    fs.mkdirSync(join(folder, '.egsa-job'));
    await refusal(folder, 'is unfinished');
    fs.writeFileSync(join(folder, 'manifest.json'), '{"name": "an app"}');
    await refusal(folder, 'egsa did not write');
    fs.writeFileSync(join(folder, 'manifest.json'), '{"format": "eg');
    await refusal(folder, 'not valid JSON');
  });

  test.each([
    ['format 3, and this egsa reads formats up to 2', { formatVersion: 3, widths: 'new' }],
    ['"widths.lcp" is missing or invalid', { widths: { sequence: 4, offset: 4, lcp: 9 } }],
    ['disagree', { widths: { sequence: 4, offset: 4, lcp: 2 } }],
    ['disagree', { rowCount: 13 }],
    ['disagree', { sequenceCount: 1 }],
  ])('a manifest: %s', async (words, fields) => {
    const folder = writeIndex(EXAMPLE);
    editManifest(folder, (manifest) => Object.assign(manifest, fields));
    await refusal(folder, words);
  });

  test.each(['index.gesa', 'text.bin', 'sequences.bin', 'names.txt'])('a bad %s', async (name) => {
    const folder = writeIndex(EXAMPLE);
    fs.appendFileSync(join(folder, name), 'x');
    await refusal(folder, `${name} is damaged: it is too long`);
    fs.truncateSync(join(folder, name), 3);
    await refusal(folder, `${name} is damaged: it is truncated`);
    fs.rmSync(join(folder, name));
    await refusal(folder, `${name} is damaged: the file is missing`);
  });
});
