import { describe, expect, onTestFinished, test } from 'vitest';
import { traffic, system } from '../../core/files/files.js';
import { DamagedIndexError, openIndex } from '../../src/index.js';
import { Searcher } from '../../src/search/searcher.js';
import { Store } from '../../src/store/store.js';
import {
  ALL_SYMBOLS,
  ALPHABETS,
  allStrings,
  fibonacci,
  repetitiveCollection,
} from '../support/collections.js';
import { randomText, seededRandom } from '../support/random.js';
import { editFile, editManifest, writeIndex, fullTest } from '../support/stored-index.js';
import { samplePatterns, scan, writeBothStrands } from './support.js';

const bytesOf = (pattern) => Buffer.from(pattern, 'latin1');
const show = ({ sequence, start, end, strand }) => `${sequence} ${start} ${end} ${strand}`;

const AMPLE = { levels: 2 ** 20, table: 2 ** 10, text: 2 ** 20, batch: 0 };
const NO_CACHES = { levels: 0, table: 0, text: 0, batch: 0 };

function openSearcher(folder, cacheSizes = AMPLE, thresholds = undefined) {
  const store = new Store(folder);
  store.cacheSizes.sequences = cacheSizes.table;
  onTestFinished(() => store.close());
  return new Searcher(store, cacheSizes, thresholds);
}

async function open(folder) {
  const index = await openIndex(folder);
  onTestFinished(() => index.close());
  return index;
}

function expectExact(searcher, collection, patterns, bothStrands = false) {
  for (const pattern of patterns) {
    const expected = scan(collection, pattern, bothStrands).sort();
    const found = Array.from(searcher.locate(bytesOf(pattern)), show).sort();
    const count = searcher.count(bytesOf(pattern));
    if (count === expected.length && found.join() === expected.join()) continue;
    expect({ count, found }, JSON.stringify({ pattern, collection })).toEqual({
      count: expected.length,
      found: expected,
    });
  }
}

describe('count and locate equal a scan', () => {
  test('for every short pattern in every pair of short strings', () => {
    const strings = allStrings('AC', 3);
    const patterns = allStrings('ABC', 4).slice(1);
    for (const collection of strings.flatMap((one) => strings.map((other) => [one, other]))) {
      const thresholds = { windowRows: 3, leafRows: 2 };
      const store = new Store(writeIndex(collection));
      expectExact(new Searcher(store, { ...AMPLE, text: 0 }, thresholds), collection, patterns);
      store.close();
    }
  });

  test('on repetitive collections, whatever the widths, windows and caches', () => {
    const random = seededRandom(1);
    for (let round = 0; round < 100; round++) {
      const alphabet = [...ALPHABETS, ALL_SYMBOLS][round % 7];
      const collection = repetitiveCollection(random, alphabet, 300);
      const widths = { sequence: 1 + random(8), offset: 2 + random(7), lcp: 2 + random(7) };
      const thresholds = { windowRows: [1, 2, 7, 256][random(4)], leafRows: 1 + random(8) };
      const anySize = () => [0, 64, 2 ** 20][random(3)];
      const cacheSizes = { levels: anySize(), table: anySize(), text: anySize(), batch: 0 };
      const searcher = openSearcher(writeIndex(collection, { widths }), cacheSizes, thresholds);
      expectExact(searcher, collection, samplePatterns(random, collection, alphabet, 100));
    }
  });

  test('in a packed text with a few rare symbols', () => {
    const random = seededRandom(4);
    const text = [...'BDHKMNRSVWY'].map((rare) => randomText(random, 500) + rare).join('');
    const patterns = Array.from({ length: 1100 }, (_, at) => text.slice(5 * at, 5 * at + 12));
    expectExact(openSearcher(writeIndex([text])), [text], patterns);
  });

  test('with matches and lists longer than a read', async () => {
    const collection = [fibonacci(3000), 'A'.repeat(5000), fibonacci(2999)];
    const patterns = ['A', 'AA', 'A'.repeat(4999), 'A'.repeat(5001), ...collection];
    expectExact(await open(writeIndex(collection)), collection, patterns);
  });

  test.each(['ACGT', 'AT', 'ACGU', 'ATU', 'ATatN', 'AUauRY'])(
    'on both strands of %s',
    (alphabet) => {
      const random = seededRandom(2);
      const patterns = allStrings(alphabet, alphabet.length > 4 ? 2 : 4).slice(1);
      for (let round = 0; round < 5; round++) {
        const collection = repetitiveCollection(random, alphabet, 60);
        const sampled = samplePatterns(random, collection, alphabet, 30);
        const searcher = openSearcher(writeBothStrands(collection));
        expectExact(searcher, collection, [...patterns, ...sampled], true);
      }
    },
  );
});

