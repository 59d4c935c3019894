import fs from 'node:fs';
import { expect, test } from 'vitest';
import { discardJob } from '../../src/index.js';
import { buildBwtTuned } from '../../src/builder/bwt.js';
import { TINY_THRESHOLDS } from '../support/build.js';
import { egsa } from '../support/cli.js';
import { ALL_SYMBOLS, ALPHABETS, fibonacci, repetitiveCollection } from '../support/collections.js';
import { skipDiskSyncs } from '../support/no-sync.js';
import { naiveRows } from '../support/oracle.js';
import { seededRandom } from '../support/random.js';
import { scratchFolder } from '../support/scratch.js';
import { DiskModel } from './disk-model.js';
import { setUp, snapshot } from './support.js';

skipDiskSyncs();

const naiveBwt = (collection, terminator = 0) =>
  Buffer.from(naiveRows(collection).map(({ bwt }) => bwt || terminator));

async function expectBwt(collection, options, tuning) {
  const folder = scratchFolder();
  const input = collection.map((seq) => ({ seq: Buffer.from(seq, 'latin1') }));
  const given = { input, output: `${folder}/bwt`, keepCase: true, memory: '256M', ...options };
  await buildBwtTuned(given, { inProcess: true, ...tuning });
  const where = JSON.stringify({ collection, options, tuning }).slice(0, 2000);
  expect(fs.readFileSync(given.output).equals(naiveBwt(collection)), where).toBe(true);
  expect(fs.readdirSync(folder)).toEqual(['bwt']);
}

test.each(ALPHABETS)('over %s it is exact at any partition size and strategy', async (alphabet) => {
  const random = seededRandom(alphabet.length);
  for (let round = 0; round < 16; round++) {
    const collection = repetitiveCollection(random, alphabet, 200);
    const options = {
      partitionSize: [1 + random(4), 5 + random(40), 50 + random(400), undefined][random(4)],
      prefixLength: random(2) ? undefined : random(20),
      prefixAssembly: Boolean(round & 1),
      lcpComparison: Boolean(round & 2),
      induction: Boolean(round & 4),
    };
    const tuning = {
      sliceCount: 1 + random(6),
      scheme: random(2) ? 'pairs' : 'peaks',
      roundCount: random(3),
      thresholds: round & 8 ? TINY_THRESHOLDS : {},
    };
    await expectBwt(collection, options, tuning);
  }
});

test.each([
  ['empty sequences', ['', '', 'A', '']],
  ['copies of one read', Array(60).fill('GATTACAGATTACA')],
  ['a Fibonacci string', [fibonacci(3000)]],
  ['runs of N', [`AC${'N'.repeat(2000)}GT`, 'N'.repeat(1500)]],
  ['all 255 symbols', [ALL_SYMBOLS, ALL_SYMBOLS.slice(100)]],
])('%s', async (_, collection) => {
  for (const partitionSize of [3, 333]) await expectBwt(collection, { partitionSize }, {});
});

test('it survives a power cut at any moment, and never shows a partial file', async () => {
  const job = setUp({ sequences: ['AACA', 'CAAA'] });
  const output = job.path('out.bwt');
  fs.writeFileSync(output, 'old');
  const options = { ...job.options, output, partitionSize: 5, terminator: '$', force: true };
  const build = () => buildBwtTuned({ ...options, induction: false }, { inProcess: true });
  const expected = naiveBwt(job.sequences, 36).toString();
  const disk = new DiskModel(job.root);
  await disk.record(build);
  let mostResumed = 0;
  for (const step of new Set(disk.changes.map((change) => change.step))) {
    const random = seededRandom(step + 1);
    disk.crash(step, () => random(2));
    expect(['old', expected]).toContain(fs.readFileSync(output, 'utf8'));
    mostResumed = Math.max(mostResumed, (await build()).resumedTasks);
    expect(fs.readFileSync(output, 'utf8')).toBe(expected);
    expect(fs.readdirSync(job.root).sort()).toEqual(['in.fa', 'out.bwt']);
  }
  expect(mostResumed).toBe(6);
});

test('an unfinished job refuses another terminator, and can be discarded', async () => {
  const job = setUp();
  const controller = new AbortController();
  const options = { ...job.options, output: job.path('out.bwt') };
  const onProgress = ({ phase }) => phase === 'phase2' && controller.abort('stopped');
  await expect(
    buildBwtTuned({ ...options, onProgress, signal: controller.signal }, job.tuning),
  ).rejects.toBe('stopped');
  await expect(buildBwtTuned({ ...options, terminator: 1 }, job.tuning)).rejects.toThrow(
    '--terminator was 0 and is now 1',
  );
  await discardJob(options.output);
  expect(fs.readdirSync(job.root)).toEqual(['in.fa']);
});

test('the command writes the file on worker threads, and replaces it only with --force', () => {
  const job = setUp();
  const bwt = (...flags) => egsa(['bwt', 'in.fa', '-o', 'out.bwt', ...flags], { cwd: job.root });
  expect(bwt('--partition-size', '9000', '--terminator', '0x23').stderr).toMatch(
    /^read .*\nbuilt out.bwt: 40,008 rows of 8 sequences/,
  );
  expect(fs.readFileSync(job.path('out.bwt')).equals(naiveBwt(job.sequences, 35))).toBe(true);
  expect(bwt()).toMatchObject({ status: 1, stderr: expect.stringContaining('--force') });
  expect(bwt('--force', '--max-sequences', '1', '--stats', 'stats.json').status).toBe(0);
  expect(fs.readFileSync(job.path('out.bwt')).equals(naiveBwt(job.sequences.slice(0, 1)))).toBe(
    true,
  );
  expect(JSON.parse(fs.readFileSync(job.path('stats.json'))).rows).toBe(5001);
});

test.each([
  [{ terminator: 'A' }, 'is a symbol of the sequences'],
  [{ terminator: 256 }, '--terminator must be'],
  [{ output: '-' }, 'name of a file'],
  [{ name: 'in.fa' }, 'is an input'],
  [{ name: 'folder' }, 'not a plain file'],
])('%j is refused, and changes nothing', async ({ name = 'new/out.bwt', ...changes }, words) => {
  const job = setUp();
  fs.mkdirSync(job.path('folder'));
  const before = snapshot(job.root);
  const options = { ...job.options, output: job.path(name), force: true, ...changes };
  await expect(buildBwtTuned(options, job.tuning)).rejects.toThrow(words);
  expect(snapshot(job.root)).toEqual(before);
});
