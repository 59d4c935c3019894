// The tournament of whole suffixes: with the text in memory, without it, and when it gives up.
import { describe, expect, test } from 'vitest';
import { TINY_THRESHOLDS, expectExact, verifiedStats } from '../support/build.js';
import { ALL_SYMBOLS, ALPHABETS, fibonacci, mutate } from '../support/collections.js';
import { repetitiveCollection, risingRuns, thueMorse } from '../support/collections.js';
import { skipDiskSyncs } from '../support/no-sync.js';
import { randomText, seededRandom } from '../support/random.js';

skipDiskSyncs();

const NO_ROUNDS = { ties: 0, requests: 0, rounds: 0 };
const TIRELESS = { spareScans: 1e9, spareCostly: 1e9 };
/** Matches of a few dozen symbols span many blocks, and evict each other. */
const TINY_TABLE = { longMatchBits: 3, longMatchShift: 2 };
const HELD = { textBytes: 2 ** 32 };
const NOT_HELD = { textBytes: 64 };

const random = seededRandom(23);
const genome = randomText(random, 200_000);
const unit = (length) => genome.slice(0, length);
const copies = (count, length, oneIn) =>
  Array.from({ length: count }, () => mutate(random, unit(length), oneIn));

describe.each([
  ['in memory', HELD],
  ['on disk', NOT_HELD],
])('with the text %s', (_, text) => {
  test.each(ALPHABETS)('repetitive collections over %s are exact', async (alphabet) => {
    const random = seededRandom(alphabet.length + text.textBytes);
    let comparedCount = 0;
    for (let round = 0; round < 16; round++) {
      const collection = repetitiveCollection(random, alphabet, round % 2 ? 90 : 900);
      const options = {
        partitionSize: 40 + random([8, 100, 1000][random(3)]),
        prefixLength: [undefined, undefined, 0, 1, 3][random(5)],
        induction: random(3) > 0,
      };
      const small = random(3) ? { ...TINY_THRESHOLDS, ...TINY_TABLE } : {};
      const stats = await expectExact(collection, options, {
        sliceCount: 1 + random(12),
        roundTasks: 1 + random(3),
        roundCount: text === HELD ? 0 : random(3),
        triesSuffixes: true,
        thresholds: { ...small, ...TIRELESS, ...text },
      });
      expect(stats).toMatchObject(NO_ROUNDS);
      comparedCount += stats.textComparisons;
    }
    expect(comparedCount).toBeGreaterThan(100);
  });

  test.each([
    ['one symbol', ['A'.repeat(5000)]],
    ['runs of N', ['N'.repeat(3000), `${'N'.repeat(2000)}A${'N'.repeat(2500)}T`]],
    ['identical genomes', Array(4).fill(unit(1500))],
    ['haplotypes', copies(30, 300, 150)],
    ['reads that end anywhere', Array.from({ length: 200 }, () => unit(1 + random(120)))],
    ['a Fibonacci string', [fibonacci(6000)]],
    ['all 255 symbols', [ALL_SYMBOLS.repeat(9), ALL_SYMBOLS, ALL_SYMBOLS.repeat(2)]],
  ])('%s: exact', async (_, collection) => {
    for (const table of [{}, TINY_TABLE]) {
      const thresholds = { blockShift: 5, ...table, ...TIRELESS, ...text };
      const stats = await expectExact(collection, { partitionSize: 450 }, { thresholds });
      expect(stats).toMatchObject(NO_ROUNDS);
    }
  });
});

test('a thread reads a text that it holds once, for all its groups', async () => {
  const stats = await expectExact(copies(6, 3000, 100), { partitionSize: 2000 }, { roundTasks: 4 });
  expect(stats).toMatchObject({ ...NO_ROUNDS, textReads: 1 });
});

test('neighbours in one run are not compared with the text', async () => {
  // Each partition has ten copies, which end in a symbol of its own. Rounds would ask about nineteen.
  const collection = ['A', 'C'].flatMap((last) => Array(10).fill(unit(499) + last));
  const options = { partitionSize: 5010, induction: false };
  const stats = await expectExact(collection, options);
  expect(stats.partitions).toBe(2);
  expect(stats.textComparisons).toBeGreaterThan(450);
  expect(stats.textComparisons).toBeLessThan(stats.rows / 10);
});

test.each([0, 2])(
  'groups that give up, at any point, go through rounds, of which %d are shared',
  async (roundCount) => {
    const collection = copies(12, 700, 60);
    const requestsWith = async (spareCostly) => {
      const thresholds = { ...TINY_THRESHOLDS, spareCostly };
      const tuning = { roundCount, roundTasks: 4, sliceCount: 9, triesSuffixes: true, thresholds };
      return (await expectExact(collection, { partitionSize: 701 }, tuning)).requests;
    };
    const counts = new Set();
    for (let spareCostly = 1; spareCostly < 500; spareCostly *= 1.5) {
      counts.add(await requestsWith(spareCostly));
    }
    // All groups give up at first, then only some, and at last none.
    expect(counts.size).toBeGreaterThan(2);
    expect([...counts].at(-1)).toBe(0);
  },
);

test('without the text, scattered repeats are left to the rounds after a few reads', async () => {
  const [collection, options] = [copies(4, 200_000, 100), { partitionSize: 100_000 }];
  const thresholds = { textBytes: 1 << 16, blockShift: 8 };
  const tried = await verifiedStats(collection, options, { thresholds });
  const untried = await verifiedStats(collection, options, { thresholds, triesSuffixes: false });
  expect(tried.requests).toBe(untried.requests);
  expect(tried.textComparisons - untried.textComparisons).toBeLessThan(tried.requests / 100);
});

test('with the text, copies of a genome are left to the rounds after a few long scans', async () => {
  const stats = await verifiedStats(copies(4, 200_000, 3000), { partitionSize: 100_000 });
  expect(stats.requests).toBeGreaterThan(100_000);
  expect(stats.textComparisons - stats.requests).toBeLessThan(stats.requests / 100);
});

test.each([
  ['a Fibonacci string', fibonacci],
  ['falling runs', (length) => [...risingRuns(length)].reverse().join('')],
])('%s needs no round, and little of its text', async (_, make) => {
  const thresholds = { textBytes: 1 << 16, blockShift: 10 };
  const stats = await verifiedStats([make(800_000)], { partitionSize: 50_000 }, { thresholds });
  expect(stats).toMatchObject(NO_ROUNDS);
  expect(stats.symbolsCompared / stats.rows).toBeLessThan(40);
});

// Scanning each match in full would take tens of thousands of symbols a row.
test.each([
  ['identical genomes', Array(8).fill(unit(100_000))],
  ['a period of 4,000', [''.padEnd(800_000, unit(4000))]],
  ['a Thue-Morse string', [thueMorse(800_000)]],
])('scanning stays bounded on %s, even if no match is remembered', async (_, collection) => {
  const thresholds = { longMatchBits: 1 };
  const stats = await verifiedStats(collection, { partitionSize: 50_000 }, { thresholds });
  expect(stats.requests).toBeGreaterThan(0);
  expect(stats.symbolsCompared / stats.rows).toBeLessThan(1000);
});
