// The rounds that settle ties: tiny inputs on the paths of huge ones, and bounds on their work.
import { describe, expect, test } from 'vitest';
import { planTuned } from '../../src/builder/plan-job.js';
import { estimateBuild } from '../../src/index.js';
import * as build from '../support/build.js';
import { fibonacci, mutate, risingRuns, thueMorse } from '../support/collections.js';
import { skipDiskSyncs } from '../support/no-sync.js';
import { randomText, seededRandom } from '../support/random.js';
import { scratchFolder } from '../support/scratch.js';

skipDiskSyncs();

// Left to themselves, inputs this small would not reach the rounds: suffixes.test.ts has that way.
const inRounds = (run) => (collection, options, tuning) =>
  run(collection, options, { triesSuffixes: false, ...tuning });
const [expectExact, verifiedStats] = [build.expectExact, build.verifiedStats].map(inRounds);
const { TINY_THRESHOLDS } = build;

const random = seededRandom(17);
const genome = randomText(random, 400_000);
const unit = (length, from = 0) => genome.slice(from, from + length);
const copies = (count, length, oneIn) =>
  Array.from({ length: count }, () => mutate(random, unit(length), oneIn));

test('random text leaves no tie, and its text is never read', async () => {
  const stats = await expectExact([unit(9000)], { partitionSize: 1000 });
  expect(stats).toMatchObject({ ties: 0, requests: 0, rounds: 0, textReads: 0 });
});

test('a repeat within one run needs no request', async () => {
  const collection = [unit(500), unit(500), unit(1001, 500)];
  expect((await expectExact(collection, { partitionSize: 1002 })).requests).toBe(0);
});

test('identical genomes take one round, and one request for each further copy', async () => {
  const options = { partitionSize: 2001, induction: false };
  const stats = await expectExact(Array(5).fill(unit(2000)), options);
  expect(stats).toMatchObject({
    rounds: 1,
    requests: 4 * stats.ties,
    textComparisons: stats.requests,
  });
  // The suffixes that end within their PRE are no ties.
  expect(stats.ties).toBeGreaterThan(1970);
  expect(stats.matchCacheHits).toBeGreaterThan(0.95 * stats.requests);
});

test('groups do their own rounds if they hold the text, or are few and it is short', async () => {
  const input = copies(4, 3000, 150).map((seq) => ({ seq }));
  const stagesWith = async (tuning) => {
    const options = { input, output: scratchFolder(), partitionSize: 3001, induction: false };
    return (await planTuned(options, tuning)).stages.map(({ name }) => name);
  };
  const shared = ['sort', 'compare', 'answer-1', 'split-1', 'settle', 'place'];
  const own = ['sort', 'compare', 'place'];
  const inRounds = { sliceCount: 12, triesSuffixes: false };
  expect(await stagesWith({ sliceCount: 12, roundTasks: 9 })).toEqual(own);
  expect(await stagesWith({ sliceCount: 30, roundTasks: 17 })).toEqual(shared);
  expect(await stagesWith({ ...inRounds, roundTasks: 8 })).toEqual(own);
  expect(await stagesWith({ ...inRounds, roundTasks: 9 })).toEqual(shared);
  expect(await stagesWith({ thresholds: TINY_THRESHOLDS })).toEqual(shared);
});

describe('haplotypes', () => {
  const collection = copies(30, 300, 150);

  test.each([0, 1, 3, 14])(
    'are exact with %d shared rounds, and do the same work',
    async (roundCount) => {
      const tuning = { roundTasks: 3, thresholds: TINY_THRESHOLDS };
      const usual = await expectExact(collection, { partitionSize: 700 });
      const stats = await expectExact(
        collection,
        { partitionSize: 700 },
        { ...tuning, roundCount },
      );
      expect(stats.rounds).toBeGreaterThan(4);
      expect(stats).toMatchObject({
        rounds: usual.rounds,
        requests: usual.requests,
        ties: usual.ties,
      });
    },
  );

  // 9,030 symbols of three bits. With few tiles, those outgrow the memory for them.
  test.each([
    [1024, 1000],
    [256, 1000],
    [64, 20],
    [0, 1],
  ])('are exact with %d bytes for the text and up to %d tiles', async (textBytes, tileCount) => {
    const thresholds = { ...TINY_THRESHOLDS, textBytes, tileCount };
    const stats = await expectExact(collection, { partitionSize: 700 }, { thresholds });
    expect(stats.textReads).toBeGreaterThan(100);
  });
});

