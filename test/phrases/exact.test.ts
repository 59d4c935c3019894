import { describe, expect, test } from 'vitest';
import { expectExact, TINY_THRESHOLDS, verifiedStats } from '../support/build.js';
import {
  ALL_SYMBOLS,
  ALPHABETS,
  allStrings,
  fibonacci,
  mutate,
  repetitiveCollection,
  risingRuns,
  thueMorse,
} from '../support/collections.js';
import { skipDiskSyncs } from '../support/no-sync.js';
import { randomText, seededRandom } from '../support/random.js';
import { cutNaively, findTrigger } from './support.js';

skipDiskSyncs();

/** Builds by phrases against the oracle, and holds the counts against the definition of a phrase. */
async function expectByPhrases(collection, phrases, options = {}, tuning = {}) {
  const { phraseLength = 4 } = options;
  const stats = await expectExact(collection, { phraseLength, ...options }, { ...tuning, phrases });
  const cut = cutNaively(collection, { phraseLength, ...phrases });
  const distinct = [...new Set(cut)];
  expect(stats).toMatchObject({
    phraseLength,
    phrases: cut.length,
    distinctPhrases: distinct.length,
    dictionaryRows: distinct.reduce((sum, { length }) => sum + length + 1, 0),
  });
  return stats;
}

/** A quarter of the hashes trigger, so each of these picks other windows. */
const SALTS = [0, 1, 2, 3].map((quarter) => quarter * 2 ** 30);

describe.each([
  ['AC', 9],
  ['ACG', 6],
])('every string over %s of up to %i symbols', (alphabet, length) => {
  test.each([1, 2, 3, 4])('all together, with windows of %i', async (windowLength) => {
    const strings = allStrings(alphabet, length);
    let cutCount = 0;
    for (const salt of SALTS) {
      const stats = await expectByPhrases(strings, { windowLength, salt });
      cutCount += stats.phrases - strings.length;
    }
    expect(cutCount).toBeGreaterThan(strings.length);
  });
});

test.each([
  ['AC', 6],
  ['ACG', 4],
])('every string over %s of up to %i symbols, alone', async (alphabet, length) => {
  const random = seededRandom(1);
  for (const text of allStrings(alphabet, length)) {
    // The salt is one at which the text is cut, if it can be.
    const windowLength = 1 + random(3);
    const isCut = (salt) => cutNaively([text], { windowLength, salt, phraseLength: 4 }).length > 1;
    await expectByPhrases([text], { windowLength, salt: SALTS.find(isCut) });
  }
});

test.each([1, 2, 3, 4])(
  'repetitive collections, with any sizes of work (seed %i)',
  async (seed) => {
    const random = seededRandom(seed);
    for (let round = 0; round < 40; round++) {
      const alphabet = [...ALPHABETS, ALL_SYMBOLS][random(ALPHABETS.length + 1)];
      const collection = repetitiveCollection(random, alphabet, 300);
      const rowCount = collection.join('$').length + 1;
      const phrases = {
        windowLength: 1 + random(random(2) ? 4 : 12),
        salt: random(2 ** 30) * 4,
        stretchLength: 1 + Math.floor(rowCount / (1 + random(12))),
        rowsPerTask: 1 + Math.floor(rowCount / (1 + random(5))),
        mergeSlots: [1, 2, 7, 64, 5000][random(5)],
      };
      const partitionSize = random(3) ? undefined : 100 + random(400);
      const options = { phraseLength: 4 + random(random(2) ? 3 : 20), partitionSize };
      await expectByPhrases(collection, phrases, options, { thresholds: TINY_THRESHOLDS });
    }
  },
);

test('mutated copies have a small dictionary, with the usual window', async () => {
  const random = seededRandom(5);
  const genome = randomText(random, 3000, 'ACGT');
  const copies = Array.from({ length: 12 }, () => mutate(random, genome, 500).slice(random(20)));
  const stats = await expectByPhrases(copies, { rowsPerTask: 5000 }, { phraseLength: 16 });
  expect(stats.dictionaryRows).toBeLessThan(stats.rows / 3);
});

