import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { SORTER_NAMES } from '../../phase1/sorters/index.js';
import { estimateBuild } from '../../src/index.js';
import { setUp } from '../job/support.js';
import { expectExact } from '../support/build.js';
import { egsa } from '../support/cli.js';
import { ALL_SYMBOLS, ALPHABETS, repetitiveCollection } from '../support/collections.js';
import { skipDiskSyncs } from '../support/no-sync.js';
import { seededRandom } from '../support/random.js';

skipDiskSyncs();

describe.each(SORTER_NAMES)('a build with %s', (sorter) => {
  test('is exact on whole and on split sequences', async () => {
    const random = seededRandom(7);
    for (const alphabet of ALPHABETS) {
      const partitionSize = [7, 90, 10_000][alphabet.length % 3];
      await expectExact(repetitiveCollection(random, alphabet, 200), { sorter, partitionSize });
    }
  });

  test('is exact where a split symbol makes 257 codes', () =>
    expectExact([ALL_SYMBOLS.repeat(2)], { sorter, partitionSize: 300, induction: false }));
});

test("the plan follows the sorter's memory", async () => {
  const input = [{ seq: 'ACGT'.repeat(1 << 20) }];
  const options = { input, memory: '160M', partitionSize: '4M', threads: 1 };
  expect(await estimateBuild({ ...options, sorter: 'splitter' })).toMatchObject({ threads: 1 });
  await expect(estimateBuild({ ...options, sorter: 'icfl' })).rejects.toThrow(/needs --memory/);
});

test('a resumed job keeps its sorter, and says so', async () => {
  const job = setUp();
  await job.stopAfter('sort-1', { sorter: 'splitter' });
  expect((await job.build({ sorter: 'dc3' })).resumedTasks).toBeGreaterThan(0);
  expect(job.warnings).toEqual([expect.stringContaining('keeps the partitions, sorter')]);
  job.expectComplete();
});

test('build and bwt take --sorter, and refuse an unknown one before they write', () => {
  const job = setUp();
  const run = (command, output, sorter) =>
    egsa([command, 'in.fa', '-o', output, '--sorter', sorter], { cwd: job.root });
  for (const command of ['build', 'bwt']) {
    const { status, stderr } = run(command, 'refused', 'constructor');
    expect(stderr).toMatch(/--sorter must be one of sais, two-stage, .*icfl, not "constructor"/);
    expect([status, fs.readdirSync(job.root)]).toEqual([2, ['in.fa']]);
  }
  expect(run('build', 'index', 'icfl').status).toBe(0);
  job.expectComplete();
  expect(run('bwt', 'out.bwt', 'splitter').status).toBe(0);
  const column = job.expected.filter((_, at) => at % 13 === 12);
  expect(fs.readFileSync(job.path('out.bwt')).equals(column)).toBe(true);
});
