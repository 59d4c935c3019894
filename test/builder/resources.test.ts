import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import { join } from 'node:path';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { importSorter } from '../../phase1/sorters/index.js';
import { countSegments } from '../../phase2/workspace/tiles.js';
import { buildTuned } from '../../src/builder/build.js';
import { planTuned } from '../../src/builder/plan-job.js';
import { build, estimateBuild } from '../../src/index.js';
import { Budget, resolveMemory } from '../../core/runtime/budget.js';
import { allocatePlan, createPlan } from '../../src/plan/plan.js';
import { resolveSettings } from '../../src/plan/settings.js';
import { chooseWidths } from '../../src/plan/widths.js';
import { buildRows } from '../support/build.js';
import { encodeRows, naiveRows } from '../support/oracle.js';
import { randomText, seededRandom } from '../support/random.js';
import { imagineSuffixes } from '../support/samples.js';
import { scratchFolder } from '../support/scratch.js';
import { posixTest } from '../support/need.js';

const MIB = 2 ** 20;
const genome = randomText(seededRandom(5), 3000);
const input = [{ seq: genome }, { seq: genome }];

afterEach(() => vi.restoreAllMocks());

/** Plans so many rows of DNA reads, without any. */
async function allocate(rowCount, options, resumedWith = options) {
  const symbolCounts = Array(256).fill(0);
  for (const byte of Buffer.from('ACGT')) symbolCounts[byte] = 0.2475 * rowCount;
  symbolCounts[0] = rowCount / 100;
  const collection = { rowCount, sequenceCount: rowCount / 100, longestSequence: 99, symbolCounts };
  const [sorter, budget] = [await importSorter('sais'), new Budget(options)];
  const sample = (count) => imagineSuffixes(symbolCounts, rowCount, count);
  const plan = createPlan({
    collection,
    widths: chooseWidths(collection),
    settings: resolveSettings(options),
    sorter,
    budget,
    sample,
  });
  const allocation = await allocatePlan(plan, new Budget(resumedWith));
  return { ...allocation, segments: plan.rounds && countSegments(plan.rounds.tiling) };
}

describe('the budget', () => {
  test.each([1e6, 1e8, 5e9, 2e10])(
    'holds the kernels of %d rows beside Node and its threads',
    async (rows) => {
      for (const [memory, threads] of [
        [128, 1],
        [128, 8],
        [256, 2],
        [1024, 16],
        [65536, 64],
      ]) {
        const given = await allocate(rows, { memory: memory * MIB, threads });
        expect(45 + given.threads * (given.threadBytes / MIB + 8)).toBeLessThan(memory);
        expect(given.threadBytes).toBeLessThan(2 ** 32);
      }
    },
  );

  test('cuts the text into as few segments as a thread holds', async () => {
    const segmentsAt = async (memory) => (await allocate(3e8, { memory, threads: 2 })).segments;
    expect([await segmentsAt('1G'), await segmentsAt('256M')]).toEqual([1, 2]);
    expect(await segmentsAt('128M')).toBeGreaterThan(12);
  });

  test('gives up a thread, to go on holding a text that was planned so', async () => {
    const planned = { memory: '256M', threads: 2 };
    const textBytes = (1.5e8 * 3) / 8;
    for (const [memory, threads] of [
      ['256M', 2],
      ['200M', 1],
    ]) {
      const given = await allocate(1.5e8, planned, { ...planned, memory });
      expect(given).toMatchObject({ threads, holdsTile: true });
      expect(given.threadBytes).toBeGreaterThan(textBytes + 4 * MIB);
    }
  });

  test('gives up half of its threads at most, for longer segments', async () => {
    const threadsFor = async (rows) =>
      (await allocate(rows, { memory: '256M', threads: 6 })).threads;
    expect([await threadsFor(1e8), await threadsFor(7e8), await threadsFor(4e9)]).toEqual([
      6, 5, 3,
    ]);
  });

  test('beyond 4G is used, by giving each thread up to that', async () => {
    const { threads, threadBytes, segments } = await allocate(1e11, { memory: '64G', threads: 16 });
    expect(threads * threadBytes).toBeGreaterThan(50 * 1024 * MIB);
    // 37.5 GB of packed text.
    expect(segments).toBe(Math.ceil(37.5e9 / 2 ** 32));
  });

  test('that is too small names an amount that is enough', async () => {
    const options = { memory: '128M', partitionSize: '16M' };
    const { message } = await allocate(1e9, options).catch((error) => error);
    const [, memory] = /needs --memory (\d+M) or more.*smaller --partition-size/.exec(message);
    expect((await allocate(1e9, { ...options, memory })).threads).toBe(1);
  });

  test('refuses more runs than any memory can merge', async () => {
    await expect(allocate(1e9, { partitionSize: 1 })).rejects.toThrow(
      /4 GiB.*larger --partition-size/,
    );
  });

  test("defaults to half of a cgroup's limit", () => {
    vi.spyOn(os, 'totalmem').mockReturnValue(64 * 1024 * MIB);
    vi.spyOn(process, 'constrainedMemory').mockReturnValue(600 * MIB);
    expect(resolveMemory(undefined)).toBe(300 * MIB);
  });
});

