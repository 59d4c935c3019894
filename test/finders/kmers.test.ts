// Masks, mappability and the text order against brute force, at thresholds that reach many buckets.
import fs from 'node:fs';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { system } from '../../core/files/files.js';
import { planOrder } from '../../src/text-order/passes.js';
import {
  DamagedIndexError,
  build,
  findMappability,
  findMasked,
  inTextOrder,
  mappabilityAsBedGraph,
  mask,
} from '../../src/index.js';
import { repetitiveCollection } from '../support/collections.js';
import { naiveRows } from '../support/oracle.js';
import { randomText, seededRandom } from '../support/random.js';
import { scratchFolder } from '../support/scratch.js';
import { editFile, writeIndex, fullTest } from '../support/stored-index.js';
import { naiveCover, naiveMappability, regionsOf } from './kmer-oracle.js';
import {
  collect,
  opened,
  randomCollection,
  randomOrderTuning,
  storeIndex,
  textOf,
} from './support.js';
import {
  bedGraphTuned,
  findMappabilityTuned,
  findMaskedTuned,
  inTextOrderTuned,
  maskTuned,
} from './tuned.js';

const MEMORY = { memory: '128M' };

async function randomCase(seed) {
  const random = seededRandom(seed * 7919);
  const collection = randomCollection(random, { mostSequences: 8 });
  if (random(2)) collection.splice(random(collection.length + 1), 0, '');
  const [bothStrands, matchWildcards] = [random(2) === 0, random(4) === 0];
  const width = () => 1 + random(8);
  const widths = { sequence: width(), offset: width(), lcp: width() };
  return {
    random,
    collection,
    index: await opened(storeIndex(collection, { bothStrands, widths })),
    options: { ...MEMORY, alphabet: 'dna', matchWildcards },
    rules: { bothStrands, wildcards: matchWildcards ? '' : 'NRY' },
    nameOf: (sequence) => `s${bothStrands ? sequence / 2 : sequence}`,
  };
}

const SEEDS = [0, 1, 2, 3].map((part) => Array.from({ length: 40 }, (_, at) => 40 * part + at));

const CHANGES = { soft: (symbol) => symbol.toLowerCase(), hard: () => 'N', drop: () => '' };

describe.each(SEEDS.map((seeds) => [seeds[0], seeds]))('random collections from %i', (_, seeds) => {
  test('mappability equals brute force', async () => {
    for (const seed of seeds) {
      const { random, collection, index, options, rules, nameOf } = await randomCase(seed);
      const asked = { ...options, k: 1 + random(random(2) ? 4 : 14), counts: true };
      const runs = naiveMappability(collection, asked.k, rules);
      const found = findMappabilityTuned(index, asked, randomOrderTuning(random));
      expect(await collect(found), `seed ${seed}`).toEqual(runs);
      const lines = runs.map((r) => `${nameOf(r.sequence)}\t${r.start}\t${r.end}\t${r.count}\n`);
      const chunks = bedGraphTuned(index, asked, randomOrderTuning(random));
      expect(await textOf(chunks), `seed ${seed}`).toBe(lines.join(''));
    }
  });

  test('a mask equals brute force, in every format', async () => {
    for (const seed of seeds) {
      const { random, collection, index, options, rules, nameOf } = await randomCase(seed);
      const asked = {
        ...options,
        minLength: 1 + random(random(2) ? 5 : 14),
        minCount: random(2) ? undefined : 1 + random(6),
        keepFirst: random(3) > 0,
      };
      const cover = naiveCover(collection, asked, rules);
      const regions = regionsOf(cover, rules);
      const found = findMaskedTuned(index, asked, randomOrderTuning(random));
      expect(await collect(found), `seed ${seed}`).toEqual(regions);

      const print = (more) =>
        textOf(maskTuned(index, { ...asked, ...more }, randomOrderTuning(random)));
      const lines = regions.map((r) => `${nameOf(r.sequence)}\t${r.start}\t${r.end}\n`);
      expect(await print({}), `seed ${seed}`).toBe(lines.join(''));
      const [outputFormat, change] = Object.entries(CHANGES)[seed % 3];
      const lineWidth = random(2) * random(9);
      const records = collection.map((text, input) => {
        const symbols = text.replace(/./g, (one, at) => (cover[input][at] ? change(one) : one));
        const wrap = new RegExp(`.{${lineWidth}}(?=.)`, 'g');
        return `>s${input}\n${lineWidth ? symbols.replace(wrap, '$&\n') : symbols}\n`;
      });
      expect(await print({ outputFormat, lineWidth }), `seed ${seed}`).toBe(records.join(''));
    }
  });

  test('the text order inverts the suffix array', async () => {
    for (const seed of seeds) {
      const { random, index } = await randomCase(seed);
      const texts = Array.from({ length: index.info.sequences }, (_, at) => `${index.text(at)}`);
      const valueOf = (row) => (row % 3 === 0 ? 7 : 2 ** 32 - 1 - row * 1_000_003);
      const expected = texts.map(() => []);
      naiveRows(texts).forEach((row, at) => (expected[row.sequence][row.offset] = valueOf(at)));
      const valuesOf = ({ firstRow, lcp }) => lcp.map((_, at) => valueOf(firstRow + at));
      const options = { ...MEMORY, usualValue: random(2) * 7 };
      const found = texts.map(() => []);
      const batches = inTextOrderTuned(index, valuesOf, options, randomOrderTuning(random));
      for (const { sequence, start, values } of await collect(batches)) {
        expect([start, found[sequence + 1]?.length ?? 0]).toEqual([found[sequence].length, 0]);
        found[sequence].push(...values);
      }
      expect(found, `seed ${seed}`).toEqual(expected);
    }
  });
});