test.each([
  ['copies of one read', Array(400).fill(unit(60))],
  ['reads that end anywhere', Array.from({ length: 400 }, () => unit(45 + random(20)))],
  ['runs of N', ['N'.repeat(3000), `${'N'.repeat(2000)}A${'N'.repeat(2500)}T`]],
  ['a Thue-Morse string', [thueMorse(6000)]],
])('%s: ties larger than memory are spilled, and exact', async (_, collection) => {
  const options = { partitionSize: 450 };
  const roomy = await expectExact(collection, options);
  const tight = await expectExact(collection, options, { thresholds: { tieCapacity: 8 } });
  expect(tight.bytesWritten - roomy.bytesWritten).toBeGreaterThan(roomy.requests / 2);
});

test('1,025 runs, which fill their tree least, fit the least budget without LCP comparison', async () => {
  const options = { partitionSize: 20, lcpComparison: false, memory: '128M' };
  const stats = await expectExact([unit(1025 * 20 - 1)], options, { sliceCount: 1 });
  expect(stats.partitions).toBe(1025);
});

test('periodic text is exact wherever a match first looks for a period', async () => {
  for (let round = 0; round < 40; round++) {
    // Arrays of arrays, a few of them damaged, that break off anywhere.
    let text = randomText(random, 1 + random(3), 'AC');
    while (text.length < 900)
      text = text.repeat(2 + random(7)) + randomText(random, random(3), 'ACG');
    const piece = () => mutate(random, text.slice(random(99), 100 + random(1400)), 700);
    const thresholds = { ...TINY_THRESHOLDS, periodicLength: 1 + random(9), textBytes: 2048 };
    await expectExact(
      [piece(), piece(), piece()],
      { partitionSize: 50 + random(500) },
      { thresholds },
    );
  }
});

describe('the work for a row', () => {
  const array = (period) => (length) => [''.padEnd(length, period)];
  // With the most requests and the most symbols scanned.
  const cases = {
    'identical genomes': [(length) => Array(8).fill(unit(length / 8)), 1, 20],
    'near-identical genomes': [(length) => copies(8, length / 8, 5000), 1.5, 50],
    'copies of one read': [(length) => Array(length / 100).fill(unit(99)), 1, 30],
    'one symbol': [array('A'), 1, 150],
    'runs of N': [array(`${'N'.repeat(20_000)}${unit(5000)}`), 6, 200],
    'a period of 6': [array('TTAGGG'), 1, 150],
    'a period of 171': [array(unit(171)), 2, 150],
    'a period of 4,000': [array(unit(4000)), 4, 150],
    'arrays of arrays': [array(unit(171).repeat(12) + unit(50, 171)), 4, 700],
    'rising runs': [(length) => [risingRuns(length)], 6, 200],
    'falling runs': [(length) => [[...risingRuns(length)].reverse().join('')], 6, 200],
    'a Fibonacci string': [(length) => [fibonacci(length)], 5, 700],
    'a Thue-Morse string': [(length) => [thueMorse(length)], 5, 700],
  };

  // Scanning each match in full would take tens of thousands of symbols a row, and grow with the input.
  test.each(Object.keys(cases))('stays bounded on %s', async (name) => {
    const [make, mostRequests, mostSymbols] = cases[name];
    for (const length of [100_000, 800_000]) {
      const [collection, options] = [make(length), { partitionSize: length / 16 }];
      const thresholds = {
        textBytes: 1 << 16,
        blockShift: 10,
        tieCapacity: 1 << 14,
        requestCapacity: 1 << 14,
      };
      const stats = await verifiedStats(collection, options, { thresholds });
      expect(stats.requests / stats.rows).toBeLessThanOrEqual(mostRequests);
      expect(stats.symbolsCompared / stats.rows).toBeLessThan(mostSymbols);

      const input = collection.map((seq) => ({ seq }));
      const estimate = await estimateBuild({ ...options, input, memory: '256M', threads: 2 });
      expect(stats.peakTemporaryBytes).toBeLessThanOrEqual(estimate.temporaryBytes);
    }
  });
});

test('progress moves through the rounds, never back, and ends with no time left', async () => {
  const reports = [];
  const onProgress = (progress) => progress.phase === 'phase2' && reports.push(progress);
  const { rows, slices } = await expectExact(
    copies(30, 300, 150),
    { partitionSize: 700, onProgress },
    { roundCount: 5 },
  );
  const counts = reports.map(({ done }) => done);
  expect(counts).toEqual(counts.toSorted((left, right) => left - right));
  // The last task before the slices ends the rounds, which are most of the work here.
  expect(counts.at(-slices - 1) / rows).toBeGreaterThan(0.5);
  expect(new Set(counts.slice(0, -slices)).size).toBeGreaterThan(5);
  expect(reports.at(-1)).toMatchObject({ done: rows, total: rows, secondsLeft: 0 });
});