describe('widths', () => {
  test('are 4 unless values need more, and with auto the narrowest', () => {
    const collection = { sequenceCount: 2 ** 32 + 1, longestSequence: 256 };
    expect(chooseWidths(collection, undefined)).toEqual({ sequence: 8, offset: 4, lcp: 4 });
    expect(chooseWidths(collection, 'auto')).toEqual({ sequence: 5, offset: 2, lcp: 2 });
    expect(chooseWidths({ sequenceCount: 256, longestSequence: 255 }, 'auto')).toEqual({
      sequence: 1,
      offset: 1,
      lcp: 1,
    });
  });

  test.each([700, undefined])('shape the rows at partition size %s', async (partitionSize) => {
    for (const widths of [
      { sequence: 1, offset: 2, lcp: 2 },
      { sequence: 8, offset: 3, lcp: 7 },
    ]) {
      const { bytes } = await buildRows([genome, genome], { widths, partitionSize });
      expect(bytes.equals(encodeRows(naiveRows([genome, genome]), widths))).toBe(true);
    }
  });

  test('that are too narrow for the input fail, and leave nothing', async () => {
    const output = join(scratchFolder(), 'index');
    const widths = { sequence: 4, offset: 1, lcp: 4 };
    await expect(build({ input, output, widths })).rejects.toThrow(
      /the offset 3000 needs a width of 2/,
    );
    expect(fs.existsSync(output)).toBe(false);
  });
});

describe('the disk', () => {
  test('is checked for room before the long work', async () => {
    const output = join(scratchFolder(), 'index');
    const phases = new Set();
    vi.spyOn(fs, 'statfsSync').mockReturnValue({ blocks: 100, bavail: 10, bsize: 4096 });
    const building = build({ input, output, onProgress: ({ phase }) => phases.add(phase) });
    await expect(building).rejects.toThrow(/has 40.0 KiB free, and the job needs 76.2 KiB/);
    expect(phases.has('phase1')).toBe(false);
    expect(fs.existsSync(output)).toBe(false);
  });

  test('must hold the rows and all temporary files of a job that runs stage by stage', async () => {
    const input = [{ seq: randomText(seededRandom(6), 3_000_000) }];
    const options = {
      input,
      output: join(scratchFolder(), 'index'),
      partitionSize: 500_000,
      widths: { sequence: 8, offset: 8, lcp: 8 },
    };
    // 25 bytes a row and a quarter of 10 fit, and all 35 do not.
    vi.spyOn(fs, 'statfsSync').mockReturnValue({ blocks: 1e6, bavail: 100, bsize: 1e6 });
    await expect(planTuned(options, { roundCount: 8 })).rejects.toThrow(
      /the job needs 100\.\d MiB/,
    );
    expect((await buildTuned(options, { roundCount: 8 })).rows).toBe(3_000_001);
  });

  test('of each --tmp-dir gets runs, which are freed along the way', async () => {
    const folder = scratchFolder();
    const tmpDirs = ['one', 'two'].map((name) => join(folder, name));
    tmpDirs.forEach((path) => fs.mkdirSync(path));
    const countRuns = (path) =>
      fs.readdirSync(path, { recursive: true }).filter((name) => /runs-/.test(name)).length;
    const counts = [];
    const onProgress = ({ phase }) => phase === 'phase2' && counts.push(tmpDirs.map(countRuns));
    const collection = [randomText(seededRandom(6), 40_000)];
    await buildRows(
      collection,
      { tmpDirs, partitionSize: 10_001, onProgress },
      { runsPerTask: 1, sliceCount: 40 },
    );
    expect(counts[0]).toEqual([18, 18]);
    expect(counts.at(-1)[0]).toBeLessThanOrEqual(4);
    expect(tmpDirs.map((path) => fs.readdirSync(path))).toEqual([[], []]);
  });

  test('is foretold by a dry run', async () => {
    const output = scratchFolder();
    const estimate = await estimateBuild({ input, partitionSize: 700 });
    const stats = await build({ input, output, partitionSize: 700 });
    const sizes = fs
      .readdirSync(output)
      .map((name) => (name === 'manifest.json' ? 0 : fs.statSync(join(output, name)).size));
    expect(estimate).toMatchObject({
      rows: 6002,
      partitions: 9,
      indexBytes: sizes.reduce((sum, size) => sum + size),
    });
    expect(stats.peakTemporaryBytes).toBeLessThanOrEqual(estimate.temporaryBytes);
  });

  test('is foretold from the text itself, and within 24 bytes a row for ordinary DNA', async () => {
    const estimateOf = (seq) => estimateBuild({ input: [{ seq }], memory: '256M', threads: 2 });
    const piece = randomText(seededRandom(6), 1_000_000);
    const usual = await estimateOf(piece.repeat(64));
    const withRuns = await estimateOf(piece.repeat(32) + 'A'.repeat(32e6));
    expect(usual.diskBytes / usual.rows).toBeLessThan(24.1);
    expect(withRuns.temporaryBytes).toBeGreaterThan(1.3 * usual.temporaryBytes);
  });
});

posixTest('3,001 runs in 301 files merge under ulimit -n 256', async () => {
  const output = scratchFolder();
  const script = `
    const { buildTuned } = await import(process.argv[1]);
    const options = { input: [{ seq: process.argv[2] }], output: process.argv[3], partitionSize: 1, threads: 4 };
    console.log((await buildTuned(options, { runsPerTask: 10 })).partitions);`;
  const node = [
    process.execPath,
    '--input-type=module',
    '-e',
    script,
    new URL('../../dist/src/builder/build.js', import.meta.url).href,
    genome,
    output,
  ];
  expect(
    execFileSync('sh', ['-c', 'ulimit -n 256 && exec "$@"', 'sh', ...node], { encoding: 'utf8' }),
  ).toContain('3001');
  expect(fs.readFileSync(join(output, 'index.gesa')).equals(encodeRows(naiveRows([genome])))).toBe(
    true,
  );
});
