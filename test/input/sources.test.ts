import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { join, relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { describe, expect, onTestFinished, test } from 'vitest';
import { ingest } from '../../src/input/ingest.js';
import { listInputs } from '../../src/input/sources/listing.js';
import { scratchFolder } from '../support/scratch.js';
import { failure, randomRecords, readFolder, run, save, sequencesOf, toFasta } from './support.js';
import { posixTest } from '../support/need.js';

const RECORDS = randomRecords(1, 30, 50_000);
const FASTA = toFasta(RECORDS);

/** Arguments for a Node that ingests standard input, and aborts on SIGINT. */
const readStdin = (folder) => [
  '--input-type=module',
  '-e',
  `import { ingest } from '${pathToFileURL('dist/src/input/ingest.js')}';
   const stop = new AbortController();
   process.on('SIGINT', () => stop.abort());
   const options = { signal: stop.signal, onProgress: () => console.error('reading') };
   const result = await ingest('-', process.argv[1], options).catch((error) => error.name);
   console.log(JSON.stringify(result));`,
  folder,
];

function namedPipe() {
  const path = join(scratchFolder(), 'pipe');
  execFileSync('mkfifo', [path]);
  return path;
}

test('several files of any format are read in the order given', async () => {
  const paths = [save('>a\nac', 'z z.fa'), save('@b\nG\n+\nI\n@c\nT\n+\nI'), save('Hi\n')];
  paths[0] = relative('.', paths[0]);
  const { records, collection, warnings } = await run(paths);
  expect(sequencesOf(records)).toEqual(['AC', 'G', 'T', 'Hi']);
  expect(collection.sources).toEqual([
    { name: paths[0], format: 'fasta', firstSequence: 0, sequenceCount: 1 },
    { name: paths[1], format: 'fastq', firstSequence: 1, sequenceCount: 2 },
    { name: paths[2], format: 'text', firstSequence: 3, sequenceCount: 1 },
  ]);
  expect(collection.caseFolded).toBe(false);
  expect(warnings).toEqual([
    expect.stringContaining(`${paths[2]} has no headers: each line was read as a sequence, so`),
  ]);
});

test('an empty file among others gets a warning', async () => {
  const empty = save('');
  expect(await run([empty, save('>a\nA\n')])).toMatchObject({
    collection: { sources: [{ firstSequence: 0, sequenceCount: 1 }] },
    warnings: [`${empty}: no sequences in it`],
  });
});

test('a folder is read in name order, and what is skipped is named', async () => {
  const folder = join(scratchFolder(), 'my genomes');
  fs.mkdirSync(join(folder, 'old'), { recursive: true });
  for (const name of ['b', 'a9', 'a10', 'C', '.hidden', 'b.fai']) save(`>${name}\nA`, name, folder);
  const { records, warnings } = await run(folder);
  expect(records.map(({ id }) => id)).toEqual(['C', 'a10', 'a9', 'b']);
  expect(warnings).toEqual([expect.stringContaining('skipped .hidden, b.fai, old')]);
  const paths = listInputs(relative('.', folder)).map(({ path }) => path);
  expect(paths).toEqual(['C', 'a10', 'a9', 'b'].map((name) => join(folder, name)));
});

test('a stamp follows the size and the time of a file, and nothing else has one', () => {
  const path = save('>a\nA\n');
  const stamp = (content, seconds) => {
    fs.writeFileSync(path, content);
    fs.utimesSync(path, seconds, seconds);
    return listInputs(path)[0].stamp;
  };
  expect(listInputs(path)).toMatchObject([{ path, bytes: 5 }]);
  expect(stamp('A', 1)).toBe(stamp('A', 1));
  expect(new Set([stamp('A', 1), stamp('AC', 1), stamp('A', 2)]).size).toBe(3);
  const untouchable = { [Symbol.iterator]: () => expect.unreachable() };
  expect([...listInputs('-'), ...listInputs(untouchable)]).toEqual([
    { path: '-', bytes: undefined, stamp: null },
    { path: '(records)', bytes: undefined, stamp: null },
  ]);
});

test('progress counts the stored bytes of all files', async () => {
  const contents = [Buffer.from(FASTA), gzipSync(FASTA)];
  const total = contents[0].length + contents[1].length;
  const reports = [];
  const paths = contents.map((content) => save(content));
  await run(paths, { onProgress: (progress) => reports.push(progress) });
  expect(reports[0]).toEqual({ phase: 'ingest', done: 0, total, unit: 'bytes' });
  expect(reports.at(-1)).toEqual({ phase: 'ingest', done: total, total, unit: 'bytes' });
});

test('an abort ends the reading of a file early', async () => {
  const stop = new AbortController();
  const folder = scratchFolder();
  setTimeout(() => stop.abort());
  const reading = ingest(save(FASTA), folder, { signal: stop.signal, chunkBytes: 1 });
  await expect(reading).rejects.toMatchObject({ name: 'AbortError' });
  expect(fs.statSync(join(folder, 'text.bin')).size).toBe(0);
});

describe('standard input', () => {
  test.each(['a pipe', 'a compressed pipe', 'a file'])('may be %s', async (kind) => {
    const folder = scratchFolder();
    const fd = fs.openSync(save(FASTA));
    onTestFinished(() => fs.closeSync(fd));
    const input = kind === 'a pipe' ? FASTA : gzipSync(FASTA);
    const options = kind === 'a file' ? { stdio: [fd] } : { input };
    const collection = JSON.parse(spawnSync(process.execPath, readStdin(folder), options).stdout);
    expect(await readFolder(folder, collection)).toEqual(RECORDS);
    expect(collection.sources).toMatchObject([{ name: '-', format: 'fasta' }]);
  });

  test('can be named only once', async () => {
    expect(await failure(['-', '-'])).toMatch(/^usage: standard input/);
  });

  posixTest('lets the process end while it is silent', async () => {
    const child = spawn(process.execPath, readStdin(scratchFolder()));
    onTestFinished(() => child.stdin.destroy());
    await once(child.stderr, 'data');
    child.kill('SIGINT');
    const [[output], [code]] = await Promise.all([once(child.stdout, 'data'), once(child, 'exit')]);
    expect([JSON.parse(output), code]).toEqual(['AbortError', 0]);
  });
});

describe('a named pipe', () => {
  const test = posixTest;

  test('is listed unopened, and read once its writer comes', async () => {
    const path = namedPipe();
    expect(listInputs(path)).toEqual([{ path, bytes: undefined, stamp: null }]);
    const reading = run(path);
    await new Promise((resolve) => setTimeout(resolve, 50));
    await fs.promises.writeFile(path, FASTA);
    expect((await reading).records).toEqual(RECORDS);
  });

  test.each([
    ['has no writer', undefined],
    ['stalls', Buffer.from(FASTA)],
    ['stalls within gzip', gzipSync(FASTA).subarray(0, 5000)],
    ['stalls within xz', fs.readFileSync('fixtures/archives/example.xz').subarray(0, 500)],
  ])('that %s does not hold up an abort', async (_, start) => {
    const path = namedPipe();
    const stop = new AbortController();
    const reading = ingest(path, undefined, { signal: stop.signal });
    if (start) {
      const writer = await fs.promises.open(path, 'w');
      onTestFinished(() => writer.close());
      await writer.writeFile(start);
    }
    setTimeout(() => stop.abort(new Error('enough')), 100);
    await expect(reading).rejects.toThrow('enough');
  });
});
