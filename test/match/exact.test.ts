// Matches, super-maximal matches and coverage against brute force, on seeded collections.
import { join } from 'node:path';
import process from 'node:process';
import { expect, test } from 'vitest';
import { build } from '../../src/index.js';
import { storeIndex } from '../finders/support.js';
import { randomText, seededRandom } from '../support/random.js';
import { scratchFolder } from '../support/scratch.js';
import { naiveCoverage, naiveMatches, naiveSuperMaximal } from './oracle.js';
import { coverageRows, matchRows, superMaximalRows } from './support.js';
import { randomTuning, relatedSequences } from './support.js';

/** More rounds find rarer faults: `EGSA_MATCH_ROUNDS=50`. */
const ROUNDS = Number(process.env.EGSA_MATCH_ROUNDS ?? 1);

/** The oracle's reverse complements have no U. */
async function buildIndex(targets, bothStrands) {
  const output = join(scratchFolder(), 'index');
  await build({ input: targets.map((seq) => ({ seq })), output, bothStrands, memory: '128M' });
  return output;
}

async function expectExact({ targets, queries, files, bothStrands, rules, tuning, folded }) {
  const format = rules.alphabet === 'text' ? 'text' : 'fasta';
  const folder =
    bothStrands && targets.join().includes('U')
      ? await buildIndex(targets, bothStrands)
      : storeIndex(targets, { bothStrands, files, format });
  const options = { ...rules, alphabet: rules.alphabet === 'text' ? undefined : rules.alphabet };
  const given = JSON.stringify({ targets, queries, files, bothStrands, rules, tuning });
  const expected = naiveMatches(targets, folded ?? queries, rules);
  const rows = expected.map(({ query, queryStart, queryEnd, input, strand, start }) => {
    const sequence = bothStrands ? 2 * input : input;
    return [query, queryStart, queryEnd, sequence, strand, start, start + queryEnd - queryStart];
  });
  const expectRows = async (find, wanted) => {
    const found = await find(folder, queries, options, tuning);
    expect(found.join('\n'), given).toBe(wanted.join('\n'));
  };
  await expectRows(matchRows, rows);
  await expectRows(superMaximalRows, naiveSuperMaximal(expected));
  await expectRows(
    coverageRows,
    naiveCoverage(expected, (input) => (rules.byFile ? files[input] : input)),
  );
  return expected.length;
}

function randomCase(random, symbols, alphabet) {
  const isDna = alphabet === 'dna';
  const draw = relatedSequences(random, symbols, isDna);
  const targets = [...Array.from({ length: random(4) }, draw), draw() + symbols];
  const queries = [...Array.from({ length: random(3) }, draw), draw() + symbols[0]];
  const rules = {
    alphabet,
    minLength: [3 + random(5), 8 + random(8), 8 + random(8), 16 + random(24)][random(4)],
    strand: isDna ? [undefined, 'both', 'forward'][random(3)] : undefined,
    maxOccurrences: random(3) ? undefined : 1 + random(5),
    byFile: random(2) === 0,
  };
  const files = targets.map((_, input) => input >> 1);
  const bothStrands = isDna && random(2) === 0;
  return { targets, queries, files, bothStrands, rules, tuning: randomTuning(random) };
}

async function expectAllExact(seed, count, makeCase) {
  const random = seededRandom(seed);
  let matchCount = 0;
  for (let round = 0; round < count * ROUNDS; round++) {
    matchCount += await expectExact(makeCase(random));
  }
  expect(matchCount).toBeGreaterThan(count);
}

test('DNA with wildcards, runs and palindromes, on one strand and both', () =>
  expectAllExact(1, 40, (random) =>
    randomCase(random, ['AT', 'ACGT', 'ACGT', 'ACGTACGTACGTNRY'][random(4)], 'dna'),
  ));

test('T and U are one base, whichever the index and the queries have', () =>
  expectAllExact(2, 10, (random) => {
    const given = randomCase(random, 'ACGTACGTACGTN', 'dna');
    const asRna = (text) => text.replaceAll('T', 'U');
    const asEither = (text) => text.replace(/T/g, () => 'TU'[random(2)]);
    const respell = (texts) => texts.map([asRna, asRna, asEither, String][random(4)]);
    const rules = { ...given.rules, byFile: false };
    return { ...given, rules, targets: respell(given.targets), queries: respell(given.queries) };
  }));

test('lower-case queries match an upper-case index', () =>
  expectAllExact(3, 5, (random) => {
    const given = randomCase(random, 'ACGTACGTACGTN', 'dna');
    const queries = given.queries.map((text) =>
      text.replace(/A.../g, (part) => part.toLowerCase()),
    );
    return { ...given, queries, folded: given.queries };
  }));

test('an index that keeps its case is matched by case', () =>
  expectAllExact(4, 5, (random) => {
    const given = randomCase(random, 'ACGT', 'dna');
    const soften = (text) => text.replace(/GA../g, (part) => part.toLowerCase());
    const targets = [...given.targets.map(soften), 'acgt'];
    const files = targets.map(() => 0);
    return { ...given, targets, files, queries: given.queries.map(soften), bothStrands: false };
  }));

test('in proteins only X is a wildcard', () =>
  expectAllExact(5, 8, (random) => randomCase(random, 'MNLKUTAEFX', 'protein')));

test('in text every symbol matches itself', () =>
  expectAllExact(6, 12, (random) => randomCase(random, 'the NX,.', 'text')));

test('a least length of 1 or 2', () =>
  expectAllExact(7, 4, (random) => {
    const given = randomCase(random, 'ACGT', 'dna');
    const cut = (texts) => texts.map((text) => text.slice(0, 20));
    const rules = { ...given.rules, minLength: 1 + random(2) };
    return { ...given, targets: cut(given.targets), queries: cut(given.queries), rules };
  }));

test('a least length beyond the longest step between samples', async () => {
  const random = seededRandom(8);
  const genome = randomText(random, 900);
  const queries = [399, 400, 401, 700].map((length, at) => genome.substr(37 * at, length));
  const rules = { alphabet: 'dna', minLength: 400 };
  expect(await expectExact({ targets: [genome], queries, rules })).toBe(3);
});

test.each([7, 31, 32, 70])(
  'coverage by %i genomes, whose sets end in or at a byte or a word',
  async (count) => {
    const random = seededRandom(count);
    const genome = randomText(random, 100);
    const targets = Array.from({ length: count }, () => genome.substr(random(60), 32 + random(8)));
    const rules = { alphabet: 'dna', minLength: count === 32 ? 32 : 12 };
    const tuning = { leastPresenceSymbols: 0, shareCount: 3 };
    expect(await expectExact({ targets, queries: [genome], rules, tuning })).toBe(count);
  },
);

test('threads give the same results', async () => {
  const draw = relatedSequences(seededRandom(9), 'ACGT', true);
  const [targets, queries] = [6, 6].map((length) => Array.from({ length }, draw));
  const rules = { alphabet: 'dna', minLength: 10 };
  const tuning = { workerCount: 2, batchSymbols: 90, leastPresenceSymbols: 0 };
  expect(await expectExact({ targets, queries, rules, tuning })).toBeGreaterThan(30);
});
