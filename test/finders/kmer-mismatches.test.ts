// Mappability with mismatches against brute force, at thresholds that split groups in memory and on disk.
import { expect, test } from 'vitest';
import { build, findMappability, mappabilityAsBedGraph } from '../../src/index.js';
import { egsa } from '../support/cli.js';
import { ALL_SYMBOLS, mutate } from '../support/collections.js';
import { randomText, seededRandom } from '../support/random.js';
import { scratchFolder } from '../support/scratch.js';
import { naiveNeighbours } from './kmer-oracle.js';
import { reverseComplement } from './oracle.js';
import {
  collect,
  expectPhases,
  opened,
  randomKmerCase,
  randomOrderTuning,
  storeIndex,
  textOf,
} from './support.js';
import { findMappabilityTuned } from './tuned.js';

const MEMORY = { memory: '128M' };

async function built(collection, options = {}) {
  const output = scratchFolder();
  await build({ input: collection.map((seq) => ({ seq })), output, ...options });
  return opened(output);
}

test.each([0, 30])('random collections from %i equal brute force', async (first) => {
  for (let seed = first; seed < first + 30; seed++) {
    const { random, collection, index, options, rules } = await randomKmerCase(seed);
    const asked = { ...options, k: 1 + random(random(2) ? 6 : 20), mismatches: 1 + random(2) };
    // Seven symbols at two positions make 49 k-mers that no split can part.
    const tableKmers = random(2) ? undefined : rules.wildcards ? 16 : 49;
    const tuning = {
      ...randomOrderTuning(random),
      tableKmers,
      fewKmers: 1 + random(4),
      termShift: random(8),
    };
    expect(await collect(findMappabilityTuned(index, asked, tuning)), `seed ${seed}`).toEqual(
      naiveNeighbours(collection, asked, rules),
    );
  }
});

/** A diverged family, a satellite and a run, all of whose k-mers share seeds with many others. */
function repetitive(random, k, alphabet) {
  const family = randomText(random, k + 6, alphabet);
  const copies = Array.from({ length: 30 }, () => mutate(random, family, k, alphabet));
  const satellite = ''.padEnd(k + 300, randomText(random, 3, alphabet));
  const run = ''.padEnd(k + 150, alphabet[0]);
  return [...copies, ...[satellite, run].map((text) => mutate(random, text, k, alphabet))];
}

test.each([
  [24, 2, 'ACGT'],
  [50, 2, 'ACGT'],
  [63, 1, 'ACGT'],
  [64, 2, 'ACGT'],
  [65, 2, 'ACGTN'],
  [200, 2, 'ACGT'],
  [20, 2, 'ACDEFGHIKLMNPQRSTVWYX'],
  [70, 1, 'ACDEFGHIKLMNPQRSTVWYX'],
])('repeats of %i-mers, with %i mismatches, over %s', async (k, mismatches, alphabet) => {
  const collection = repetitive(seededRandom(k), k, alphabet);
  const isDna = alphabet.length < 20;
  const index = await built(collection, { bothStrands: isDna });
  const rules = { bothStrands: isDna, wildcards: isDna ? 'N' : 'X' };
  const runs = naiveNeighbours(collection, { k, mismatches }, rules);
  expect(runs).not.toEqual(naiveNeighbours(collection, { k, mismatches: 0 }, rules));
  const asked = { ...MEMORY, k, mismatches, alphabet: isDna ? 'dna' : 'protein' };
  for (const tuning of [{}, { fewKmers: 1 }, { tableKmers: 40, fewKmers: 3 }]) {
    expect(await collect(findMappabilityTuned(index, asked, tuning))).toEqual(runs);
  }
});

test('workers give the same counts, pass their errors on, and end with an abort', async () => {
  const collection = repetitive(seededRandom(1), 20, 'ACGT');
  const index = await built(collection, { bothStrands: true });
  const asked = { k: 20, mismatches: 2, memory: '256M', threads: 3 };
  const tuning = { onlyWorkers: true, passBuckets: 200, tableKmers: 40, termShift: 8 };
  expect(await collect(findMappabilityTuned(index, asked, tuning))).toEqual(
    naiveNeighbours(collection, asked, { bothStrands: true }),
  );
  const cramped = findMappabilityTuned(index, { ...asked, k: 2 }, { ...tuning, tableKmers: 4 });
  await expect(collect(cramped)).rejects.toThrow('needs more --memory');
  const controller = new AbortController();
  const onProgress = ({ phase }) => phase === 'search' && controller.abort(new Error('enough'));
  const control = { onProgress, signal: controller.signal };
  const aborted = findMappabilityTuned(index, { ...asked, ...control }, tuning);
  await expect(collect(aborted)).rejects.toThrow('enough');
});

test('text of all bytes, and the longest k', async () => {
  const random = seededRandom(2);
  const collection = [ALL_SYMBOLS, ...repetitive(random, 12, ALL_SYMBOLS)];
  const index = await opened(storeIndex(collection, { format: 'text' }));
  const asked = { ...MEMORY, k: 12, mismatches: 2 };
  expect(await collect(findMappability(index, asked))).toEqual(naiveNeighbours(collection, asked));

  const long = randomText(random, 4100);
  const copies = Array.from({ length: 12 }, () => mutate(random, long, 3000));
  const longest = { ...MEMORY, k: 4096, mismatches: 2 };
  const found = findMappabilityTuned(await built(copies), longest, { fewKmers: 1 });
  expect(await collect(found)).toEqual(naiveNeighbours(copies, longest));
});

test('a k-mer that is near its own reverse complement counts that too', async () => {
  const text = 'GATTCAATC';
  expect(reverseComplement(text)).toBe('GATTGAATC');
  const folder = storeIndex([text], { bothStrands: true });
  const index = await opened(folder);
  const bedGraph = (mismatches) => textOf(mappabilityAsBedGraph(index, { k: 9, mismatches }));
  expect([await bedGraph(0), await bedGraph(1)]).toEqual(['s0\t0\t1\t1\n', 's0\t0\t1\t0.5\n']);
  const { stdout } = egsa(['mappability', folder, '-k', '9', '--mismatches', '1', '--counts']);
  expect(stdout).toBe('s0\t0\t1\t2\n');
});

test('what cannot be answered is refused', async () => {
  const index = await opened(storeIndex(['AACAGATCCGCTGGTTA']));
  const run = (asked, tuning) => collect(findMappabilityTuned(index, asked, tuning));
  for (const mismatches of [3, -1, 0.5, '1']) {
    await expect(run({ k: 5, mismatches })).rejects.toThrow(
      'mismatches must be a whole number from 0 to 2',
    );
  }
  await expect(run({ k: 4097, mismatches: 1 })).rejects.toThrow('-k can be at most 4096');
  // The 2-mers are all near each other, so no split parts them.
  const tooMany = run({ k: 2, mismatches: 2 }, { tableKmers: 4 });
  await expect(tooMany).rejects.toThrow('needs more --memory');
});

test('progress goes through its phases, and an abort is heard in each', async () => {
  const index = await opened(storeIndex(['GATTACAGATTTCAGG', 'TTACAGGT']));
  const run = (control) => findMappability(index, { ...control, k: 6, mismatches: 2 });
  await expectPhases(run, ['scan', 'write', 'search', 'write']);
});
