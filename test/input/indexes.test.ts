// An index as an input. What it must give is what its files give.
import fs from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { describe, expect, test } from 'vitest';
import { build, buildBwt, estimateBuild } from '../../src/index.js';
import { ingest } from '../../src/input/ingest.js';
import { flipByte, setUp, snapshot } from '../job/support.js';
import { egsa } from '../support/cli.js';
import { skipDiskSyncs } from '../support/no-sync.js';
import { randomText, seededRandom } from '../support/random.js';
import { scratchFolder } from '../support/scratch.js';
import { failure, randomRecords, run, save, toFasta, withMirrors } from './support.js';

const RELEASED = 'test/store/format-1';

skipDiskSyncs();

/** Writes files, by their paths within a new folder, and returns a way to name paths in it. */
function folderOf(files) {
  const root = scratchFolder();
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(dirname(join(root, name)), { recursive: true });
    save(content, name, root);
  }
  return (...names) => join(root, ...names);
}

async function indexOf(input, options = {}) {
  const output = join(scratchFolder(), 'old');
  await build({ input, output, ...options });
  return output;
}

function editManifest(index, edit) {
  const path = join(index, 'manifest.json');
  const manifest = JSON.parse(fs.readFileSync(path, 'utf8'));
  edit(manifest);
  fs.writeFileSync(path, JSON.stringify(manifest));
}

/** All of an index but how it was asked for and how long that took. */
function contentOf(index) {
  const { 'manifest.json': manifest, ...files } = snapshot(index);
  return { files, ...JSON.parse(Buffer.from(manifest, 'base64')), inputs: 0, seconds: 0 };
}

function randomFile(random, alphabet) {
  const records = Array.from({ length: 1 + random(5) }, () => ({
    id: ['', 'chr1', 'a#b', 'caf\xe9', `s${random(99)}`][random(5)],
    seq: randomText(random, random(4) ? 1 + random(60) : 0, alphabet),
  }));
  records.push({ id: 'same', seq: alphabet.repeat(3) });
  const toFastq = ({ id, seq }) => `@${id}\n${seq}\n+\n${'I'.repeat(seq.length)}\n`;
  const toLine = ({ seq }) => `${seq}\n`;
  return [toFasta(records), records.map(toFastq).join(''), records.map(toLine).join('')][random(3)];
}

test.each(Array.from({ length: 40 }, (_, seed) => seed))(
  'indexes and files give the index of all the files (seed %d)',
  async (seed) => {
    const random = seededRandom(seed * 7919 + 1);
    const alphabet = ['ACGT', 'ACGTacgtN', 'ACGUu', 'ACGTU'][random(4)];
    const names = ['a.fa', 'g1/a.fa', 'g2/a.fa', 'g2/a.fq', 'x#y/a.fa', 'b#1.fa', 'c d.txt'];
    const path = folderOf(
      Object.fromEntries(names.map((at) => [at, randomFile(random, alphabet)])),
    );
    const someFiles = () =>
      Array.from({ length: 1 + random(3) }, () => {
        const file = path(names[random(names.length)]);
        return random(2) ? file : relative('.', file);
      });
    const flags = () => ({ bothStrands: !random(2), qualifyNames: !random(2) });
    const options = {
      ...flags(),
      keepCase: !random(2),
      maxSequences: random(4) ? undefined : 1 + random(20),
    };
    const earlier = async (input) => {
      const index = await indexOf(input, { ...flags(), keepCase: !random(2) });
      // As the first release wrote it.
      const isOfFiles = input.every((name) => fs.statSync(name).isFile());
      if (isOfFiles && random(2)) editManifest(index, (manifest) => delete manifest.sourcePaths);
      return index;
    };
    const [first, second, third, fourth] = Array.from({ length: 4 }, someFiles);
    const expected = await indexOf([...first, ...second, ...third, ...fourth], options);
    const nested = await earlier([await earlier(first), ...second]);
    const input = [nested, ...third, await earlier(fourth)];
    expect(contentOf(await indexOf(input, options))).toEqual(contentOf(expected));
  },
);

