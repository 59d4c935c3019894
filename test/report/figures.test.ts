import fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Arena, createRegion, loadKernel } from '../../core/runtime/kernel.js';
import { BIN_COUNT, barsOf, binOf, binStart, binStarts } from '../../src/report/histogram.js';
import { kmersAt, surveyIndex } from '../../src/report/survey.js';
import { Oracle, reverseComplement } from '../finders/oracle.js';
import { opened, randomCollection, randomTuning, storeIndex } from '../finders/support.js';
import { allStrings } from '../support/collections.js';
import { naiveRows } from '../support/oracle.js';
import { randomText, seededRandom } from '../support/random.js';

const sum = (values) => values.reduce((total, value) => total + value, 0);

function countKmers(texts, k) {
  const counts = new Map();
  for (const text of texts) {
    for (let at = 0; at + k <= text.length; at++) {
      const word = text.slice(at, at + k);
      counts.set(word, (counts.get(word) ?? 0) + 1);
    }
  }
  const all = [...counts.values()];
  const unique = all.filter((count) => count === 1).length;
  return { k, positions: sum(all), unique, distinct: all.length };
}

function expectBars(histogram, values, weightOf = () => 1) {
  const bars = barsOf(histogram);
  expect(sum(bars.map(({ total }) => total))).toBe(sum(values.map(weightOf)));
  for (const { from, to, total } of bars) {
    expect(total).toBe(sum(values.filter((value) => value >= from && value < to).map(weightOf)));
  }
}

async function expectFigures(collection, { tuning, ...options } = {}) {
  const index = await opened(storeIndex(collection, options));
  const survey = await surveyIndex(index, { top: 5, alphabet: 'dna', memory: '128M' }, tuning);
  index.close();
  const texts = collection.flatMap((text) =>
    options.bothStrands ? [text, reverseComplement(text)] : [text],
  );
  const lengths = collection.map(({ length }) => length).sort((one, other) => other - one);
  const ks = binStarts(lengths[0], 16);
  expect(ks.map((k) => kmersAt(survey, k))).toEqual(ks.map((k) => countKmers(texts, k)));

  const rows = naiveRows(texts);
  const bwt = rows.map((row) => String.fromCharCode(row.bwt)).join('');
  const runs = bwt.match(/(.)\1*/gs).map(({ length }) => length);
  const lcps = rows.map(({ lcp }) => lcp);
  expectBars(survey.lcps, lcps);
  expectBars(survey.runs, runs);
  expectBars(survey.runRows, runs, (length) => length);
  expectBars(survey.lengths.sequences, lengths);
  const bySymbol = lengths.flatMap((length) => Array(length).fill(length));
  expect(survey.lengths).toMatchObject({
    shortest: lengths.at(-1),
    median: lengths[Math.ceil(lengths.length / 2) - 1],
    n50: bySymbol[Math.ceil(bySymbol.length / 2) - 1] ?? 0,
  });
  return survey;
}

test('the figures of every short string, alone and twice, match brute force', async () => {
  for (const text of allStrings('AT', 3)) {
    await expectFigures([text]);
    await expectFigures([text, '', text], { bothStrands: text.length === 2 });
  }
});

test('figures and repeats match the oracle at any widths, blocks and strands', async () => {
  const random = seededRandom(8);
  for (let round = 0; round < 60; round++) {
    const [collection, bothStrands] = [randomCollection(random), random(2) === 0];
    const widths = { sequence: 1 + random(8), offset: 1 + random(8), lcp: 1 + random(8) };
    const tuning = randomTuning(random);
    const { repeats } = await expectFigures(collection, { bothStrands, widths, tuning });
    const oracle = new Oracle(collection, { bothStrands, wildcards: 'NRY' });
    const all = oracle.repeats({ minLength: 1 }).sort((one, other) => other.length - one.length);
    expect(repeats.map(({ length }) => length)).toEqual(all.slice(0, 5).map((one) => one.length));
    for (const { sequence, start, length, count, sequences, places, text } of repeats) {
      const expected = all.find(
        (one) => one.sequence === sequence && one.start === start && one.length === length,
      );
      expect(expected).toMatchObject({ count, sequences });
      expect(text).toBe(expected.word.replace(/^(.{20}).+/, '$1…'));
      expect(new Set(places.map((place) => JSON.stringify(place))).size).toBe(Math.min(count, 20));
      for (const place of places) {
        const input = place.sequence / (bothStrands ? 2 : 1);
        expect(expected.occurrences).toContain(`${place.sequence} ${place.start} ${place.strand}`);
        expect(place.name).toBe(`s${input}`);
        expect(place.position).toBe(collection.slice(0, input).join('').length + place.start);
      }
    }
  }
});

test('values that share a bin are still counted exactly', async () => {
  const random = seededRandom(9);
  const genome = randomText(random, 1100);
  const windows = [1031, 1029, 1027, 1025, 700].map((length) => genome.slice(0, length));
  await expectFigures([...windows, 'A'.repeat(1030)], { tuning: { bufferRows: 100 } });
});

test('more sequences than a block holds are all measured', async () => {
  const random = seededRandom(10);
  await expectFigures(Array.from({ length: 8200 }, () => randomText(random, random(3))));
});

test('a run of more than 2^32 rows keeps its length and its bin', () => {
  const arena = new Arena(createRegion(1 << 20));
  const take = (byteCount) => arena.take(byteCount).byteOffset;
  const kernel = loadKernel('report', arena.region.memory, { memory: { take } });
  const [lcps, repeated, runs, runRows] = [0, 1, 2, 3].map(() => take(8 * BIN_COUNT));
  const length = 2 ** 40 + 2 ** 33 + 5;
  kernel.finish(kernel.createTally(lcps, repeated, runs, runRows, 1), length);
  const tallied = new Float64Array(arena.region.memory.buffer, runRows, BIN_COUNT);
  expect(tallied[binOf(length)]).toBe(length);
  expect(binStart(binOf(length))).toBe(2 ** 40 + 2 ** 33);
});

test('a damaged sequence table is named', async () => {
  const folder = storeIndex(['ACGT', 'AC', 'G']);
  const path = join(folder, 'sequences.bin');
  fs.writeFileSync(path, fs.readFileSync(path).fill(9, 16, 17));
  await expect(surveyIndex(await opened(folder), { top: 1 })).rejects.toThrow(/sequences\.bin/);
});
