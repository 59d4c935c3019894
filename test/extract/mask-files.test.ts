// `mask --across-files` and `--only` against their definitions.
import { expect, test } from 'vitest';
import { matchSources } from '../../src/store/source-globs.js';
import { regionsOf } from '../finders/kmer-oracle.js';
import { reverseComplement } from '../finders/oracle.js';
import { collect, opened, randomCollection, storeIndex } from '../finders/support.js';
import { findMaskedTuned } from '../finders/tuned.js';
import { seededRandom } from '../support/random.js';
import { folderOf, indexOf, indexOfFiles, masked, warningsOf } from './support.js';

function naiveCover(
  collection,
  files,
  { minLength, minCount, keepFirst, acrossFiles },
  bothStrands,
) {
  const places = new Map();
  const wordsOf = (text) =>
    Array.from({ length: text.length - minLength + 1 }, (_, at) => text.slice(at, at + minLength));
  collection.forEach((text, input) =>
    wordsOf(text).forEach((word, start) => {
      for (const one of bothStrands ? [word, reverseComplement(word)] : [word]) {
        places.set(one, [...(places.get(one) ?? []), { input, start }]);
      }
    }),
  );
  return collection.map((text, input) => {
    const covered = Array.from(text, () => false);
    wordsOf(text).forEach((word, start) => {
      const all = places.get(word);
      if (all.length < minCount || (keepFirst && all[0].input === input && all[0].start === start))
        return;
      if (acrossFiles && all.every((other) => files[other.input] === files[input])) return;
      covered.fill(true, start, start + minLength);
    });
    return covered;
  });
}

test('regions equal brute force, also where a k-mer has more rows than the buffer', async () => {
  let regionCount = 0;
  for (let seed = 0; seed < 80; seed++) {
    const random = seededRandom(seed * 7919);
    const collection = [...randomCollection(random), 'GGGGGGGGGGGG', ...randomCollection(random)];
    let file = 0;
    const files = collection.map(
      (_, input) => (file += Number(input === 1 || (input > 1 && random(2) === 0))),
    );
    const bothStrands = random(2) === 0;
    const index = await opened(storeIndex(collection, { files, bothStrands }));
    const isChosen = index.info.sources.map(() => random(3) > 0);
    const only = index.info.sources.filter((_, at) => isChosen[at]).map(({ name }) => name);
    const options = {
      minLength: 1 + random(7),
      minCount: 1 + random(3),
      keepFirst: random(3) === 0,
      acrossFiles: random(4) > 0,
    };
    const cover = naiveCover(collection, files, options, bothStrands).map((covered, input) =>
      only.length === 0 || isChosen[files[input]] ? covered : [],
    );
    const tuning = {
      bufferRows: 1 + random(random(2) ? 6 : 60),
      passSequences: random(2) ? 1000 : 1 + random(4),
    };
    const found = await collect(
      findMaskedTuned(index, { ...options, only, matchWildcards: true, memory: '128M' }, tuning),
    );
    expect(found, `seed ${seed}`).toEqual(regionsOf(cover, { bothStrands }));
    regionCount += found.length;
  }
  expect(regionCount).toBeGreaterThan(200);
});

test('a training set is cleaned of its test set, and lines are numbered within each file', async () => {
  const files = {
    'test.txt': 'my secret answer\n',
    'train.txt': 'twice over\ntwice over\nthe secret answer!\n',
  };
  const index = await indexOfFiles(files, { qualifyNames: true });
  const options = { minLength: 8, acrossFiles: true };
  expect(await masked(index, options)).toBe('test#0\t2\t16\ntrain#2\t3\t17\n');
  const clean = await masked(index, { ...options, only: 'train*', outputFormat: 'drop' });
  expect(clean).toBe('twice over\ntwice over\nthe!\n');
  await expect(masked(index, { ...options, only: 'dev*' })).rejects.toThrow(
    /matches no input file.*\n.*test.txt", ".*train.txt"/,
  );
  await expect(masked(storeIndex(['ACGT']), options)).rejects.toThrow('has 1 file');
});

test('JSON Lines stays JSON and text beside a test set of plain text', async () => {
  const line = (text) => `{"id":7,"text":"${text}"}\n`;
  const train = await indexOfFiles({ 'train.jsonl': line('A\\nBOX.NEXT') }, { format: 'jsonl' });
  const testSet = folderOf({ 'test.txt': 'BOX.NEXT\n' })('test.txt');
  const options = { minLength: 8, acrossFiles: true, only: 'train*', outputFormat: 'drop' };
  for (const inputs of [
    [train, testSet],
    [testSet, train],
  ]) {
    expect(await masked(await indexOf(inputs), options)).toBe(line('A\\n'));
  }
});

test('what is declared text is no protein beside other text', async () => {
  const declared = await indexOfFiles({ a: 'EXIT.NEXT.BOX\n' }, { format: 'text' });
  const index = await indexOf([declared, folderOf({ b: 'NEXT\n' })('b')]);
  expect(await masked(index, { minLength: 4, acrossFiles: true })).toMatch(/\t5\t9\n.*\t0\t4\n$/);
});

test('--format jsonl says that it cannot parse the lines of an index', async () => {
  const lines = await indexOfFiles({ 'c.jsonl': '{"text":"cats"}\n' });
  expect(await warningsOf((control) => indexOf(lines, { format: 'jsonl', ...control }))).toEqual([
    expect.stringContaining(
      'of whole lines, and is read so; for another field, give c.jsonl itself',
    ),
  ]);
});

test('a glob matches a name, or a path if it has a slash, and a name matches itself', () => {
  const sources = ['./a/x.fa', 'b/x.fa', 'b/y [1].fa'].map((name) => ({ name }));
  const match = (...globs) =>
    matchSources(
      { sources, sourcePaths: ['/d/a/x.fa', '/d/b/x.fa', '/d/b/y [1].fa'] },
      globs,
      '--only',
    );
  expect(match('x.*')).toEqual([true, true, false]);
  expect(match('a/*', 'y [1].fa')).toEqual([true, false, true]);
  expect(match('/d/b/**')).toEqual([false, true, true]);
  expect(() => match('')).toThrow('--only needs a glob');
});
