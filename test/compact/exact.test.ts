// What a build writes, and what the store makes of it, against the oracle.
import fs from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { Budget } from '../../core/runtime/budget.js';
import { buildTuned } from '../../src/builder/build.js';
import { expandTuned } from '../../src/builder/expand.js';
import { verify } from '../../src/index.js';
import { readAheadSizes } from '../../src/store/compact/read-ahead.js';
import { Store } from '../../src/store/store.js';
import { verifyInShares } from '../../src/verify/verify.js';
import { BLOCK_ROWS } from '../../src/verify/kernel.js';
import {
  ALL_SYMBOLS,
  ALPHABETS,
  allStrings,
  fibonacci,
  mutate,
  repetitiveCollection,
} from '../support/collections.js';
import { skipDiskSyncs } from '../support/no-sync.js';
import { encodeRows, naiveRows } from '../support/oracle.js';
import { randomText, seededRandom } from '../support/random.js';
import { scratchFolder } from '../support/scratch.js';
import { writeIndex } from '../support/stored-index.js';
import { expectCompact } from './support.js';

skipDiskSyncs();

async function buildCompact(collection, phrases, options = {}) {
  const output = scratchFolder();
  const input = collection.map((seq) => ({ seq: Buffer.from(seq, 'latin1') }));
  const common = { keepCase: true, memory: '256M', threads: 2, phraseLength: 4, compact: true };
  await buildTuned({ input, output, ...common, ...options }, { inProcess: true, phrases });
  return output;
}

function opened(folder) {
  const store = new Store(folder);
  onTestFinished(() => store.close());
  return store;
}

function readRows(store, first, count) {
  const bytes = Buffer.alloc(13 * count);
  store.rows.read(first, count, bytes);
  return bytes;
}

function expectRandomReads(random, folder, collection, rows) {
  const [store, bytes] = [opened(folder), encodeRows(rows)];
  const text = Buffer.from(collection.map((one) => `${one}\0`).join(''), 'latin1');
  for (let read = 0, end = 0; read < 60; read++) {
    // Some go on from the last, or step back into it.
    const first = random(2) ? random(rows.length) : Math.max(0, end - random(3));
    end = Math.min(rows.length, first + random(random(4) ? 20 : 3000));
    expect(
      readRows(store, first, end - first).equals(bytes.subarray(13 * first, 13 * end)),
      `rows ${first} to ${end}`,
    ).toBe(true);
    expect(store.text.slice(first, end - first).equals(text.subarray(first, end))).toBe(true);
  }
}

test.each([
  ['AC', 8],
  ['ACG', 5],
])('every string over %s of up to %i symbols', async (alphabet, length) => {
  const strings = allStrings(alphabet, length);
  const rows = naiveRows(strings);
  for (const windowLength of [1, 2, 3]) {
    for (const salt of [0, 1, 2, 3].map((quarter) => quarter * 2 ** 30)) {
      const folder = await buildCompact(strings, {
        windowLength,
        salt,
        spacing: 5,
        rowsPerTask: 700,
      });
      await expectCompact(folder, strings, rows);
    }
  }
});

test.each([1, 2, 3])(
  'repetitive collections are built, read anywhere, verified and expanded (seed %i)',
  async (seed) => {
    const random = seededRandom(seed);
    for (let round = 0; round < 25; round++) {
      const alphabet = [...ALPHABETS, ALL_SYMBOLS][random(ALPHABETS.length + 1)];
      const collection = repetitiveCollection(random, alphabet);
      const rows = naiveRows(collection);
      const rowsPerTask = 1 + Math.floor(rows.length / (1 + random(5)));
      const phrases = {
        windowLength: 1 + random(6),
        salt: random(2 ** 30),
        spacing: 1 + random(40),
        rowsPerTask,
        mergeSlots: 2 ** random(8),
      };
      const folder = await buildCompact(collection, phrases, { phraseLength: 4 + random(8) });
      await expectCompact(folder, collection, rows);
      expectRandomReads(random, folder, collection, rows);
      await verify(folder);

      const output = scratchFolder();
      await expandTuned(
        folder,
        { output },
        {
          inProcess: true,
          phrases: { ...phrases, rowsPerTask: 1 + random(rows.length) + (rows.length >> 3) },
        },
      );
      expect(fs.readFileSync(join(output, 'index.gesa')).equals(encodeRows(rows))).toBe(true);
      await verify(output);
    }
  },
);