describe('the traps', () => {
  const random = seededRandom(6);
  const dna = (length) => randomText(random, length, 'ACGT');
  const cutting = { windowLength: 4, salt: 0 };
  const trigger = findTrigger({ ...cutting, phraseLength: 4 });
  const [front, back] = [dna(40), dna(40)];

  test.each(
    Object.entries({
      'empty sequences': ['', '', front, '', front, ''],
      'nothing but an empty sequence': [''],
      'sequences shorter than a window': ['A', 'AC', 'ACG', 'AC', 'A'],
      'a trigger and nothing more': [trigger, trigger, `A${trigger}`, `${trigger}A`],
      'a trigger that starts the text': [trigger + front, front + trigger + front],
      'a trigger that ends a sequence': [front + trigger, front + trigger + back, front + trigger],
      'a final phrase that is a prefix of another': [front, front + back, front.slice(0, -1)],
      'homopolymers that differ by a symbol': [500, 501, 499, 500].map(
        (length) => front + 'N'.repeat(length) + back,
      ),
      'a tandem array whose unit holds a trigger': [
        `${trigger}NAN`.repeat(300),
        `${trigger}NAN`.repeat(299) + back,
      ],
      'one short suffix that ends many phrases': Array.from(
        { length: 700 },
        () => `${randomText(random, 12, 'NRY')}N${trigger}${dna(3)}`,
      ),
      'a class of many terminators': Array.from({ length: 3000 }, () => dna(random(7))),
      'one phrase with more occurrences than a batch': Array(2500).fill(`AN${trigger}NN`),
      'a Fibonacci string': [fibonacci(1500)],
      'a Thue-Morse string': [thueMorse(1500)],
      'rising homopolymers': [risingRuns(1500)],
    }),
  )('%s', async (_, collection) => {
    const rowsPerTask = Math.ceil(collection.join('$').length / 3) + 1;
    await expectByPhrases(collection, cutting);
    await expectByPhrases(collection, { ...cutting, rowsPerTask, mergeSlots: 16 });
  });

  test('the parse is the same wherever the threads divide the text', async () => {
    const collection = [trigger + dna(30), '', `${trigger}${trigger}`, 'N'.repeat(25), dna(30)];
    for (const stretchLength of [1, 2, 3, 4, 5, 7, 11, 35, 36]) {
      await expectByPhrases(collection, { ...cutting, stretchLength });
    }
  });

  test('a phrase with more occurrences than the survey has bits for', async () => {
    const collection = [...Array(33_000).fill('AN'), 'A', 'ANN'];
    await expectByPhrases(collection, cutting);
  });

  test('phrases longer than every buffer, in a dictionary of several parts', async () => {
    const flank = dna(100_000);
    const copies = [300_000, 300_001, 300_000, 70_000].map(
      (length) => flank + 'N'.repeat(length) + mutate(random, flank, 2000),
    );
    const phrases = { partBlocks: 2, stretchLength: 250_000, rowsPerTask: 300_001 };
    const stats = await verifiedStats(copies, { phraseLength: 30 }, { phrases });
    const cut = cutNaively(copies, { phraseLength: 30 });
    expect([stats.phrases, stats.distinctPhrases]).toEqual([cut.length, new Set(cut).size]);
  });
});

describe('hashes that collide', () => {
  const random = seededRandom(7);
  const genome = randomText(random, 2000, 'ACGT');
  const copies = [genome, mutate(random, genome, 100), genome];

  test.each([[[1]], [[3, 2, 1]]])('are found out, and other seeds tried: %j bits', (hashBits) =>
    expectByPhrases(copies, { windowLength: 4, hashBits }, { phraseLength: 8 }),
  );

  test('are found out if the phrases differ in one symbol, at any place', async () => {
    const plain = 'A'.repeat(40);
    for (const place of [0, 15, 16, 17, 39]) {
      // Neither has a trigger, and there are more of them than hashes.
      const variants = [...'CGTN'].map(
        (symbol) => plain.slice(0, place) + symbol + plain.slice(place + 1),
      );
      await expectByPhrases(variants, { hashBits: [1] }, { phraseLength: 1 << 20 });
    }
  });

  test('with every seed leave the text to be sorted whole', async () => {
    const warnings = [];
    const options = { phraseLength: 8, onWarning: (warning) => warnings.push(warning) };
    const stats = await expectExact(copies, options, { phrases: { hashBits: [1, 1, 1, 1] } });
    expect(stats.phrases).toBe(0);
    expect(warnings).toEqual([expect.stringContaining('building without phrases')]);
  });
});

test.each([1, 2, 5])('%i worker threads give the same rows', async (threads) => {
  const random = seededRandom(8);
  const genome = randomText(random, 1500, 'ACGT');
  const copies = Array.from({ length: 8 }, () => mutate(random, genome, 200));
  const phrases = { windowLength: 6, stretchLength: 1000, rowsPerTask: 1500 };
  const options = { phraseLength: 10, threads, memory: '512M', partitionSize: 2000 };
  await expectByPhrases(copies, phrases, options, { inProcess: false });
});