test.each([
  ['many short sequences', randomRecords(1, 30_000, 30)],
  [
    'sequences and names of several buffers',
    randomRecords(2, 3, 700_000).map(({ seq }, at) => ({ id: 'n'.repeat(at * 300_000 + 1), seq })),
  ],
])('%s', async (_, records) => {
  const old = await indexOf(save(toFasta(records), 'a.fa'), {
    bothStrands: true,
    qualifyNames: true,
  });
  expect((await run(old)).records).toEqual(records);
  const qualified = records.map(({ id, seq }) => ({ id: `a#${id}`, seq }));
  const again = await run(old, { bothStrands: true, qualifyNames: true });
  expect(again.records).toEqual(withMirrors(qualified));
  expect(again.warnings).toEqual([]);
});

test('an index of the first release', async () => {
  const { records, collection } = await run([RELEASED, save('>more\nAC\n')], {
    qualifyNames: true,
  });
  expect(records).toEqual([
    { id: 'stdin#one', seq: 'GATAGA' },
    { id: 'stdin#two', seq: 'TAGAGA' },
    { id: 'stdin#empty', seq: '' },
    { id: '', seq: 'ACGTNNAC' },
    { id: 'input#more', seq: 'AC' },
  ]);
  expect(collection.sources[0]).toEqual({ ...contentOf(RELEASED).sources[0], lacksExtras: true });
  expect(contentOf(await indexOf(RELEASED)).files).toMatchObject(contentOf(RELEASED).files);
});

test("records keep every byte, and are qualified by their index's name", async () => {
  const old = await indexOf([{ id: 'r', seq: Uint8Array.of(10, 13, 62, 255) }]);
  const qualified = await indexOf(old, { qualifyNames: true });
  expect((await run(qualified, { qualifyNames: true })).records).toEqual([
    { id: 'old#r', seq: '\n\r>\xff' },
  ]);
  expect((await run(qualified)).records).toEqual([{ id: 'r', seq: '\n\r>\xff' }]);
});

test('what other options make of an index is warned of', async () => {
  const file = save('>a\nACgt\n');
  const all = { bothStrands: true, keepCase: true, qualifyNames: true };
  expect((await run(await indexOf(file, all))).warnings).toEqual([
    expect.stringMatching(/old was built with --both-strands, --keep-case, --qualify-names/),
  ]);
  expect(await run(await indexOf(file), { keepCase: true })).toMatchObject({
    records: [{ id: 'a', seq: 'ACgt' }],
    warnings: [],
  });
  expect((await run(RELEASED, { keepCase: true })).warnings).toEqual([
    expect.stringMatching(/stay in upper case/),
  ]);
  const protein = await indexOf(save('>a\nACGT\n>b\nMEEP\n'));
  expect(await failure(protein, { bothStrands: true })).toMatch(/old, sequence 1: .*no complement/);
});

describe('a damaged index', () => {
  const damaged = async (name, damage) => {
    const old = await indexOf(save(toFasta(randomRecords(3, 20, 100))));
    damage(join(old, name), old);
    return old;
  };
  const DAMAGES = {
    'a wrong byte': (path) => flipByte(path),
    'no delimiters': (path) => fs.writeFileSync(path, Buffer.alloc(fs.statSync(path).size, 'E')),
    'a cut': (path) => fs.truncateSync(path, 30),
    'a tail': (path) => fs.appendFileSync(path, 'A'),
    'no file': (path) => fs.rmSync(path),
  };

  describe.each(['text.bin', 'names.txt'])('in %s', (name) => {
    test.each(Object.keys(DAMAGES))('is refused for %s, however little is read', async (kind) => {
      const input = await damaged(name, DAMAGES[kind]);
      const output = join(scratchFolder(), 'new');
      const error = { code: 'index', file: name };
      await expect(build({ input, output, bothStrands: true })).rejects.toMatchObject(error);
      await expect(estimateBuild({ input, maxSequences: 1 })).rejects.toMatchObject(error);
      expect(fs.existsSync(output)).toBe(false);
    });
  });

  test.each([
    ['is cut', (path) => fs.truncateSync(path, 30), /manifest.json is damaged/],
    ['is missing', (path) => fs.rmSync(path), /no manifest.json/],
    [
      'leaves out a sequence',
      (_, old) => editManifest(old, ({ sources }) => sources[0].sequenceCount--),
      /sources and its sequences disagree/,
    ],
  ])('is refused if its manifest %s', async (_, damage, message) => {
    await expect(ingest(await damaged('manifest.json', damage))).rejects.toThrow(message);
  });

  test('is mended if only its rows are lost', async () => {
    const rebuilt = await indexOf(await damaged('index.gesa', (path) => fs.rmSync(path)));
    const intact = await damaged('index.gesa', () => {});
    expect(contentOf(rebuilt).files).toEqual(contentOf(intact).files);
  });
});

