// Whether a build takes phrases, and of what length. That takes inputs of millions of symbols.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { buildTuned } from '../../src/builder/build.js';
import { planTuned } from '../../src/builder/plan-job.js';
import { estimateBuild, verify } from '../../src/index.js';
import { Forecaster } from '../../src/job/forecaster.js';
import { skipDiskSyncs } from '../support/no-sync.js';
import { seededRandom } from '../support/random.js';
import { scratchFolder } from '../support/scratch.js';
import { cutNaively } from './support.js';

skipDiskSyncs();

function randomBytes(length, symbols) {
  const noise = createHash('shake256', { outputLength: length }).update(symbols).digest();
  return noise.map((byte) => symbols.charCodeAt(byte % symbols.length));
}

/** Copies of a random sequence, each with its own change in every `oneIn` symbols. */
function copiesOf(length, count, oneIn, symbols = 'ACGT') {
  const [random, genome] = [seededRandom(1), randomBytes(length, symbols)];
  return Array.from({ length: count }, () => {
    const seq = Buffer.from(genome);
    for (let left = length / oneIn; left > 0; left--) seq[random(length)] = genome[random(length)];
    return { seq };
  });
}

function setUp(input, changes = {}) {
  const warnings = [];
  const output = join(scratchFolder(), 'index');
  const onWarning = (warning) => warnings.push(warning);
  return {
    warnings,
    options: { input, output, memory: '128M', threads: 2, onWarning, ...changes },
  };
}

const PANGENOME = copiesOf(1_000_000, 24, 5000);

test('the forecast is near the truth for every length, in pieces of any size', () => {
  const texts = copiesOf(150_000, 6, 300).map(({ seq }) => seq.toString());
  texts.push('N'.repeat(100_000), 'N'.repeat(100_001), '');
  const text = Buffer.from(`${texts.join('\0')}\0`);
  const [whole, inPieces] = [text.length, 1013].map((pieceLength) => {
    const forecaster = new Forecaster({ windowLength: 12, phraseLength: 10 });
    for (let at = 0; at < text.length; at += pieceLength) {
      forecaster.add(text.subarray(at, at + pieceLength));
    }
    return forecaster.forecasts();
  });
  expect(inPieces).toEqual(whole);
  for (const forecast of [0, 3, 8, 21, 32].map((step) => whole[step])) {
    const cut = cutNaively(texts, forecast);
    const distinct = [...new Set(cut)];
    const rowCount = distinct.reduce((sum, { length }) => sum + length + 1, 0);
    expect(forecast.occurrenceCount).toBeGreaterThanOrEqual(cut.length);
    expect(forecast.occurrenceCount).toBeLessThan(1.03 * cut.length);
    expect(Math.abs(forecast.dictionaryRows / rowCount - 1)).toBeLessThan(0.06);
    expect(Math.abs(forecast.phraseCount / distinct.length - 1)).toBeLessThan(0.1);
  }
});

describe('by default', () => {
  test('a pangenome is built by phrases, within what the dry run says', async () => {
    const { options } = setUp(PANGENOME);
    const estimate = await estimateBuild(options);
    const stats = await buildTuned(options, {});
    await verify(options.output);
    expect(stats.dictionaryRows).toBeGreaterThan(0);
    expect(stats.dictionaryRows).toBeLessThan(stats.rows / 8);
    expect(estimate.phraseLength).toBe(stats.phraseLength);
    expect(estimate.dictionaryRows / stats.dictionaryRows).toBeGreaterThan(1);
    expect(estimate.dictionaryRows / stats.dictionaryRows).toBeLessThan(1.2);
    expect(estimate.temporaryBytes).toBeGreaterThan(stats.peakTemporaryBytes);
    expect(estimate.diskBytes).toBeGreaterThan(estimate.indexBytes + stats.peakTemporaryBytes);
  });

  test.each([
    ['copies of a protein', true, copiesOf(500_000, 40, 5000, 'ACDEFGHIKLMNPQRSTVWY'), {}],
    ['a pangenome with --no-phrases', false, PANGENOME, { phrases: false }],
    ['new text', false, copiesOf(20_000_000, 1, 1e9), {}],
    ['copies that differ too much', false, copiesOf(1_000_000, 20, 20), {}],
    ['a small input', false, copiesOf(10_000, 50, 1e9), {}],
  ])('%s: phrases are %s', async (_, hasPhrases, input, changes) => {
    const { stages } = await planTuned(setUp(input, changes).options, {});
    expect(stages.at(-1).name === 'expand').toBe(hasPhrases);
  });
});

