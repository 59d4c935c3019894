import fs from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { build, openIndex } from '../../src/index.js';
import { ingest } from '../../src/input/ingest.js';
import { encodeRows, naiveRows } from '../support/oracle.js';
import { scratchFolder } from '../support/scratch.js';
import { bgzfBlock, failure, randomRecords, run, save, sequencesOf, toFasta } from './support.js';

const RECORDS = randomRecords(1, 300, 3000);
const FASTA = Buffer.from(toFasta(RECORDS));
const FASTQ = RECORDS.map(({ id, seq }) => `@${id}\n${seq}\n+\n${'I'.repeat(seq.length)}\n`);

/** It uses one buffer for all pieces, as a careful producer may. */
async function* inPieces(bytes, pieceBytes) {
  const buffer = new Uint8Array(pieceBytes);
  for (let at = 0; at < bytes.length; at += pieceBytes) {
    yield buffer.subarray(0, bytes.copy(buffer, 0, at));
    yield new Uint8Array(0);
  }
}

test.each([
  ["Node's stream", () => fs.createReadStream(save(FASTA))],
  ['a web stream', () => new Blob([FASTA]).stream()],
  ['one piece that is larger than a chunk', () => Readable.from([FASTA])],
  ['FASTQ', () => inPieces(Buffer.from(FASTQ.join('')), 1001)],
  ['UTF-16', () => inPieces(Buffer.from(`\ufeff${FASTA}`, 'utf16le'), 999)],
  ['gzip', () => inPieces(gzipSync(FASTA), 777)],
  ['BGZF', () => Readable.from([...RECORDS.map((record) => toFasta([record])), ''].map(bgzfBlock))],
])("a file's bytes may come as %s", async (_, source) => {
  const { records, collection, warnings } = await run(source());
  expect([records, warnings]).toEqual([RECORDS, []]);
  expect(collection.sources).toMatchObject([{ name: '(stream)', sequenceCount: 300 }]);
});

test.each(['bz2', 'xz', 'zst'])('a stream of %s gives what its file gives', async (kind) => {
  const path = `fixtures/archives/example.${kind}`;
  const { records } = await run(inPieces(fs.readFileSync(path), 7));
  expect(records.length).toBeGreaterThan(4);
  expect(records).toEqual((await run(path)).records);
});

test('the options of files hold for a stream', async () => {
  const { records } = await run(inPieces(Buffer.from('>a\nacg\n'), 1), { format: 'text' });
  expect(sequencesOf(records)).toEqual(['>a', 'acg']);
  const stream = fs.createReadStream(save(FASTA));
  expect((await run(stream, { maxSequences: 2 })).records).toEqual(RECORDS.slice(0, 2));
  expect(stream.destroyed).toBe(true);
});

test.each([
  [() => inPieces(Buffer.from('>a\nAC\0G\n'), 3), /^input: \(stream\), line 2: .*zero byte/],
  [() => inPieces(gzipSync(FASTA).subarray(0, 5000), 99), /^input: \(stream\): .*gzip archive/],
  [() => inPieces(Buffer.from('\n'), 1), /^input: \(stream\): no sequences/],
  [() => Readable.from([]), /^input: no sequences/],
  [() => Readable.from([FASTA, { seq: 'A' }]), /^usage: a stream .* must give only bytes/],
  [() => fs.createReadStream(save(FASTA), 'utf8'), /^usage: record 0 needs.*no encoding/],
  [() => [Buffer.from('ACGT'), Buffer.from('GG')], /^usage: record 0 needs a "seq"/],
])('a bad stream is refused (%#)', async (source, message) => {
  expect(await failure(source())).toMatch(message);
});

test.each([
  ['plain', FASTA],
  ['gzip', gzipSync(FASTA)],
])('a %s stream that fails or is stuck ends the reading', async (_, bytes) => {
  async function* after(start, end) {
    yield start;
    await end();
  }
  const error = new Error('lost the connection');
  const start = bytes.subarray(0, 100_000);
  const failing = after(start, () => Promise.reject(error));
  await expect(ingest(failing, undefined)).rejects.toBe(error);
  const stuck = after(start, () => new Promise(() => {}));
  const reading = ingest(stuck, undefined, { signal: AbortSignal.timeout(20) });
  await expect(reading).rejects.toMatchObject({ name: 'TimeoutError' });
});

test('build gives the rows of a stream, and its index is named by its folder as an input', async () => {
  const output = join(scratchFolder(), 'first');
  await build({ input: Readable.from([gzipSync('>one\nGATAGA\n>two\nTAGAGA\n')]), output });
  const rows = encodeRows(naiveRows(['GATAGA', 'TAGAGA']));
  expect(fs.readFileSync(join(output, 'index.gesa'))).toEqual(rows);
  const index = await openIndex(output);
  expect([index.name(1), index.info.sources[0].format]).toEqual(['two', 'fasta']);
  index.close();
  expect((await run(output, { qualifyNames: true })).records[0].id).toBe('first#one');
});

test("build rejects with the error of a missing file's stream", async () => {
  const folder = scratchFolder();
  const input = fs.createReadStream(join(folder, 'missing.fasta'));
  await expect(build({ input, output: join(folder, 'index') })).rejects.toThrow(/missing\.fasta/);
});
