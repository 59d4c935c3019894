// `kmers` and `unique` against brute force, at thresholds that reach every spill, and against jellyfish.
import { execSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import {
  DamagedIndexError,
  build,
  findKmers,
  findUnique,
  kmerHistogram,
  kmersAsTable,
  uniqueAsBed,
} from '../../src/index.js';
import { egsa } from '../support/cli.js';
import { ALL_SYMBOLS, mutate } from '../support/collections.js';
import { need } from '../support/need.js';
import { randomText, seededRandom } from '../support/random.js';
import { scratchFolder } from '../support/scratch.js';
import { editFile, fullTest } from '../support/stored-index.js';
import { histogramOf, naiveKmers, naiveUnique } from './kmer-oracle.js';
import { reverseComplement } from './oracle.js';
import {
  collect,
  expectPhases,
  opened,
  randomKmerCase,
  randomOrderTuning,
  randomTuning,
  storeIndex,
  textOf,
} from './support.js';
import { findKmersTuned, findUniqueTuned, kmerHistogramTuned, kmersAsTableTuned } from './tuned.js';

const linesOf = (results, separator) =>
  results.map((result) => `${Object.values(result).join(separator)}\n`).join('');

/** A third of them leave the text in memory. */
function randomKmerTuning(random) {
  const tuning = { ...randomTuning(random), ...randomOrderTuning(random) };
  return random(3) ? tuning : { ...tuning, windowShift: undefined };
}

async function warningsOf(run) {
  const warnings = [];
  await collect(run({ onWarning: (message) => warnings.push(message) }));
  return warnings;
}

describe('kmers', () => {
  test.each([0, 30])('random collections from %i equal brute force', async (first) => {
    for (let seed = first; seed < first + 30; seed++) {
      const { random, collection, index, options, rules } = await randomKmerCase(seed);
      const minCount = random(3) ? undefined : 1 + random(4);
      const maxCount = random(4) ? undefined : 4 + random(4);
      const asked = { ...options, k: 1 + random(random(2) ? 6 : 36), minCount, maxCount };
      const kmers = naiveKmers(collection, asked, rules);
      const run = (finder, more) => finder(index, { ...asked, ...more }, randomKmerTuning(random));
      expect(await collect(run(findKmersTuned)), `seed ${seed}`).toEqual(kmers);
      expect(await collect(run(kmerHistogramTuned)), `seed ${seed}`).toEqual(histogramOf(kmers));
      expect(await textOf(run(kmersAsTableTuned)), `seed ${seed}`).toBe(
        `#kmer\tcount\n${linesOf(kmers, '\t')}`,
      );
    }
  });

  test.each([
    [64, 'ACGT'],
    [65, 'ACGT'],
    [200, 'ACGTN'],
    [33, 'ACGTacgt'],
    [70, 'ACGTRYKMacgtrykmn'],
  ])('%i-mers over %s, on both strands', async (k, alphabet) => {
    const random = seededRandom(k);
    const [from, to] = ['ACGTRYKMNacgtrykmn', 'TGCAYRMKNtgcayrmkn'];
    const mirror = (text) =>
      Array.from(text, (one) => to[from.indexOf(one)])
        .reverse()
        .join('');
    const text = randomText(random, 2 * k, alphabet);
    const collection = [text + mirror(text), mutate(random, text, k, alphabet)];
    const index = await opened(storeIndex(collection, { bothStrands: true, mirror }));
    const kmers = naiveKmers(collection, { k }, { bothStrands: true, mirror });
    for (const tuning of [{}, { windowShift: 5, chunkBytes: 3, readBytes: 3 }]) {
      const found = findKmersTuned(index, { k, matchWildcards: true }, tuning);
      expect(await collect(found)).toEqual(kmers);
    }
  });

  test('a k-mer that is its own reverse complement counts once a place', async () => {
    const index = await opened(storeIndex(['ACGTNACGT', 'CGTA'], { bothStrands: true }));
    const print = (options) => textOf(kmersAsTable(index, { k: 4, ...options }));
    expect(await print({})).toBe('#kmer\tcount\nACGT\t2\nCGTA\t1\n');
    expect(await print({ histogram: true })).toBe('#count\tkmers\n1\t1\n2\t1\n');
    expect(await print({ histogram: true, outputFormat: 'jellyfish' })).toBe('1 1\n2 1\n');
    expect(await print({ minCount: 2, outputFormat: 'jellyfish' })).toBe('ACGT 2\n');
  });

  test('counts of any size, in a text that is longer than what is packed at once', async () => {
    const collection = [
      'A'.repeat(40_000),
      'AT'.repeat(20_000),
      randomText(seededRandom(1), 20_000),
    ];
    const output = scratchFolder();
    await build({ input: collection.map((seq) => ({ seq })), output, bothStrands: true });
    const index = await opened(output);
    const kmers = naiveKmers(collection, { k: 10 }, { bothStrands: true });
    const printed = await textOf(kmersAsTable(index, { k: 10, outputFormat: 'jellyfish' }));
    expect(printed).toBe(linesOf(kmers, ' '));
    expect(await collect(kmerHistogram(index, { k: 10 }))).toEqual(histogramOf(kmers));
  });

  test('the library gives any byte as it is, and the table escapes it', async () => {
    const all = await opened(storeIndex([ALL_SYMBOLS], { format: 'text' }));
    expect(await collect(findKmers(all, { k: 17 }))).toEqual(naiveKmers([ALL_SYMBOLS], { k: 17 }));
    const index = await opened(storeIndex(['a\tb\x1ba\t'], { format: 'text' }));
    expect(await textOf(kmersAsTable(index, { k: 2 }))).toBe(
      '#kmer\tcount\n\\tb\t1\n\\x1ba\t1\na\\t\t2\nb\\x1b\t1\n',
    );
    const options = { k: 2, minCount: 2, outputFormat: 'jellyfish' };
    expect(await textOf(kmersAsTable(index, options))).toBe('a\\t 2\n');
  });

  fullTest('bad options and damaged rows are refused, and doubts are voiced', async () => {
    const folder = storeIndex(['GATTACA', 'CC']);
    const index = await opened(folder);
    const print = (options) => textOf(kmersAsTable(index, options));
    await expect(print({ k: 0 })).rejects.toThrow('k must be a whole number');
    await expect(print({ k: 2, minCount: 3, maxCount: 2 })).rejects.toThrow('maxCount must be');
    await expect(print({ k: 2, outputFormat: 'bed' })).rejects.toThrow('must be tsv or jellyfish');
    await expect(print({ k: 4097 })).rejects.toThrow('at most 4096 without --histogram');
    expect(await print({ k: 8 })).toBe('#kmer\tcount\n');
    expect(await warningsOf((control) => findKmers(index, { ...control, k: 8 }))).toEqual([
      expect.stringContaining('build with --both-strands'),
      'no sequence has 8 symbols: the longest has 7 symbols',
    ]);
    editFile(folder, 'rows', (bytes) => void bytes.writeUInt32LE(99, 5 * 13 + 4));
    await expect(print({ k: 3 })).rejects.toThrow(DamagedIndexError);
  });

  test('progress goes through its phases, and an abort is heard in each', async () => {
    const index = await opened(storeIndex(['GATTACAGATTTCAGG', 'TTACAGGT']));
    const run = (control) => findKmersTuned(index, { ...control, k: 3 }, { windowShift: 3 });
    await expectPhases(run, ['scan', 'search', 'write']);
  });
});

describe('unique', () => {
  test.each([0, 30])('random collections from %i equal brute force', async (first) => {
    let regionCount = 0;
    for (let seed = first; seed < first + 30; seed++) {
      const { random, collection, files, index, options, rules } = await randomKmerCase(seed);
      const all = [...new Set(files)];
      const chosen = random(all.length);
      const wanted = all.filter((file) => file === chosen || random(3) === 0);
      const others = all.filter((file) => !wanted.includes(file));
      const named = others.filter(() => random(2));
      const globs = (list) => list.map((file) => `file${file}`);
      const k = 1 + random(random(2) ? 4 : 12);
      const asked = { ...options, k, in: globs(wanted), notIn: globs(named) };
      const barred = named.length > 0 ? named : others;
      const regions = naiveUnique(collection, files, { k, wanted, barred }, rules);
      const found = findUniqueTuned(index, asked, randomOrderTuning(random));
      expect(await collect(found), `seed ${seed}`).toEqual(regions);
      regionCount += regions.length;
    }
    expect(regionCount).toBeGreaterThan(20);
  });

  test('files are told apart among more sequences than the directory has entries', async () => {
    const random = seededRandom(5);
    const collection = Array.from({ length: 9000 }, () => randomText(random, 6, 'ACGT'));
    const files = collection.map(
      (_, input) => [1, 2, 3, 4001, 8999].filter((at) => input >= at).length,
    );
    const index = await opened(storeIndex(collection, { files }));
    const regions = naiveUnique(collection, files, { k: 6, wanted: [3], barred: [0, 1, 2, 4, 5] });
    expect(await collect(findUnique(index, { k: 6, in: 'file3' }))).toEqual(regions);
  });

  fullTest('globs choose the files, and those that cannot be meant are refused', async () => {
    const collection = ['AAGATTACC', 'TTGTAATCG', 'CCCGATTG'];
    const folder = storeIndex(collection, { bothStrands: true, files: [0, 1, 2] });
    const index = await opened(folder);
    const print = (options) => textOf(uniqueAsBed(index, { k: 4, ...options }));
    expect(await print({ in: 'file[01]' })).toBe('s0\t3\t8\ns1\t2\t7\n');
    await expect(print({ in: 'x*' })).rejects.toThrow('Its files are "file0", "file1", "file2"');
    await expect(print({ in: 'file0', notIn: 'x*' })).rejects.toThrow('--not-in "x*" matches no');
    await expect(print({ in: 'file0', notIn: '*' })).rejects.toThrow('both --in and --not-in');
    await expect(print({})).rejects.toThrow('--in must name');
    expect(await warningsOf((control) => findUnique(index, { ...control, k: 4, in: '*' }))).toEqual(
      [expect.stringContaining('--in matches every input file')],
    );
    const { stdout, stderr } = egsa(['unique', folder, '-k', '4', '--in', '*0', '--in', '*1']);
    expect(stdout).toBe('s0\t3\t8\ns1\t2\t7\n');
    expect(stderr).toContain('2 regions with 10 symbols, in 2 files and not in 1 file');
    editFile(folder, 'rows', (bytes) => void bytes.writeUInt32LE(6, 20 * 13));
    await expect(print({ in: 'file0' })).rejects.toThrow(DamagedIndexError);
  });
});

test('counts and histograms are those of jellyfish, on one strand and on both', async (context) => {
  const isInstalled = spawnSync('jellyfish', ['--version']).error === undefined;
  need(context, isInstalled, 'jellyfish (apt-get install jellyfish)');
  const random = seededRandom(8);
  const genome = randomText(random, 1500) + 'AT'.repeat(40) + 'A'.repeat(70);
  const strains = Array.from({ length: 5 }, () => mutate(random, genome, 60, 'ACGTACGTNR'));
  const cwd = scratchFolder();
  const input = join(cwd, 'in.fa');
  const records = [...strains, genome + reverseComplement(genome)];
  fs.writeFileSync(input, records.map((text, at) => `>s${at}\n${text}\n`).join(''));
  const peer = (words) => execSync(`jellyfish ${words}`, { cwd, encoding: 'utf8' });
  for (const [k, bothStrands] of [
    [31, true],
    [12, true],
    [12, false],
  ]) {
    const output = scratchFolder();
    await build({ input, output, bothStrands });
    const index = await opened(output);
    const own = (more) => textOf(kmersAsTable(index, { k, outputFormat: 'jellyfish', ...more }));
    peer(`count -m ${k} -s 100k ${bothStrands ? '-C' : ''} -o counts.jf in.fa`);
    expect((await own()).split(/(?<=\n)/)).toEqual(
      peer('dump -c counts.jf')
        .split(/(?<=\n)/)
        .sort(),
    );
    expect(await own({ histogram: true })).toBe(peer('histo counts.jf'));
  }
});