describe('tables that do not fit', () => {
  test('refuse a length before the text is cut, and name one that does', async () => {
    const phases = new Set();
    const { options } = setUp(PANGENOME, { onProgress: ({ phase }) => phases.add(phase) });
    const error = await planTuned({ ...options, phraseLength: 4 }, {}).catch((reason) => reason);
    expect(error.code).toBe('limit');
    expect([...phases]).toEqual(['ingest']);
    expect(fs.existsSync(options.output)).toBe(false);
    const [, length, memory] = /use --phrase-length (\d+), or --memory (\d+M)$/.exec(error.message);
    for (const changes of [{ phraseLength: Number(length) }, { phraseLength: 4, memory }]) {
      const plan = await planTuned({ ...setUp(PANGENOME).options, ...changes }, {});
      expect(plan.phraseLength).toBe(changes.phraseLength);
    }
  });

  test('refuse it also if the forecast was wrong', async () => {
    const { options } = setUp(PANGENOME, { phraseLength: 4 });
    const planning = planTuned(options, { phrases: { forecastScale: 0.01 } });
    await expect(planning).rejects.toThrow(/tables do not fit in 128/);
  });

  test('make a wrong forecast cut again, in longer phrases', async () => {
    // Its best phrases would be shorter than those whose tables 128M holds.
    const { options } = setUp(copiesOf(1_000_000, 130, 1000), { threads: 1 });
    const phases = [];
    const onProgress = ({ phase, done }) => phase === 'cut' && done === 0 && phases.push(phase);
    const tuning = { phrases: { forecastScale: 0.3 } };
    const { phraseLength } = await planTuned({ ...options, onProgress }, tuning);
    expect(phraseLength).toBeGreaterThanOrEqual(128);
    expect(phases.length).toBeGreaterThan(1);
  });

  test('make a resume with less memory cut again, with a warning', async () => {
    const { options, warnings } = setUp(PANGENOME);
    await planTuned({ ...options, phraseLength: 4, memory: '512M' }, {});
    const stats = await buildTuned(options, {});
    expect(warnings).toEqual([expect.stringContaining('cutting and sorting again')]);
    expect(stats.phraseLength).toBeGreaterThanOrEqual(64);
    await verify(options.output);
  });
});

test('a disk without room for the dictionary is refused before the text is cut', async () => {
  const phases = new Set();
  const { options } = setUp(copiesOf(10_000, 50, 1000), {
    phraseLength: 20,
    onProgress: ({ phase }) => phases.add(phase),
  });
  const statfs = vi.spyOn(fs, 'statfsSync').mockReturnValue({ blocks: 99, bavail: 9, bsize: 512 });
  const error = await buildTuned(options, {}).catch((reason) => reason);
  statfs.mockRestore();
  expect(error.message).toMatch(/has 4.5 KiB free.*free some, and more for the rows/);
  expect(phases.has('phase1')).toBe(false);
  expect(fs.existsSync(options.output)).toBe(false);
});

test('a forecast that wrongly promises a gain ends in a plain build', async () => {
  const { options } = setUp(copiesOf(12_000_000, 1, 1e9));
  const { stages, phraseLength } = await planTuned(options, { phrases: { forecastScale: 0.01 } });
  expect([phraseLength, stages.at(-1).name]).toEqual([undefined, expect.stringMatching(/^induce/)]);
  expect(fs.readdirSync(join(options.output, '.egsa-job'))).not.toContain('dictionary');
});
