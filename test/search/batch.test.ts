import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { DamagedIndexError, openIndex } from '../../src/index.js';
import { Searcher } from '../../src/search/searcher.js';
import { Store } from '../../src/store/store.js';
import { intercept } from '../job/support.js';
import { egsa } from '../support/cli.js';
import { ALL_SYMBOLS, ALPHABETS, repetitiveCollection } from '../support/collections.js';
import { randomText, seededRandom } from '../support/random.js';
import { scratchFolder } from '../support/scratch.js';
import { editFile, editManifest, writeIndex, fullTest } from '../support/stored-index.js';
import { samplePatterns, scan, writeBothStrands } from './support.js';

const bytesOf = (pattern) => Buffer.from(pattern, 'latin1');
const show = ({ sequence, start, end, strand }) => `${sequence} ${start} ${end} ${strand}`;

async function open(folder) {
  const index = await openIndex(folder);
  onTestFinished(() => index.close());
  return index;
}

/** Each pattern's places, and how many of the patterns a sweep has answered. */
function searchInBatches(folder, patterns, options, blockRows) {
  const store = new Store(folder);
  store.cacheSizes.sequences = 64;
  const sizes = { levels: 64, text: 2 ** 20, batch: 0 };
  const searcher = new Searcher(store, sizes, { windowRows: 8, leafRows: 8, blockRows });
  const batch = searcher.startBatch(options);
  const places = [];
  let sweptCount = 0;
  const take = () => {
    for (const found of batch.take()) {
      expect(String(found.name)).toBe(places.length % 3 ? '' : `p${places.length}`);
      const hits = Array.from(searcher.locate(found.symbols, options, found), show);
      expect(searcher.count(found.symbols, options, found)).toBe(hits.length);
      places.push(hits.sort().join());
      if (found.forward) sweptCount++;
    }
  };
  patterns.forEach((pattern, at) => {
    if (batch.add({ name: bytesOf(at % 3 ? '' : `p${at}`), symbols: bytesOf(pattern) })) take();
  });
  take();
  store.close();
  return { places, sweptCount };
}

test('batches equal a scan, whatever the alphabet, widths and blocks', () => {
  const random = seededRandom(1);
  for (let round = 0; round < 42; round++) {
    const alphabet = [...ALPHABETS, ALL_SYMBOLS][round % 7];
    const collection = [...repetitiveCollection(random, alphabet, 300), alphabet];
    const widths = { sequence: 1 + random(8), offset: 2 + random(7), lcp: 2 + random(7) };
    const patterns = samplePatterns(random, collection, alphabet, round % 6 ? 150 : 1500);
    const rowCount = collection.join('$').length + 1;
    const blockRows = [1, 2, 7, 64, rowCount, 16_384][random(6)];
    const folder = writeIndex(collection, { widths });
    const { places, sweptCount } = searchInBatches(folder, patterns, {}, blockRows);
    expect(places).toEqual(patterns.map((pattern) => scan(collection, pattern).sort().join()));
    expect(sweptCount).toBeGreaterThan(patterns.length / 2);
  }
});

test.each(['ACGT', 'AT', 'ACGU', 'ATU', 'ATatN', 'AUauRY'])('both strands of %s', (alphabet) => {
  const random = seededRandom(2);
  const collection = [...repetitiveCollection(random, alphabet, 100), alphabet];
  const patterns = samplePatterns(random, collection, alphabet, 200);
  const expected = patterns.map((pattern) => scan(collection, pattern, true).sort().join());
  expect(searchInBatches(writeBothStrands(collection), patterns, {}, 16).places).toEqual(expected);

  // An index of one strand numbers its sequences without the mirror images.
  const halve = (place) => place.replace(/^\d+/, (number) => number / 2);
  const { places } = searchInBatches(writeIndex(collection), patterns, { strand: 'both' }, 16);
  expect(places).toEqual(expected.map((list) => list.split(',').map(halve).sort().join()));
});

const TEXT = randomText(seededRandom(3), 70_001);
const PATTERNS = Array.from({ length: 2000 }, (_, at) => TEXT.substr(35 * at, 6 + (at % 20)));
const COUNTS = PATTERNS.map((pattern) => scan([TEXT], pattern).length);

