import { expect, test } from 'vitest';
import { occurrencesOf } from '../../src/index.js';
import { seededRandom } from '../support/random.js';
import { Oracle } from './oracle.js';
import {
  collect,
  opened,
  randomCollection,
  randomStrains,
  randomTuning,
  sorted,
  storeIndex,
} from './support.js';
import {
  findCommonTuned,
  findMumsTuned,
  findOverlapsTuned,
  findPairsTuned,
  findRepeatsTuned,
  lcpIntervalsTuned,
} from './tuned.js';

const CASES = Number(process.env.EGSA_TEST_CASES ?? 120);

/** `check` returns the results that it has compared: a test must not pass on empty lists. */
function property(name, shape, check) {
  test(name, async () => {
    let compared = 0;
    for (let seed = 1; seed <= CASES; seed++) {
      const random = seededRandom(7919 * seed + name.length);
      const collection = (shape.collectionOf ?? randomCollection)(random, shape);
      let file = 0;
      const files = collection.map(() => (file += random(2)));
      const [bothStrands, matchWildcards] = [random(2) === 0, random(4) === 0];
      const widths = { sequence: 1 + random(8), offset: 1 + random(8), lcp: 1 + random(8) };
      const index = await opened(storeIndex(collection, { bothStrands, files, widths }));
      const wildcards = matchWildcards ? '' : 'NRY';
      const oracle = new Oracle(collection, { bothStrands, wildcards, files });
      const given = { matchWildcards, alphabet: 'dna', memory: '128M' };
      const tuning = randomTuning(random);
      const same = (actual, expected, options) => {
        const about = JSON.stringify({ collection, files, bothStrands, options, tuning });
        expect(sorted(actual), about).toEqual(sorted(expected));
        compared += expected.length;
      };
      await check({ random, index, oracle, given, tuning, same });
      index.close();
    }
    expect(compared).toBeGreaterThan(CASES / 2);
  });
}

function randomFilters(random) {
  const filters = { minLength: 1 + random(5) };
  if (random(3) === 0) filters.minCount = 2 + random(8);
  if (random(4) === 0) filters.maxCount = (filters.minCount ?? 2) + random(4);
  if (random(4) === 0) filters.minSequences = 1 + random(3);
  return filters;
}

function spelledOut(index, repeat) {
  const { length, count, sequences, sequence, start } = repeat;
  const word = index.text(sequence, start, start + length).toString();
  const places = [...occurrencesOf(index, repeat)];
  expect(places.map((at) => at.end - at.start)).toEqual(Array(count).fill(length));
  const occurrences = places.map((at) => `${at.sequence} ${at.start} ${at.strand}`).sort();
  return { length, count, sequences, sequence, start, word, occurrences };
}

const longestFirst = (results) => results.toSorted((a, b) => b.length - a.length);

for (const kind of ['maximal', 'supermaximal']) {
  property(
    `${kind} repeats, and their top`,
    {},
    async ({ random, index, oracle, given, tuning, same }) => {
      const options = { ...given, kind, ...randomFilters(random) };
      const repeats = await collect(findRepeatsTuned(index, options, tuning));
      same(
        repeats.map((repeat) => spelledOut(index, repeat)),
        oracle.repeats(options),
        options,
      );
      const top = 1 + random(12);
      const longest = await collect(findRepeatsTuned(index, { ...options, top }, tuning));
      expect(longest).toEqual(longestFirst(repeats).slice(0, top));
    },
  );
}

property(
  'maximal pairs, and their top',
  {},
  async ({ random, index, oracle, given, tuning, same }) => {
    const options = { ...given, ...randomFilters(random) };
    const pairs = await collect(findPairsTuned(index, options, tuning));
    same(pairs, oracle.pairs(options), options);
    const top = 1 + random(12);
    const longest = await collect(findPairsTuned(index, { ...options, top }, tuning));
    expect(longest).toEqual(longestFirst(pairs).slice(0, top));
  },
);

