// Which rows are compared and which induced, and the order that makes that possible.
import { describe, expect, test } from 'vitest';
import { Alphabet } from '../../core/text/alphabet.js';
import { BATCH_ROWS } from '../../core/kernels/constants.js';
import { MAX_START_LENGTH } from '../../core/records/slice.js';
import { breakCycles } from '../../src/plan/cycles.js';
import { countBelow } from '../../src/plan/samples.js';
import { planSlices } from '../../src/plan/slices.js';
import { expectExact, verifiedStats } from '../support/build.js';
import { fibonacci, mutate } from '../support/collections.js';
import { skipDiskSyncs } from '../support/no-sync.js';
import { randomText, seededRandom } from '../support/random.js';
import { imagineSuffixes } from '../support/samples.js';

skipDiskSyncs();

const PROTEIN = 'ACDEFGHIKLMNPQRSTVWY';

/** Plans so many rows of independent symbols, with the shares given. */
function plan(shares, rowCount, { sliceCount = 48, scheme } = {}) {
  const counts = Array(256).fill(0);
  const total = Object.values(shares).reduce((sum, share) => sum + share);
  for (const [symbol, share] of Object.entries(shares)) {
    counts[symbol.charCodeAt(0)] = (0.999 * rowCount * share) / total;
  }
  counts[0] = rowCount / 1000;
  const sample = (count) => imagineSuffixes(counts, rowCount, count);
  const alphabet = new Alphabet(counts);
  const slices = planSlices({ alphabet, rowCount, sliceCount, induction: true, scheme, sample });
  const suffixes = sample(5000);
  const ends = [...slices.slice(1).map(({ start }) => countBelow(suffixes, start)), 5000];
  const sizes = ends.map((end, at) => (end - (ends[at - 1] ?? 0)) / 5000);
  const comparedShare = sizes.reduce((sum, size, at) => sum + (slices[at].sources ? 0 : size), 0);
  return { slices, sizes, comparedShare };
}

const evenly = (symbols) => Object.fromEntries([...symbols].map((symbol) => [symbol, 1]));

test.each([
  ['ACGT', 2e6, 10 / 16],
  ['ACGT', 1e7, 24 / 64],
  ['ACGT', 6e7, 70 / 256],
  ['ACGT', 1e9, 208 / 1024],
  ['AC', 1e9, 108 / 1024],
  [PROTEIN, 2e7, 210 / 400],
  [PROTEIN, 1e9, 2680 / 8000],
])('over %s, %d rows compare close to the least that their scheme can', (symbols, rows, least) => {
  // The least is the share of strings that are the first of their rotations.
  const { comparedShare } = plan(evenly(symbols), rows);
  expect(comparedShare).toBeGreaterThan(least - 0.01);
  expect(comparedShare).toBeLessThan(least + 0.025);
});

test('most cuts between words are dropped', () => {
  expect(plan(evenly('ACGT'), 1e9).slices.length).toBeLessThan(1024 / 3);
});

test('periodic text, which has few words, is induced along long ones', async () => {
  const stats = await expectExact([fibonacci(20000)], { partitionSize: 3000 }, { scheme: 15 });
  expect(stats.rows - stats.inducedRows - stats.chainedRows).toBeLessThan(stats.rows / 6);
});

describe('homopolymers', () => {
  test.each([
    ['a terminator', ['N'.repeat(9000)]],
    ['a larger symbol', [`${'N'.repeat(9000)}T`]],
    ['either', [`A${'N'.repeat(4000)}T${'N'.repeat(5000)}A`, `${'N'.repeat(3000)}T`]],
  ])('that end in %s are cut into as many slices as are wanted', async (_, collection) => {
    const stats = await expectExact(collection, { partitionSize: 1000 }, { sliceCount: 20 });
    expect(stats.slices).toBeGreaterThanOrEqual(20);
  });

  test('are exact wherever they begin, end and are cut', async () => {
    const random = seededRandom(11);
    for (let round = 0; round < 60; round++) {
      const longest = [20, 60, 1500][round % 3];
      const sequence = () => {
        let text = '';
        for (const length = random(2000); text.length < length;)
          text += randomText(random, 1, 'ACN\xff').repeat(1 + random(random(2) ? longest : 3));
        return text;
      };
      const options = { partitionSize: 30 + random(900), induction: round % 4 > 0 };
      const tuning = { sliceCount: 1 + random(60), scheme: ['pairs', 'peaks', 3, 15][random(4)] };
      await expectExact([sequence(), sequence(), `${sequence()}C`], options, tuning);
    }
  });

  test('that outrun many partitions and pieces of the file are cut, and exact', async () => {
    const collection = [`${'N'.repeat(200_000)}T${'N'.repeat(2 ** 17)}A`, 'N'.repeat(98_301)];
    const stats = await verifiedStats(collection, { partitionSize: 50_000 }, { sliceCount: 30 });
    expect(stats.slices).toBeGreaterThanOrEqual(30);
  });
});

