import { describe, expect, test } from 'vitest';
import { TINY_THRESHOLDS, buildRows, expectExact } from '../support/build.js';
import {
  ALL_SYMBOLS,
  ALPHABETS,
  allStrings,
  fibonacci,
  mutate,
  repetitiveCollection,
} from '../support/collections.js';
import { skipDiskSyncs } from '../support/no-sync.js';
import { encodeRows } from '../support/oracle.js';
import { randomText, seededRandom } from '../support/random.js';

skipDiskSyncs();

const STRATEGIES = [0, 1, 2, 3, 4, 5, 6, 7].map((bits) => ({
  prefixAssembly: Boolean(bits & 1),
  lcpComparison: Boolean(bits & 2),
  induction: Boolean(bits & 4),
}));

describe('GATAGA and TAGAGA', () => {
  const sequence = [0, 1, 0, 1, 0, 1, 1, 0, 0, 1, 1, 0, 0, 1];
  const offset = [6, 6, 5, 5, 3, 3, 1, 1, 4, 4, 2, 0, 2, 0];
  const lcp = [0, 0, 0, 1, 1, 3, 3, 1, 0, 2, 2, 2, 0, 4];
  const bwt = Buffer.from('AAGGTGTGAAA\0A\0');
  const expected = encodeRows(
    lcp.map((_, at) => ({
      sequence: sequence[at],
      offset: offset[at],
      lcp: lcp[at],
      bwt: bwt[at],
    })),
  );

  test.each(STRATEGIES)('give the published rows with %o', async (strategies) => {
    for (const partitionSize of [1, 3, 7, 14]) {
      const { bytes } = await buildRows(['GATAGA', 'TAGAGA'], { ...strategies, partitionSize });
      expect(bytes).toEqual(expected);
    }
  });
});

test.each([
  ['AC', 5],
  ['ACG', 3],
])(
  'every collection over %s of up to %d symbols and separators is exact',
  async (alphabet, length) => {
    for (const [index, joined] of allStrings(`${alphabet}|`, length).entries()) {
      const partitionSize = 1 + (index % (joined.length + 1));
      const options = { partitionSize, ...STRATEGIES[7 - (index % 8)] };
      await expectExact(joined.split('|'), options, { triesSuffixes: false });
      if (options.lcpComparison) await expectExact(joined.split('|'), options);
    }
  },
);

test.each(ALPHABETS)(
  'repetitive collections over %s are exact however they are built',
  async (alphabet) => {
    const random = seededRandom(alphabet.length);
    for (let round = 0; round < 50; round++) {
      const collection = repetitiveCollection(random, alphabet, round % 2 ? 60 : 900);
      const options = {
        partitionSize: 1 + random([8, 100, 1000, 5000][random(4)]),
        prefixLength: [undefined, undefined, 1, 3, 25, 64][random(6)],
        ...(random(2) ? STRATEGIES[random(8)] : {}),
      };
      await expectExact(collection, options, {
        sliceCount: 1 + random(12),
        scheme: round % 5 === 0 ? 2 + random(4) : ['pairs', 'peaks'][random(2)],
        roundCount: random(4),
        roundTasks: 1 + random(3),
        thresholds: random(3) ? TINY_THRESHOLDS : {},
      });
    }
  },
);

describe('hard cases', () => {
  const random = seededRandom(7);
  const genome = randomText(random, 3000);
  const iupac =
    genome.replace(/(.{240})./g, (_, kept, at) => kept + 'RYKMSWBDHV*-'[at / 241]) + 'N'.repeat(40);
  const cases = {
    'one symbol': ['A'.repeat(9000)],
    'runs of N': [genome + 'N'.repeat(4000) + 'T' + 'N'.repeat(3000) + 'A', 'N'.repeat(3500)],
    'identical genomes': [genome, genome, genome],
    'near-identical genomes': [genome, mutate(random, genome, 400), mutate(random, genome, 50)],
    'a tandem array': [''.padEnd(9000, randomText(random, 171))],
    'a Fibonacci string': [fibonacci(9000)],
    'copies of one read': Array(300).fill(genome.slice(0, 30)),
    'rare symbols': [
      iupac,
      iupac,
      iupac.replace('R', 'Y').replace('B', 'C').slice(5),
      'ACGTN'.repeat(9),
    ],
    'empty sequences': Array(3000).fill(''),
    'all 255 symbols': [ALL_SYMBOLS.repeat(9) + randomText(random, 3000, ALL_SYMBOLS), ALL_SYMBOLS],
  };

  test.each(Object.keys(cases))('%s', async (name) => {
    await expectExact(cases[name]);
    for (const triesSuffixes of [true, false]) {
      await expectExact(cases[name], { partitionSize: 2100 }, { sliceCount: 9, triesSuffixes });
    }
    await expectExact(
      cases[name],
      { partitionSize: name === 'all 255 symbols' ? 700 : 197 },
      { roundCount: 2, roundTasks: 2, thresholds: TINY_THRESHOLDS },
    );
  });
});

test.each(['sais', 'splitter'])(
  'identities of five bytes leave the LCPs intact with %s',
  async (sorter) => {
    // A partition has 8 bits of code, 14 of offset and 13 of sequence.
    const random = seededRandom(5);
    const short = () => Array.from({ length: 4200 }, () => randomText(random, 1));
    const long = () => ALL_SYMBOLS + randomText(random, 8200);
    await expectExact([long(), ...short()], { sorter });
    await expectExact([long(), ...short(), long(), ...short()], { sorter, partitionSize: 17_000 });
  },
);

test.each([1, 2, 3])('%d worker threads give the same rows', async (threads) => {
  const random = seededRandom(threads);
  const genome = randomText(random, 12_000);
  const collection = [
    genome,
    mutate(random, genome, 100),
    ...repetitiveCollection(random, 'ACGNT', 3000),
  ];
  const options = { threads, partitionSize: 2500 };
  const stats = await expectExact(collection, options, {
    inProcess: false,
    sliceCount: 20,
    runsPerTask: 2,
    roundCount: 3,
    roundTasks: 4,
  });
  expect(stats.threads).toBe(threads);
});
