import { readFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import fasta from 'bionode-fasta';
import { expect, test } from 'vitest';
import { ingest } from '../../src/input/ingest.js';
import { failure, latin1, randomRecords, run, save, sequencesOf, toFasta } from './support.js';

const RECORDS = randomRecords(1, 200, 3000);

function readWithBionode(path) {
  return new Promise((resolve, reject) => {
    const records = [];
    const stream = fasta.obj(path).on('error', reject);
    stream.on('data', (record) => records.push(record)).on('end', () => resolve(records));
  });
}

test.each([
  ['the example', readFileSync('fixtures/example.fasta')],
  ['wrapped DNA', toFasta(RECORDS, 70)],
  ['unwrapped proteins', toFasta(randomRecords(2, 50, 900, 'ACDEFGHIKLMNPQRSTVWYacx*'), 1e6)],
])('bionode-fasta finds the same records in %s', async (_, content) => {
  const path = save(content);
  const theirs = (await readWithBionode(path)).map(({ id, seq }) => ({
    id: id.split(' ')[0],
    seq,
  }));
  expect(theirs.length).toBeGreaterThan(4);
  expect((await run(path, { keepCase: true })).records).toEqual(theirs);
});

test.each([
  ['an array', () => RECORDS],
  ['a generator', () => RECORDS.values()],
  ['a stream', () => Readable.from(RECORDS)],
  ["bionode-fasta's stream", () => fasta.obj(save(toFasta(RECORDS)))],
])('records may come from %s', async (_, source) => {
  const { records, collection } = await run(source());
  expect(records).toEqual(RECORDS);
  expect(collection).toMatchObject({
    caseFolded: true,
    sources: [{ name: '(records)', format: 'records', firstSequence: 0, sequenceCount: 200 }],
  });
});

test('a name ends at white space, is stored as UTF-8, and may be missing', async () => {
  const { records } = await run(
    ['a b', ' c\nd', 'é', '', undefined].map((id) => ({ id, seq: '' })),
  );
  expect(records.map(({ id }) => id)).toEqual(['a', 'c', '\xc3\xa9', '', '']);
});

test('bytes 1 to 255 are taken as they are, apart from case', async () => {
  const all = String.fromCharCode(...Array.from({ length: 255 }, (_, index) => index + 1));
  const seq = all.repeat(3000);
  const upper = seq.replace(/[a-z]+/g, (letters) => letters.toUpperCase());
  const input = [{ seq: new Uint8Array(latin1(seq)) }];
  expect(sequencesOf((await run(input, { keepCase: true })).records)).toEqual([seq]);
  expect(sequencesOf((await run(input)).records)).toEqual([upper]);
});

test.each([
  [{ seq: 'A\0' }, 'input: record 1: a zero byte'],
  [{ seq: Uint8Array.of(65, 0) }, 'input: record 1: a zero byte'],
  [{ id: 'a\0', seq: 'A' }, 'input: record 1: a zero byte'],
  [{ seq: 'Aé' }, 'input: record 1: a non-ASCII character'],
  [{ sequence: 'A' }, 'usage: record 1 needs a "seq"'],
  [null, 'usage: record 1 needs a "seq"'],
])('the record %j is refused by its number', async (record, message) => {
  expect(await failure([{ seq: 'A' }, record])).toContain(message);
});

test.each([undefined, 7, { seq: 'A' }])('%j is no input', async (input) => {
  expect(await failure(input)).toMatch(/^usage: the input must be/);
});

test('--max-sequences takes no record too many, and closes the source', async () => {
  let [taken, isClosed] = [0, false];
  async function* endless() {
    try {
      for (;;) yield { id: String(taken++), seq: 'A' };
    } finally {
      isClosed = true;
    }
  }
  expect((await run(endless(), { maxSequences: 3 })).records).toHaveLength(3);
  expect([taken, isClosed]).toEqual([3, true]);
});

test("a source's error is passed on", async () => {
  async function* failing() {
    yield RECORDS[0];
    throw new Error('lost the connection');
  }
  await expect(ingest(failing(), undefined)).rejects.toThrow('lost the connection');
});

test('an abort ends a source that is stuck, and one that never waits', async () => {
  async function* stuck() {
    yield await new Promise(() => {});
  }
  function* endless() {
    for (;;) yield RECORDS[0];
  }
  for (const source of [stuck, endless]) {
    const reading = ingest(source(), undefined, { signal: AbortSignal.timeout(10) });
    await expect(reading).rejects.toMatchObject({ name: 'TimeoutError' });
  }
});