test('the slices of a large collection are about equal, and so are its bands', () => {
  const { slices, sizes } = plan({ A: 4, C: 1, G: 1, T: 4 }, 1e10, { sliceCount: 600 });
  expect(Math.max(...sizes)).toBeLessThan(3 / 600);
  const bands = Array(8).fill(0);
  slices.forEach(({ band }, at) => (bands[band] += sizes[at]));
  for (const share of bands) expect(share).toBeCloseTo(1 / 8, 1);
});

test.each(['pairs', 'peaks', 3, 4])('%s: a slice is its symbol before earlier slices', (scheme) => {
  const random = seededRandom(3);
  for (let round = 0; round < 25; round++) {
    const symbols = [...randomText(random, 1 + random(9), 'ABCDEFGHIJ\xff')];
    const shares = Object.fromEntries(symbols.map((symbol) => [symbol, 4 ** random(6)]));
    const { slices } = plan(shares, 1e6, { sliceCount: 1 + random(60), scheme });
    const starts = slices.map(({ start }) => start);
    expect(starts).toEqual([...new Set(starts)].sort());
    expect(Math.max(...starts.map(({ length }) => length))).toBeLessThan(MAX_START_LENGTH);
    const induced = slices.flatMap((slice, at) => (slice.sources ? [{ ...slice, at }] : []));
    for (const { start, sources, turn, band, at } of induced) {
      const next = starts[at + 1]?.[0] === start[0] ? starts[at + 1].slice(1) : undefined;
      expect([starts[sources[0]], starts[sources[1]]]).toEqual([start.slice(1), next]);
      const isEarlier = (source) => source.turn < turn && source.band <= band;
      expect(slices.slice(...sources).every(isEarlier)).toBe(true);
    }
  }
});

describe('breaking cycles', () => {
  const graphOf = (needs, weights) => needs.map((own, at) => ({ needs: own, weight: weights[at] }));

  test('takes nothing from a graph without any', () => {
    expect(breakCycles(graphOf([[], [0], [0, 1]], [1, 1, 1]))).toEqual(new Set());
  });

  test('takes the node that two cycles share, unless it must stay', () => {
    const needs = [[1, 2], [0], [0]];
    expect(breakCycles(graphOf(needs, [1, 1, 1]))).toEqual(new Set([0]));
    expect(breakCycles(graphOf(needs, [Infinity, 1, 1]))).toEqual(new Set([1, 2]));
  });

  test('takes a node that needs itself', () => {
    expect(breakCycles(graphOf([[0, 1], [0]], [9, 1]))).toEqual(new Set([0]));
  });
});

test.each([
  ['peaks', 0.2],
  [4, 0.3],
  [5, 0.37],
])('%s: chained rows are exact, and play no match', async (scheme, leastShare) => {
  const random = seededRandom(5);
  const genome = randomText(random, 5000);
  const collection = [genome, mutate(random, genome, 200), `${genome.slice(0, 99)}RNNNNNNY`, ''];
  const usual = await expectExact(collection, { partitionSize: 1300 });
  const stats = await expectExact(
    collection,
    { partitionSize: 1300 },
    { scheme, sliceCount: 40, triesSuffixes: false },
  );
  expect(usual.chainedRows).toBe(0);
  expect(stats.chainedRows).toBeGreaterThan(leastShare * stats.rows);
  expect(stats.inducedFraction).toBeCloseTo(usual.inducedFraction, 2);
  expect(stats.comparisons).toBe(3 * (stats.rows - stats.inducedRows - stats.chainedRows));
});

test.each([BATCH_ROWS - 1, BATCH_ROWS, BATCH_ROWS + 1, 2 * BATCH_ROWS])(
  'a queue of %d entries hands its least LCP on to the next source',
  async (count) => {
    // C is cut among the rows of CT. The LCP of 1 before those is what the row of TCTT needs.
    const random = seededRandom(count);
    const between = Array.from({ length: 6000 }, () => 'CT' + randomText(random, 4, 'AT'));
    const collection = [...Array(count).fill('TCG'), ...between, 'TCTTTTT'];
    const tuning = { scheme: 'pairs', sliceCount: 16 };
    const stats = await expectExact(collection, { partitionSize: 20_000 }, tuning);
    expect(stats.inducedRows).toBeGreaterThan(count);
  },
);