test('an index is not written over while it is an input', async () => {
  const old = await indexOf(save('>a\nACGT\n'));
  const before = snapshot(old);
  const link = join(scratchFolder(), 'link');
  fs.symlinkSync(old, link);
  const input = [old, save('>b\nCC\n')];
  await expect(build({ input, output: link, force: true })).rejects.toThrow(/old is an input/);
  const output = join(old, 'index.gesa');
  await expect(buildBwt({ input, output, force: true })).rejects.toThrow(/is an input/);
  const stats = ['--stats', join(old, 'manifest.json')];
  expect(egsa(['build', old, '-o', `${old}2`, ...stats]).status).toBe(2);
  expect(snapshot(old)).toEqual(before);
});

test.each(['a.fa', 'reads'])('a folder with %s and its index stands for the file', async (name) => {
  const path = folderOf({ [name]: '>a\nACGT\n' });
  await build({ input: path(), output: path() });
  expect(await build({ input: path(), output: path() })).toMatchObject({ alreadyComplete: true });
  save('>b\nCC\n', name, path());
  expect((await run(path())).records).toEqual([{ id: 'b', seq: 'CC' }]);
});

test('other files beside an index do not hide it', async () => {
  const old = await indexOf(save('>a\nACGT\n'));
  save('{}', 'stats.json', old);
  expect((await run(old)).records).toEqual([{ id: 'a', seq: 'ACGT' }]);
});

test('a job resumes until the sequences of its input index change', async () => {
  const job = setUp();
  const [input, file] = [job.path('old'), job.path('in.fa')];
  await build({ input: file, output: input });
  await job.stopAfter('sort-1', { input });
  await expect(ingest(job.path('index'))).rejects.toThrow(/is unfinished/);

  await build({ input: save('>other\nACGT\n'), output: input, force: true });
  await expect(job.build({ input })).rejects.toThrow(/the content of .*old.text.bin has changed/);

  await build({ input: file, output: input, force: true, widths: 'auto' });
  expect((await job.build({ input })).resumedTasks).toBeGreaterThan(0);
  job.expectComplete();
  expect(await job.build({ input })).toMatchObject({ alreadyComplete: true });
});

test('an estimate, progress and an abort', async () => {
  const file = save(toFasta(randomRecords(4, 50, 100)));
  const input = await indexOf(file, { bothStrands: true });
  const options = { bothStrands: true, memory: '256M' };
  const seen = [];
  const onProgress = (progress) => seen.push(progress);
  expect(await estimateBuild({ input, onProgress, ...options })).toEqual(
    await estimateBuild({ input: file, ...options }),
  );
  const total = ['text.bin', 'names.txt'].reduce(
    (sum, name) => sum + fs.statSync(join(input, name)).size,
    0,
  );
  expect(seen.at(-1)).toEqual({ phase: 'ingest', done: total, total, unit: 'bytes' });

  const controller = new AbortController();
  const aborting = { signal: controller.signal, onText: () => controller.abort('stopped') };
  await expect(ingest(input, undefined, aborting)).rejects.toBe('stopped');
});

test('the command takes an index, and warns of shared names', () => {
  const [more, output] = [save('>one\nAC\n'), join(scratchFolder(), 'new')];
  const { status, stderr } = egsa(['build', RELEASED, more, '-o', output]);
  expect(status).toBe(0);
  expect(stderr).toMatch(/read 2 files: 5 sequences, 22 symbols/);
  expect(stderr).toMatch(/warning: .*one/);
  expect(egsa(['count', output, '-f', RELEASED]).stderr).toMatch(
    /an index, not a file of patterns/,
  );
});