async function built(texts, options = {}) {
  const output = scratchFolder();
  const input = texts.map((seq, at) => ({ id: `s${at}`, seq }));
  await build({ input, output, ...options });
  return opened(output);
}

test('the real thresholds hold on several windows, long intervals and a long k', async () => {
  const random = seededRandom(5);
  const unique = randomText(random, 100_000);
  const collection = [
    `${'A'.repeat(20_000)}${unique}${'N'.repeat(10_000)}`,
    ...repetitiveCollection(random, 'ACGT', 6000),
    unique.slice(30_000, 70_000),
  ];
  const index = await built(collection, { bothStrands: true });
  expect(index.info.rows).toBeGreaterThan(2 ** 18);
  const rules = { bothStrands: true, wildcards: 'N' };
  const lines = naiveMappability(collection, 9, rules).map(
    ({ sequence, start, end, count }) => `s${sequence / 2}\t${start}\t${end}\t${count}\n`,
  );
  const chunks = await collect(mappabilityAsBedGraph(index, { k: 9, counts: true }));
  expect(chunks.length).toBeGreaterThan(5);
  expect(chunks.join('') === lines.join('')).toBe(true);
  const asked = { minLength: 12, keepFirst: true };
  const regions = regionsOf(naiveCover(collection, asked, rules), rules);
  expect(JSON.stringify(await collect(findMasked(index, asked)))).toBe(JSON.stringify(regions));
  expect(await collect(findMasked(index, { minLength: 40_000 }))).toEqual([
    { sequence: 0, start: 50_000, end: 90_000 },
    { sequence: 2 * collection.length - 2, start: 0, end: 40_000 },
  ]);
}, 60_000);

test('1 over a count is printed as printf("%g", 1.0f / count) does', async () => {
  const printed = {
    1: '1',
    2: '0.5',
    3: '0.333333',
    10: '0.1',
    11: '0.0909091',
    100: '0.01',
    512: '0.00195312',
    1024: '0.000976562',
    10_000: '0.0001',
    10_001: '9.999e-05',
    65_536: '1.52588e-05',
    100_000: '1e-05',
  };
  const texts = Object.keys(printed).map((count, at) => 'ABCDEFGHIJKL'[at].repeat(count));
  const lines = await textOf(
    mappabilityAsBedGraph(await built(texts), { k: 1, alphabet: 'protein' }),
  );
  expect(lines.match(/\S+$/gm)).toEqual(Object.values(printed));
});

describe('text', () => {
  const bytesOf = (text) => Buffer.from(text).toString('latin1');
  const print = async (lines, options) =>
    Buffer.concat(await collect(mask(await opened(writeIndex(lines)), options)));

  test('a character is masked whole or not at all', async () => {
    // These share first and last bytes.
    const characters = [...'aé©ê€₭Ⴌ😀😁🨀'];
    for (let seed = 0; seed < 60; seed++) {
      const random = seededRandom(seed * 7919);
      const lines = Array.from({ length: 4 }, () => randomText(random, random(12), characters));
      const asked = { ...MEMORY, minLength: 1 + random(9), keepFirst: random(2) === 0 };
      const cover = naiveCover(lines.map(bytesOf), asked);
      const expected = (change) =>
        lines.map((line, input) => {
          const masked = line.replace(/./gu, (character) => {
            const bytes = cover[input].splice(0, Buffer.byteLength(character));
            return bytes.every(Boolean) ? change(bytes) : character;
          });
          return `${masked}\n`;
        });
      const outputFormat = seed % 2 ? 'drop' : 'hard';
      const change = (bytes) => (seed % 2 ? '' : 'N'.repeat(bytes.length));
      const output = await print(lines.map(bytesOf), { ...asked, outputFormat });
      expect(`${output}`, `seed ${seed}`).toBe(expected(change).join(''));
    }
  });

  test('BED has the same whole characters, at offsets in bytes', async () => {
    expect(`${await print(['é-ab-é', '©-ab-ê'].map(bytesOf), { minLength: 4 })}`).toBe(
      's0\t2\t6\ns1\t2\t6\n',
    );
  });

  test('bytes that are not UTF-8 are characters of their own', async () => {
    const output = await print(['x\xa9abc\xe9\xa9y', 'z\xa9abc\xe9w'], {
      minLength: 5,
      outputFormat: 'drop',
    });
    expect(output.toString('latin1')).toBe('x\xa9y\nzw\n');
  });
});