test('range gives the rows of a pattern, or where it would sort', async () => {
  const index = await open(writeIndex(['GATAGA', 'TAGAGA']));
  expect(index.range('GA')).toEqual({ from: 8, to: 12 });
  expect(index.range('C')).toEqual({ from: 8, to: 8 });
  expect(index.range('!')).toEqual({ from: 2, to: 2 });
  expect(index.range('TT')).toEqual({ from: 14, to: 14 });
});

test('patterns are upper-cased only if the index was, and the given bytes are left alone', async () => {
  const folder = writeIndex(['GATAGA\xc3\xa9']);
  expect((await open(folder)).count('ga')).toBe(0);
  editManifest(folder, (manifest) => (manifest.caseFolded = true));
  const [index, pattern] = [await open(folder), Buffer.from('ga')];
  expect([index.count(pattern), index.count('aé'), String(pattern)]).toEqual([2, 1, 'ga']);
});

test('a list of occurrences survives other searches', async () => {
  const collection = ['ATAUAT', 'AUCC'];
  const index = await open(writeBothStrands(collection));
  const found = [];
  const occurrences = index.locate('AT');
  index.count('GG');
  for (const occurrence of occurrences) {
    found.push(show(occurrence));
    expect([...index.locate('C')]).toHaveLength(2);
  }
  expect(found.sort()).toEqual(scan(collection, 'AT', true).sort());
});

describe('reads', () => {
  function countReads(work) {
    const { read } = system;
    let count = 0;
    system.read = (...values) => (count++, read(...values));
    try {
      work();
    } finally {
      system.read = read;
    }
    return count;
  }

  fullTest('stay few in a batch, where a binary search would make 32 a pattern', () => {
    const random = seededRandom(3);
    const text = randomText(random, 70_001);
    const folder = writeIndex([text]);
    const patterns = Array.from({ length: 2000 }, (_, at) => text.slice(35 * at, 35 * at + 20));
    const readsEach = (cacheSizes) => {
      const searcher = openSearcher(folder, cacheSizes);
      const isUnique = (pattern) => searcher.count(pattern) === 1;
      return countReads(() => expect(patterns.every(isUnique)).toBe(true)) / patterns.length;
    };
    const onDisk = readsEach({ ...AMPLE, text: 0 });
    expect(onDisk).toBeLessThan(6);
    expect(readsEach(AMPLE)).toBeLessThan(onDisk / 2);
  });

  test('stay logarithmic where every guess is wrong', () => {
    const text = `${'A'.repeat(3000)}${'C'.repeat(3000)}`;
    const searcher = openSearcher(writeIndex([text]), NO_CACHES, { windowRows: 1, leafRows: 1 });
    for (const pattern of ['A'.repeat(30), 'AAAAC', 'C'.repeat(40)]) {
      expect(countReads(() => searcher.count(pattern))).toBeLessThan(2 * 2 * (2 * 13 + 4));
    }
  });

  test('of a long list are made as it is consumed', async () => {
    const index = await open(writeIndex(Array(3000).fill('AAAAAAAAAA')));
    const occurrences = index.locate('A');
    const before = traffic.bytesRead;
    occurrences.next();
    expect(traffic.bytesRead - before).toBeLessThan((30_000 * 13) / 5);
  });
});

describe('errors', () => {
  test.each([
    ['', /cannot be empty/],
    ['A\0', /zero byte/],
    [7, /string or a Uint8Array/],
  ])('the pattern %j is refused', async (pattern, message) => {
    const index = await open(writeIndex(['GATAGA']));
    expect(() => index.count(pattern)).toThrow(message);
    expect(() => index.locate(pattern)).toThrow(message);
  });

  test('a closed index and a budget below the least are refused', async () => {
    const folder = writeIndex(['GATAGA']);
    const index = await open(folder);
    index.count('GA');
    index.close();
    expect(() => index.count('GA')).toThrow(/has been closed/);
    await expect(openIndex(folder, { memory: '1M' })).rejects.toThrow(/at least 128M/);
  });

  fullTest.each([0, 4])('rows that point outside the text are damage (byte %i)', async (field) => {
    const folder = writeIndex(['GATAGA', 'TAGAGA']);
    editFile(folder, 'rows', (bytes) => {
      for (let at = field; at < bytes.length; at += 13) bytes[at] = 99;
    });
    const index = await open(folder);
    expect(() => index.count('GA')).toThrow(DamagedIndexError);
  });

  fullTest('a text without its last terminator is damage', async () => {
    const folder = writeIndex(['AAAA']);
    editFile(folder, 'text', (bytes) => bytes.fill('A'));
    const index = await open(folder);
    expect(() => index.count('AAAAAAAA')).toThrow(/text.bin is damaged/);
  });
});
