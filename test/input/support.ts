import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect } from 'vitest';
import { formatChecksum, loadChecksums, sumBlocks } from '../../core/files/checksum.js';
import { ingest } from '../../src/input/ingest.js';
import { randomText, seededRandom } from '../support/random.js';
import { scratchFolder } from '../support/scratch.js';

export const latin1 = (text) => Buffer.from(text, 'latin1');

async function digestFile(path) {
  await loadChecksums();
  const bytes = readFileSync(path);
  return { bytes: bytes.length, checksum: formatChecksum(sumBlocks(bytes, 0)) };
}

/** Writes a file, a byte per character of a string, and returns its path. */
export function save(content, name = 'input', folder = scratchFolder()) {
  const path = join(folder, name);
  writeFileSync(path, typeof content === 'string' ? latin1(content) : content);
  return path;
}

export const wrap = (text, width) => text.match(new RegExp(`[^]{1,${width}}`, 'g')) ?? [];

export const toFasta = (records, width = 60) =>
  records.flatMap(({ id, seq }) => [`>${id}`, ...wrap(seq, width)]).join('\n') + '\n';

export function bgzfBlock(content) {
  const body = gzipSync(content, { level: 1 }).subarray(10);
  const header = Buffer.from('1f8b08040000000000ff0600424302000000', 'hex');
  header.writeUInt16LE(header.length + body.length - 1, 16);
  return Buffer.concat([header, body]);
}

export function randomRecords(seed, count, maxLength, alphabet = 'ACGT') {
  const random = seededRandom(seed);
  return Array.from({ length: count }, (_, index) => ({
    id: `seq${index}`,
    seq: randomText(random, 1 + random(maxLength), alphabet),
  }));
}

/** The records in a folder, by its sequence table. Checks every figure against the files. */
export async function readFolder(folder, collection) {
  const [text, table, names] = ['text.bin', 'sequences.bin', 'names.txt'].map((name) =>
    readFileSync(join(folder, name)),
  );
  const entry = (index, field) => Number(table.readBigUInt64LE(16 * index + 8 * field));
  const records = Array.from({ length: table.length / 16 - 1 }, (_, index) => ({
    id: names.toString('latin1', entry(index, 1), entry(index + 1, 1) - 1),
    seq: text.toString('latin1', entry(index, 0), entry(index + 1, 0) - 1),
  }));
  expect(text.equals(latin1(records.map(({ seq }) => `${seq}\0`).join('')))).toBe(true);
  expect(names.equals(latin1(records.map(({ id }) => `${id}\n`).join('')))).toBe(true);

  const symbolCounts = new Array(256).fill(0);
  for (let index = 0; index < text.length; index++) symbolCounts[text[index]]++;
  expect(collection.symbolCounts.join()).toBe(symbolCounts.join());
  expect(collection).toMatchObject({
    sequenceCount: records.length,
    rowCount: text.length,
    longestSequence: records.reduce((longest, { seq }) => Math.max(longest, seq.length), 0),
    files: {
      text: await digestFile(join(folder, 'text.bin')),
      sequences: await digestFile(join(folder, 'sequences.bin')),
      names: await digestFile(join(folder, 'names.txt')),
    },
  });
  return records;
}

export async function run(input, options = {}) {
  const folder = scratchFolder();
  const warnings = [];
  const onWarning = (message) => warnings.push(message);
  const collection = await ingest(input, folder, { onWarning, ...options });
  return { records: await readFolder(folder, collection), collection, warnings };
}

/** The records of a file with this content, which must give no warning. */
export async function parse(content, options = {}) {
  const { records, warnings } = await run(save(content), options);
  expect(warnings).toEqual([]);
  return records;
}

export const sequencesOf = (records) => records.map(({ seq }) => seq);

/** The error for an input, as `code: message` without the folder of the file. */
export async function failure(input, options = {}) {
  const error = await ingest(input, scratchFolder(), options).then(
    () => expect.unreachable('the input was accepted'),
    (thrown) => thrown,
  );
  expect(error.name, error.stack).toBe('EgsaError');
  expect(error.message).not.toContain('\n');
  return `${error.code}: ${error.message.replace(/\S*egsa-test[^/\s]*\//g, '')}`;
}

export const refusal = (content, options = {}) => failure(save(content, 'bad'), options);

const PAIRS = { A: 'T', C: 'G', G: 'C', T: 'A', N: 'N' };

/** Each record of plain DNA, and after it its reverse complement. */
export const withMirrors = (records) =>
  records.flatMap(({ id, seq }) => [
    { id, seq },
    {
      id,
      seq: Array.from(seq, (base) => PAIRS[base])
        .reverse()
        .join(''),
    },
  ]);