test('a protein is masked with X, which is also its wildcard', async () => {
  const index = await opened(storeIndex(['MKVLEXQW', 'PKVLEXQW']));
  expect(await textOf(mask(index, { minLength: 3, outputFormat: 'hard' }))).toBe(
    '>s0\nMXXXXXQW\n>s1\nPXXXXXQW\n',
  );
});

describe('scratch files and control', () => {
  const COLLECTION = ['GATTACAGATTACA', 'TTACAGG'];
  const TUNING = { bufferRows: 4, windowShift: 2, chunkBytes: 1, readBytes: 9, pieceValues: 2 };

  function spyOn(object, name) {
    const spy = vi.spyOn(object, name);
    onTestFinished(() => spy.mockRestore());
    return spy;
  }

  test('they have no names, and are closed when the reader leaves', async () => {
    const [index, tmpDir] = [await opened(storeIndex(COLLECTION)), scratchFolder()];
    const [open, close] = [spyOn(system, 'open'), spyOn(system, 'close')];
    const runs = findMappabilityTuned(index, { k: 3, tmpDir }, TUNING);
    await runs.next();
    expect(open.mock.calls.filter(([path]) => path.startsWith(tmpDir))).not.toEqual([]);
    expect(fs.readdirSync(tmpDir)).toEqual([]);
    await runs.return();
    expect(close.mock.calls.length).toBe(open.mock.calls.length);
  });

  test('a full disk names the folder and the remedy', async () => {
    const [index, tmpDir] = [await opened(storeIndex(COLLECTION)), scratchFolder()];
    const [open, close] = [spyOn(system, 'open'), spyOn(system, 'close')];
    spyOn(system, 'write').mockImplementation(() => {
      throw Object.assign(new Error(), { code: 'ENOSPC' });
    });
    await expect(collect(findMappability(index, { k: 3, tmpDir }))).rejects.toThrow(
      `no room for temporary files in ${tmpDir}: give --tmp-dir`,
    );
    expect(close.mock.calls.length).toBe(open.mock.calls.length);
  });

  test('the rows that have the usual value take no disk', async () => {
    const genome = randomText(seededRandom(1), 3000);
    const index = await built([genome, genome, genome]);
    const write = spyOn(system, 'write');
    expect(await collect(findMappability(index, { k: 12 }))).toHaveLength(3);
    expect(write.mock.calls.reduce((sum, call) => sum + call[3], 0)).toBeLessThan(300);
  });

  test.each(['scan', 'write'])('an abort is heard in the phase %s', async (phase) => {
    const index = await opened(storeIndex(COLLECTION));
    let now = 0;
    spyOn(Date, 'now').mockImplementation(() => (now += 1000));
    const controller = new AbortController();
    const seen = [];
    const onProgress = (progress) => {
      seen.push(progress);
      if (progress.phase === phase) controller.abort(new Error('enough'));
    };
    const options = { minLength: 3, signal: controller.signal, onProgress };
    await expect(collect(findMaskedTuned(index, options, TUNING))).rejects.toThrow('enough');
    expect(seen.filter((progress) => progress.phase === phase)).toHaveLength(1);
    expect(seen.at(-1).done).toBeLessThan(seen.at(-1).total);
  });

  test('progress counts every pass, and ends complete', async () => {
    const index = await opened(storeIndex(COLLECTION));
    let now = 0;
    spyOn(Date, 'now').mockImplementation(() => (now += 1000));
    const seen = [];
    const options = { k: 3, onProgress: (progress) => seen.push(progress) };
    await collect(findMappabilityTuned(index, options, { passSequences: 1 }));
    expect(seen.findLast(({ phase }) => phase === 'scan')).toMatchObject({ done: 46, total: 46 });
    expect(seen.at(-1)).toEqual({
      phase: 'write',
      done: 23,
      total: 23,
      unit: 'rows',
      secondsLeft: 0,
    });
  });
});