const UNIT = randomText(seededRandom(5), 37, 'ACGT');
const GENOME = randomText(seededRandom(6), 700, 'ACGT');

test.each([
  ['only empty sequences', ['', '', '']],
  ['one symbol', ['A']],
  ['a run that is one phrase', [`${GENOME}${'N'.repeat(3000)}${GENOME}`, 'N'.repeat(2999)]],
  [
    'tandem arrays, whose classes have many seams',
    [UNIT.repeat(90), `T${UNIT.repeat(70)}G${UNIT.repeat(9)}`],
  ],
  ['Fibonacci words', [fibonacci(2000), fibonacci(1500)]],
  ['many equal sequences', Array(400).fill(GENOME.slice(0, 30))],
])('%s', async (_, collection) => {
  const rows = naiveRows(collection);
  const cutting = { windowLength: 4, spacing: 16, phraseLength: 6 };
  const built = await buildCompact(
    collection,
    { ...cutting, rowsPerTask: 1000 },
    { phraseLength: 6 },
  );
  for (const folder of [built, writeIndex(collection, { compact: cutting })]) {
    await expectCompact(folder, collection, rows);
    expectRandomReads(seededRandom(1), folder, collection, rows);
    await verify(folder);
  }
});

test.each([0, 5000, 2 ** 22])(
  'a text that outgrows the caches, with %i bytes to spare',
  async (spare) => {
    const random = seededRandom(7);
    // The simple repeats are phrases that stand far from their neighbours in the dictionary.
    const genome = Array.from(
      { length: 1500 },
      () => randomText(random, 400, 'ACGT') + UNIT.slice(0, 1 + random(5)).repeat(random(30)),
    ).join('');
    const collection = [genome, `${'N'.repeat(40_000)}${mutate(random, genome, 300)}`];
    const text = Buffer.from(collection.map((one) => `${one}\0`).join(''));
    const store = opened(await buildCompact(collection, {}, { phraseLength: 20 }));
    store.text.offer(spare);
    expect(store.text.slice(0, text.length).equals(text)).toBe(true);
    for (let read = 0; read < 300; read++) {
      const first = random(text.length);
      const end = Math.min(text.length, first + random([50, 3000, 150_000][read % 3]));
      expect(store.text.slice(first, end - first).equals(text.subarray(first, end))).toBe(true);
    }
  },
);

const COPIES = Array.from({ length: 200 }, (_, seed) =>
  mutate(seededRandom(seed + 1), GENOME, 100),
);

test('threads make the rows ahead of a scan, wherever it goes', async () => {
  const before = { ...readAheadSizes };
  Object.assign(readAheadSizes, { leastReadRows: 50, leastScanRows: 100, mostChunkRows: 300 });
  onTestFinished(() => Object.assign(readAheadSizes, before));
  const bytes = encodeRows(naiveRows(COPIES));
  const store = opened(await buildCompact(COPIES, { spacing: 64 }, { phraseLength: 20 }));
  const budget = new Budget({ memory: '1G', threads: 3 });
  expect(store.shareToScan(budget).heldBytes).toBeGreaterThan(store.share(budget).heldBytes);

  // It ends once the other threads have made half of the rows that were read.
  const { expanded } = store;
  const read = expanded.read.bind(expanded);
  let [ownCount, readCount] = [0, 0];
  expanded.read = (first, count, ...rest) => {
    ownCount += count;
    read(first, count, ...rest);
  };
  const random = seededRandom(1);
  for (let first = 0; readCount < 2 * store.rows.count || ownCount > readCount / 2;) {
    const count = Math.min(random(20) ? 50 + random(900) : 3, store.rows.count - first);
    expect(
      readRows(store, first, count).equals(bytes.subarray(13 * first, 13 * (first + count))),
    ).toBe(true);
    readCount += count;
    first =
      random(100) && first + count < store.rows.count
        ? first + count - random(2)
        : random(store.rows.count);
    await new Promise((resolve) => setTimeout(resolve, 1));
  }
});

test("verify's threads share one copy of the tables", async () => {
  const store = opened(await buildCompact(COPIES, { spacing: 64 }, { phraseLength: 20 }));
  expect(store.rows.count).toBeGreaterThan(2 * BLOCK_ROWS);
  await verifyInShares(store, BLOCK_ROWS);
});
