// What the strategies and caches save, shown by counts and not by the clock.
import { describe, expect, test } from 'vitest';
import { TINY_THRESHOLDS, buildRows, expectExact } from '../support/build.js';
import { fibonacci, mutate } from '../support/collections.js';
import { skipDiskSyncs } from '../support/no-sync.js';
import { naiveRows } from '../support/oracle.js';
import { randomText, seededRandom } from '../support/random.js';

skipDiskSyncs();

const random = seededRandom(11);
const dna = [randomText(random, 6000), randomText(random, 4000)];
const statsOf = async (collection, options, tuning) =>
  (await buildRows(collection, options, tuning)).stats;

test('induction takes exactly the suffixes whose first symbol is larger than their second', async () => {
  const falling = naiveRows(dna).filter(
    ({ sequence, offset }) => dna[sequence][offset] > (dna[sequence][offset + 1] ?? ''),
  );
  const on = await expectExact(dna, { partitionSize: 1300 });
  const off = await expectExact(dna, { partitionSize: 1300, induction: false });
  expect(on.inducedRows).toBe(falling.length);
  expect(off.inducedRows).toBe(0);
  // Eight runs make three matches a row, and induced rows play none.
  expect(off.comparisons).toBe(3 * off.rows);
  expect(on.comparisons).toBe(3 * (on.rows - falling.length));
});

test('queues spill to disk when they outgrow their buffers', async () => {
  const roomy = await expectExact(dna, { partitionSize: 1300 });
  const tight = await expectExact(dna, { partitionSize: 1300 }, { thresholds: { spillBytes: 8 } });
  expect(roomy.queueSpills).toBe(0);
  expect(tight.queueSpills).toBeGreaterThan(0);
});

test.each([true, false])(
  'prefix assembly saves text reads, with lcpComparison %s',
  async (lcpComparison) => {
    const options = { partitionSize: 1300, lcpComparison };
    const off = await expectExact(dna, { ...options, prefixAssembly: false });
    const short = await expectExact(dna, { ...options, prefixLength: 3 });
    const on = await expectExact(dna, options);
    expect(short.textComparisons).toBeLessThan(off.textComparisons / 2);
    expect(on.textComparisons).toBeLessThan(short.textComparisons / 50);
  },
);

test('a PRE longer than a key still saves text reads', async () => {
  const strains = [dna[0], mutate(random, dna[0], 12)];
  const usual = await expectExact(strains, { partitionSize: 3000 });
  const long = await expectExact(strains, { partitionSize: 3000, prefixLength: 64 });
  expect(long.textComparisons).toBeLessThan(usual.textComparisons / 4);
});

test('LCP comparison saves comparing what is known to be equal', async () => {
  const options = { partitionSize: 1300, prefixAssembly: false };
  const off = await expectExact(dna, { ...options, lcpComparison: false });
  const on = await expectExact(dna, options);
  expect(on.textComparisons).toBeLessThan(off.textComparisons / 2);
  expect(on.symbolsCompared).toBeLessThan(off.symbolsCompared / 5);
});

test('one partition skips the merge, and needs no temporary files', async () => {
  expect(await expectExact(dna)).toMatchObject({
    partitions: 1,
    slices: 0,
    comparisons: 0,
    peakTemporaryBytes: 0,
  });
});

describe('repeats of 200,000 symbols', () => {
  const genome = randomText(random, 200_000);
  const cases = {
    'identical genomes': [genome, genome],
    'near-identical genomes': [genome, mutate(random, genome, 20_000)],
    'runs of N': [`${'N'.repeat(200_000)}T${'N'.repeat(200_000)}A`],
    'a tandem array': [''.padEnd(400_000, genome.slice(0, 171))],
    'a Fibonacci string': [fibonacci(400_000)],
    'copies of one read': Array(4000).fill(genome.slice(0, 100)),
  };

  // Without the match cache the first would compare 60,000 symbols a row.
  test.each(Object.keys(cases))(
    '%s: the merge is linear, in at most 10 bytes of disk a symbol',
    async (name) => {
      for (const textOnDisk of [false, true]) {
        const stats = await statsOf(
          cases[name],
          { partitionSize: 50_000 },
          { textOnDisk, prefixBits: textOnDisk ? 56 : 32 },
        );
        expect(stats.symbolsCompared / stats.rows).toBeLessThan(1000);
        expect(stats.peakTemporaryBytes / stats.rows).toBeLessThanOrEqual(10);
      }
    },
  );
});

test('sweeps cut the reads of a text on disk', async () => {
  const genome = randomText(random, 100_000);
  const strains = [genome, mutate(random, genome, 40), mutate(random, genome, 40)];
  const readsWith = async (sweepBytes) => {
    const thresholds = {
      ...TINY_THRESHOLDS,
      blockShift: 11,
      chunkShift: 12,
      matchShift: 9,
      sweepBytes,
    };
    return (await statsOf(strains, { partitionSize: 50_000 }, { textOnDisk: true, thresholds }))
      .textReads;
  };
  expect((await statsOf(strains, { partitionSize: 50_000 })).textReads).toBe(0);
  expect(await readsWith(1 << 20)).toBeLessThan((await readsWith(0)) / 10);
});

test('a long match in a text on disk is read about once', async () => {
  const genome = randomText(random, 300_000);
  const strains = [genome, mutate(random, genome, 10_000)];
  const stats = await statsOf(
    strains,
    { partitionSize: 100_000 },
    { textOnDisk: true, thresholds: { blockCacheBytes: 0, sweepBytes: 0 } },
  );
  expect(stats.textComparisons).toBeGreaterThan(150_000);
  expect(stats.textReads).toBeLessThan(stats.textComparisons / 4);
});

test('a slice whose cluster is too large to wait starts again, and is exact', async () => {
  const unit = randomText(random, 40);
  const collection = Array.from({ length: 1500 }, () => unit.slice(0, 25) + randomText(random, 6));
  await expectExact(collection, { partitionSize: 3000 }, { thresholds: { waitingRows: 1024 } });
});

test('a run of one symbol that ends at a power of two is read a few times, not once a symbol', async () => {
  const stats = await statsOf(['A'.repeat(2 ** 17)], { partitionSize: 30_000 });
  expect(stats.bytesRead / stats.rows).toBeLessThan(50);
});
