import fs from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { traffic } from '../../core/files/files.js';
import { DamagedIndexError, openIndex } from '../../src/index.js';
import { NameIndex } from '../../src/store/name-index.js';
import { Store, withCollection } from '../../src/store/store.js';
import { writeBothStrands } from '../search/support.js';
import { naiveRows } from '../support/oracle.js';
import { randomText, seededRandom } from '../support/random.js';
import { editFile, editManifest, writeIndex } from '../support/stored-index.js';

function open(folder) {
  const store = new Store(folder);
  onTestFinished(() => store.close());
  return store;
}

const startsOf = (collection) =>
  collection.reduce((starts, { length }) => [...starts, starts.at(-1) + length + 1], [0]);

test('rows, text and sequences are those that were stored, whatever the cache holds', () => {
  const random = seededRandom(1);
  for (let round = 0; round < 60; round++) {
    const isUniform = round % 5 === 0;
    const draw = () => randomText(random, isUniform ? 7 : random(12));
    const collection = Array.from({ length: 1 + random(20) }, draw);
    const names = collection.map(() => randomText(random, random(3) * random(40), 'xyz'));
    const widths = { sequence: 1 + random(8), offset: 1 + random(8), lcp: 1 + random(8) };
    const store = new Store(writeIndex(collection, { names, widths }));
    for (const part in store.cacheSizes) store.cacheSizes[part] = [0, 70, 300, 2 ** 20][random(4)];
    const { rows, text, sequences } = store;
    const [allRows, starts] = [naiveRows(collection), startsOf(collection)];
    const allText = Buffer.from(collection.map((symbols) => `${symbols}\0`).join(''));
    const [found, expected] = [[], []];
    for (let step = 0; step < 100; step++) {
      const [at, sequence] = [random(allRows.length), random(collection.length)];
      const name = names[sequence] || String(sequence);
      found.push([rows.get(at), text.symbolAt(at), sequences.at(at), sequences.start(sequence)]);
      const holder = starts.findLastIndex((start) => start <= at);
      expected.push([allRows[at], allText[at], holder, starts[sequence]]);
      found.push([sequences.length(sequence), String(sequences.name(sequence))]);
      expected.push([collection[sequence].length, name]);
      const other = random(collection.length);
      found.push(String(sequences.name(other, 5)), String(sequences.name(sequence)));
      expected.push(names[other].slice(0, 5) || String(other), name);
    }
    expect(found).toEqual(expected);
    expect(rows.get(rows.count)).toEqual({ sequence: 0, offset: 0, lcp: 0, bwt: 0 });
    store.close();
  }
});

test('a walk and a table of starts begin at any sequence, with no manifest and no rows', () => {
  const random = seededRandom(2);
  const collection = Array.from({ length: 9000 }, () => randomText(random, random(3)));
  const folder = writeIndex(collection, { rows: [] });
  const starts = startsOf(collection);
  const manifest = JSON.parse(fs.readFileSync(join(folder, 'manifest.json'), 'utf8'));
  for (const name of ['manifest.json', 'index.gesa']) fs.rmSync(join(folder, name));
  withCollection(folder, { ...manifest, rowCount: starts.at(-1) }, ({ sequences }) => {
    for (const first of [0, 1, 4095, 8999]) {
      const walked = [];
      for (const cursor = sequences.walk(first); cursor.next();) {
        const { bytes, start, end } = cursor.name();
        walked.push(`${cursor.start} ${cursor.length} ${bytes.toString('latin1', start, end)}`);
      }
      const all = collection.map(({ length }, at) => `${starts[at]} ${length} s${at}`);
      expect(walked.join()).toBe(all.slice(first).join());
      const table = new BigUint64Array(starts.length - first);
      sequences.readStarts(first, table.length, new Uint8Array(table.buffer));
      expect(table.join()).toBe(starts.slice(first).join());
    }
  });
});

test("a sequence's file is the source that covers it", () => {
  const folder = writeIndex(['A', 'C', 'G', 'T', 'AA', 'CC']);
  editManifest(folder, (manifest) => {
    const source = (firstSequence, sequenceCount) => ({
      ...manifest.sources[0],
      firstSequence,
      sequenceCount,
    });
    manifest.sources = [source(0, 1), source(1, 3), source(4, 2)];
  });
  const { sequences } = open(folder);
  expect([0, 1, 2, 3, 4, 5].map((at) => sequences.sourceOf(at))).toEqual([0, 1, 1, 1, 2, 2]);
});

test('a table that points outside its files is named as the damage', () => {
  const folder = writeIndex(['GATAGA', 'TAG', 'A']);
  editFile(folder, 'sequences', (bytes) => bytes.fill(0xff, 16, 32));
  const { sequences } = open(folder);
  for (const read of [
    () => sequences.length(0),
    () => sequences.name(1),
    () => sequences.walk().next(),
    () => sequences.readStarts(0, 4, new Uint8Array(32)),
  ]) {
    expect(read).toThrow(DamagedIndexError);
    expect(read).toThrow(/sequences\.bin is damaged/);
  }
});

test('a name gives its first sequence, in the table or beyond it', () => {
  const random = seededRandom(3);
  const names = Array.from({ length: 200 }, () => randomText(random, random(5), '12a'));
  const shown = names.map((name, sequence) => name || String(sequence));
  const { sequences } = open(writeIndex(Array(200).fill('A'), { names }));
  const sought = [...shown, '', 'b', '11111', '199', '200'];
  for (const maxNames of [1, 2, 50, 200, 1000]) {
    const index = new NameIndex(sequences, maxNames);
    expect(sought.map((name) => index.find(Buffer.from(name)) ?? -1)).toEqual(
      sought.map((name) => shown.indexOf(name)),
    );
  }
});

test('sequenceNamed takes UTF-8 or bytes, and reads the names once', async () => {
  const names = ['é', Buffer.of(0xe9), ...Array.from({ length: 500 }, (_, at) => `read.${at}`)];
  const index = await openIndex(writeIndex(Array(names.length).fill('A'), { names }));
  const before = traffic.bytesRead;
  expect(names.map((name) => index.sequenceNamed(name))).toEqual([...names.keys()]);
  const { sizes } = index.info;
  expect(traffic.bytesRead - before).toBeLessThanOrEqual(2 * (sizes.names + sizes.sequences));
  expect(index.sequenceNamed('read.500')).toBeUndefined();
  expect(() => index.sequenceNamed(1)).toThrow('a name must be a string or a Uint8Array');
  index.close();
  expect(() => index.sequenceNamed('é')).toThrow('has been closed');
});

test('with both strands a name gives the forward sequence', () => {
  const { sequences } = open(writeBothStrands(['AC', 'G', 'TTA']));
  for (const maxNames of [1, 3]) {
    const index = new NameIndex(sequences, maxNames);
    const found = [0, 2, 4].map((at) => index.find(Buffer.from(sequences.name(at))));
    expect(found).toEqual([0, 2, 4]);
  }
});

test('an index is closed at the end of a using block', async () => {
  let kept;
  {
    using index = await openIndex(writeIndex(['GATAGA']));
    kept = index;
    expect(index.count('GA')).toBe(2);
  }
  expect(() => kept.row(0)).toThrow('has been closed');
});