fullTest('countAll reads each block once, and not a row for each pattern', async () => {
  const index = await open(writeIndex([TEXT]));
  let readCount = 0;
  intercept((name, args, proceed) => (name === 'read' && readCount++, proceed(...args)));
  expect(await index.countAll(PATTERNS)).toEqual(COUNTS);
  expect(readCount).toBeLessThan(20);
});

test('countAll folds case and reads codes as count does, for few patterns too', async () => {
  const folder = writeIndex([TEXT]);
  editManifest(folder, (manifest) => (manifest.caseFolded = true));
  const index = await open(folder);
  const patterns = PATTERNS.slice(0, 300).map((pattern, at) =>
    at % 2 ? pattern.toLowerCase() : pattern.replace('A', 'R').replaceAll('T', 'U'),
  );
  for (const options of [{}, { degenerate: true }, { degenerate: true, strand: 'both' }]) {
    const expected = patterns.map((pattern) => index.count(pattern, options));
    expect(await index.countAll(patterns, options)).toEqual(expected);
    expect(await index.countAll(patterns.slice(0, 3), options)).toEqual(expected.slice(0, 3));
  }
  expect(await index.countAll([])).toEqual([]);
  for (const wrong of ['', 'A\0', 7]) {
    await expect(index.countAll([...patterns, wrong])).rejects.toMatchObject({ code: 'usage' });
  }
});

test('calls of countAll can overlap, report progress and be aborted', async () => {
  const index = await open(writeIndex([TEXT]));
  const many = Array(60).fill(PATTERNS).flat();
  const seen = [];
  const [forward, backward] = await Promise.all([
    index.countAll(many, { onProgress: (progress) => seen.push(progress) }),
    index.countAll(many.toReversed()),
  ]);
  expect(forward.join()).toBe(Array(60).fill(COUNTS).join());
  expect(backward.reverse().join()).toBe(forward.join());
  const total = many.length;
  expect(seen.at(-1)).toEqual({ phase: 'search', done: total, total, unit: 'patterns' });

  const controller = new AbortController();
  const options = { signal: controller.signal, onProgress: () => controller.abort('stopped') };
  await expect(index.countAll(many, options)).rejects.toBe('stopped');
});

test('locate reports its rows, and can be aborted among them', async () => {
  const index = await open(writeIndex([TEXT]));
  const seen = [];
  const { length } = [...index.locate('A', { onProgress: (progress) => seen.push(progress) })];
  expect(seen.map(({ done }) => done)).toEqual([0, 4096, 8192, 12_288, 16_384, length]);
  expect(seen[1]).toEqual({ phase: 'search', done: 4096, total: length, unit: 'rows' });

  const controller = new AbortController();
  const hits = index.locate('A', { signal: controller.signal });
  hits.next();
  controller.abort(new Error('stopped'));
  expect(() => [...hits]).toThrow('stopped');
});

fullTest.each([
  ['rows', 3],
  ['rows', 7],
  ['sequences', 20],
])('a sweep finds %s that point outside the text (byte %i)', async (file, start) => {
  const folder = writeIndex([TEXT]);
  editFile(folder, file, (bytes) => {
    for (let at = start; at < bytes.length; at += 13) bytes[at] = 99;
  });
  await expect((await open(folder)).countAll(PATTERNS)).rejects.toThrow(DamagedIndexError);
});

test('the commands answer a batch in the order given, up to a fault in its file', () => {
  const [folder, file] = [writeIndex([TEXT]), join(scratchFolder(), 'patterns')];
  writeFileSync(file, PATTERNS.map((pattern, at) => `>p${at}\n${pattern}\n`).join(''));
  const lines = (...args) =>
    egsa([...args, folder, '-f', file])
      .stdout.trimEnd()
      .split('\n');
  expect(lines('count').slice(1)).toEqual(COUNTS.map((count, at) => `p${at}\t${count}`));
  const labels = lines('locate').map((line) => line.split('\t')[3]);
  expect(labels).toEqual(COUNTS.flatMap((count, at) => Array(count).fill(`p${at}`)));

  const faulty = join(scratchFolder(), 'faulty');
  writeFileSync(faulty, '>a\nA\0\n');
  const { status, stdout } = egsa(['count', folder, '-f', file, '-f', faulty]);
  expect([status, stdout.trimEnd().split('\n').length]).toEqual([1, 1 + PATTERNS.length]);
});
