// What the strategies save, shown by counts and not by the clock.
import { expect, test } from 'vitest';
import { expectExact, verifiedStats } from '../support/build.js';
import { mutate } from '../support/collections.js';
import { skipDiskSyncs } from '../support/no-sync.js';
import { naiveRows } from '../support/oracle.js';
import { randomText, seededRandom } from '../support/random.js';

skipDiskSyncs();

const IN_ROUNDS = { triesSuffixes: false };

const random = seededRandom(11);
const dna = [randomText(random, 6000), randomText(random, 4000)];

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

test('a PRE is no longer than a key holds', async () => {
  const strains = [dna[0], mutate(random, dna[0], 12)];
  const usual = await expectExact(strains, { partitionSize: 3000 }, IN_ROUNDS);
  const long = await expectExact(strains, { partitionSize: 3000, prefixLength: 64 }, IN_ROUNDS);
  const short = await expectExact(strains, { partitionSize: 3000, prefixLength: 10 }, IN_ROUNDS);
  expect(long.requests).toBe(usual.requests);
  expect(usual.requests).toBeLessThan(short.requests * 0.7);
});

test('LCP comparison saves comparing what is known to be equal, and changes nothing else', async () => {
  const strains = [dna[0], mutate(random, dna[0], 12)];
  const off = await expectExact(strains, { partitionSize: 1300, lcpComparison: false }, IN_ROUNDS);
  const on = await expectExact(strains, { partitionSize: 1300 }, IN_ROUNDS);
  expect(on.symbolsCompared).toBeLessThan(off.symbolsCompared / 5);
  const { comparisons, inducedRows, ties, requests, rounds } = on;
  expect(requests).toBeGreaterThan(0);
  expect(off).toMatchObject({ comparisons, inducedRows, ties, requests, rounds });
});

test('one partition skips the merge, and needs no temporary files', async () => {
  expect(await expectExact(dna)).toMatchObject({
    partitions: 1,
    slices: 0,
    comparisons: 0,
    peakTemporaryBytes: 0,
  });
});

test('a run of one symbol that ends at a power of two is read a few times, not once a partition', async () => {
  const stats = await verifiedStats(['A'.repeat(2 ** 21)], { partitionSize: 20_000 });
  expect(stats.bytesRead / stats.rows).toBeLessThan(70);
});