property(
  'maximal pairs across files, and their top',
  { mostSequences: 8 },
  async ({ random, index, oracle, given, tuning, same }) => {
    const options = { ...given, ...randomFilters(random), acrossFiles: true };
    const find = (more) => collect(findPairsTuned(index, { ...options, ...more }, tuning));
    if (new Set(oracle.files).size < 2) return expect(find()).rejects.toThrow(/has 1 file\n/);
    const pairs = await find();
    same(pairs, oracle.pairs(options), options);
    const top = 1 + random(12);
    expect(await find({ top })).toEqual(longestFirst(pairs).slice(0, top));
  },
);

for (const [name, shape] of [
  ['windows', {}],
  ['strains', { collectionOf: randomStrains }],
]) {
  property(
    `maximal unique matches of ${name}`,
    shape,
    async ({ random, index, oracle, given, tuning, same }) => {
      for (const byFile of [false, true]) {
        const genomes = byFile ? new Set(oracle.files).size : oracle.collection.length;
        for (const minSequences of [undefined, 2 + random(Math.max(1, genomes - 1))]) {
          const options = { ...given, byFile, minSequences, minLength: 1 + random(5) };
          const runRecords = 3 + random(6);
          const found = collect(findMumsTuned(index, options, { ...tuning, runRecords }));
          if (genomes < 2) await expect(found).rejects.toThrow(/two genomes or more/);
          else same(await found, oracle.mums(options), options);
        }
      }
    },
  );
}

property(
  'longest common substrings',
  {},
  async ({ random, index, oracle, given, tuning, same }) => {
    for (const byFile of [false, true]) {
      const owners = byFile ? new Set(oracle.files).size : oracle.collection.length;
      const options = {
        ...given,
        byFile,
        minSequences: random(3) ? 1 + random(owners) : undefined,
      };
      const found = await collect(findCommonTuned(index, options, tuning));
      same(
        found.map((repeat) => spelledOut(index, repeat)),
        oracle.common(options),
        options,
      );
    }
  },
);

property(
  'frequent repeats of every strain, and their top',
  { collectionOf: randomStrains },
  async ({ random, index, oracle, given, tuning, same }) => {
    for (const minSequences of [1, oracle.collection.length]) {
      const options = { ...given, minLength: 1 + random(2), minCount: 3 + random(6), minSequences };
      const find = (more) => collect(findRepeatsTuned(index, { ...options, ...more }, tuning));
      const repeats = await find();
      same(
        repeats.map((repeat) => spelledOut(index, repeat)),
        oracle.repeats(options),
        options,
      );
      expect(await find({ top: 12 })).toEqual(longestFirst(repeats).slice(0, 12));
    }
  },
);

const READS = { mostSequences: 16, longest: 24 };

property(
  'overlaps, reduced and all',
  READS,
  async ({ random, index, oracle, given, tuning, same }) => {
    for (const all of [false, true]) {
      const options = { ...given, all, minLength: 1 + random(6) };
      same(
        await collect(findOverlapsTuned(index, options, tuning)),
        oracle.overlaps(options),
        options,
      );
    }
  },
);

property('LCP intervals, bottom-up', {}, async ({ random, index, oracle, given, tuning, same }) => {
  const options = { ...given, minLength: 1 + random(3), batchSize: 1 + random(20) };
  const intervals = [];
  const ends = [];
  for (const batch of await collect(lcpIntervalsTuned(index, options, tuning))) {
    expect(batch.lcp).toHaveLength(batch.intervalCount);
    batch.lcp.forEach((lcp, at) => {
      const { sequence, offset } = index.row(batch.firstRow[at]);
      const word = index.text(sequence, offset, offset + lcp).toString();
      const columns = ['rowCount', 'parentLcp', 'sequences', 'leftMaximal'];
      intervals.push({
        word,
        ...Object.fromEntries(columns.map((name) => [name, batch[name][at]])),
      });
      ends.push([batch.firstRow[at] + batch.rowCount[at], lcp]);
    });
  }
  same(intervals, oracle.intervals(options.minLength), options);
  expect(ends).toEqual(ends.toSorted((a, b) => a[0] - b[0] || b[1] - a[1]));
});