describe('the plan at the least memory', () => {
  /** All sequences are as long, but the manifest does not show it. */
  function plan(sequenceCount, length, bothStrands = false) {
    const rowCount = sequenceCount * (length + 1);
    const sequences = {
      count: sequenceCount,
      strands: bothStrands ? 2 : 1,
      stride: 0,
      at: (position) => Math.floor(position / (length + 1)),
      start: (sequence) => sequence * (length + 1),
    };
    return planOrder({ rows: { count: rowCount }, sequences }, 27 * 2 ** 20, {});
  }

  test.each([
    [100, 80e6, false, 1],
    [3e6, 100, false, 1],
    [1e8, 100, true, 40],
    [6, 2 ** 32 - 2, true, 3],
    [8000, 1.2e8, false, 115],
  ])('%i sequences of %i symbols', (sequenceCount, length, bothStrands, passCount) => {
    const { passes, byteCount, entryBytes } = plan(sequenceCount, length, bothStrands);
    expect(passes).toHaveLength(passCount);
    expect(byteCount).toBeLessThanOrEqual(24 * 2 ** 20);
    expect(passes.at(-1).end).toBe(sequenceCount * (length + 1));
    for (const { bucketCount, chunkBytes, windowShift, sequenceCount } of passes) {
      expect(chunkBytes).toBeGreaterThan(6000);
      expect(bucketCount * chunkBytes + sequenceCount * entryBytes).toBeLessThanOrEqual(byteCount);
      expect(4 * 2 ** windowShift).toBeLessThanOrEqual(byteCount);
    }
  });
});

describe('what does not suit the question', () => {
  async function warningsOf(find, folder, options) {
    const warnings = [];
    await collect(find(await opened(folder), { ...options, onWarning: (w) => warnings.push(w) }));
    return warnings;
  }

  test('gets a warning', async () => {
    const [one, both] = [false, true].map((bothStrands) =>
      storeIndex(['GATTACA'], { bothStrands }),
    );
    expect(await warningsOf(findMappability, both, { k: 7 })).toEqual([]);
    expect(await warningsOf(findMappability, one, { k: 7 })).toEqual([
      expect.stringContaining('build with --both-strands'),
    ]);
    expect(await warningsOf(findMasked, one, { minLength: 2 ** 40 })).toEqual([
      'no sequence has 1099511627776 symbols: the longest has 7 symbols',
    ]);
    const mixed = storeIndex(['GATTacaGATT'], { names: ['track1'] });
    expect(await warningsOf(mask, mixed, { minLength: 3, outputFormat: 'soft' })).toEqual([
      expect.stringContaining('a and A'),
      expect.stringContaining('lower case already'),
    ]);
    expect(await warningsOf(mask, mixed, { minLength: 3 })).toEqual([
      expect.stringContaining('a and A'),
      expect.stringContaining('will skip those of track1'),
    ]);
  });

  test('or is refused', async () => {
    const index = await opened(storeIndex(['GATTACA']));
    const refusals = [
      [findMasked(index, {}), 'minLength must be a whole number'],
      [findMasked(index, { minLength: 2, minCount: 0 }), 'minCount must be a whole number'],
      [mask(index, { minLength: 2, outputFormat: 'fasta' }), 'outputFormat must be bed or'],
      [mask(index, { minLength: 2, lineWidth: 60 }), '--line-width wraps FASTA'],
      [findMappability(index, { k: 1.5 }), 'k must be a whole number'],
      [findMappability(index, { k: 2, tmpDir: `${index.folder}/no` }), 'give --tmp-dir'],
      [inTextOrder(index, () => [1]), 'an array of 8 values'],
      [inTextOrder(index, ({ lcp }) => lcp.fill(-1, 2)), 'the value of row 2 must be'],
      [inTextOrder(index, ({ lcp }) => lcp, { usualValue: 2 ** 32 }), 'usualValue must be'],
      [
        findMasked(await built(['ACGU', 'ACGT'], { bothStrands: true }), { minLength: 2 }),
        'T and U',
      ],
      [
        mask(await opened(writeIndex(['AA'], { names: ['n'.repeat(70_000)] })), { minLength: 1 }),
        'too long for BED',
      ],
    ];
    for (const [results, message] of refusals)
      await expect(collect(results)).rejects.toThrow(message);
  });

  fullTest.each([
    ['a sequence', 'rows', 13 * 5, 9],
    ['an offset', 'rows', 13 * 5 + 4, 200],
    ['a start', 'sequences', 16, 200],
  ])('%s that does not exist is damage', async (_, file, at, byte) => {
    const folder = storeIndex(['GATTACA', 'GA', 'TTA']);
    editFile(folder, file, (bytes) => (bytes[at] = byte));
    const batches = inTextOrder(await opened(folder), ({ lcp }) => lcp.fill(1));
    await expect(collect(batches)).rejects.toThrow(DamagedIndexError);
  });
});
