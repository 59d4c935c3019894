// What is the same in every command.
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { OutputFile, checkOutputFile } from '../../core/files/output-file.js';
import { resolveMemory } from '../../core/runtime/budget.js';
import { hintFor } from '../../src/cli/shared/hints.js';
import { build } from '../../src/index.js';
import { BIN, egsa, startEgsa } from '../support/cli.js';
import { posixTest } from '../support/need.js';
import { skipDiskSyncs } from '../support/no-sync.js';
import { scratchFolder } from '../support/scratch.js';

skipDiskSyncs();

/** A folder with `in.fa` and its `index`. */
async function setUp() {
  const cwd = scratchFolder();
  const path = (name) => join(cwd, name);
  fs.writeFileSync(path('in.fa'), '>a\nCGATTACAC\n>b\nTGATTACAG\n');
  await build({ input: path('in.fa'), output: path('index') });
  return {
    path,
    run: (words, options) => egsa(words.split(' '), { cwd, ...options }),
    read: (name) => fs.readFileSync(path(name), 'utf8'),
    list: () => fs.readdirSync(cwd).sort(),
  };
}

const BED = 'a\t1\t8\tmum1\t0\t+\nb\t1\t8\tmum1\t0\t+\n';

describe('-o', () => {
  // One for each way in which commands print.
  test.each([
    ['count index GATTACA', '#pattern\tcount\nGATTACA\t2\n'],
    ['mask index -l 7', 'a\t1\t8\nb\t1\t8\n'],
    ['extract index b', '>b\nTGATTACAG\n'],
    ['job list index', expect.stringContaining('"state": "complete"')],
  ])('gets what %s prints', async (words, text) => {
    const { run, read, list, path } = await setUp();
    fs.writeFileSync(path('out'), 'older');
    expect(run(`${words} -o out`)).toMatchObject({ status: 0, stdout: '' });
    expect(read('out')).toEqual(text);
    expect(list()).toEqual(['in.fa', 'index', 'out']);
  });

  test('may be named like a sequence, or be standard output', async () => {
    const { run, read } = await setUp();
    expect(run('extract index a -o a').status).toBe(0);
    expect(read('a')).toBe('>a\nCGATTACAC\n');
    expect(run('extract index a -o -').stdout).toBe(read('a'));
  });

  test('stays as it was if the command fails after some results', async () => {
    const { run, list, read, path } = await setUp();
    fs.writeFileSync(path('out'), 'older');
    const input = '@one\nGAT\n+\nIII\n@two\nGAT\n+\nI\n';
    expect(run('count index GAT -f - -o out', { input })).toMatchObject({ status: 1, stdout: '' });
    expect([read('out'), list()]).toEqual(['older', ['in.fa', 'index', 'out']]);
  });

  posixTest.each(['SIGINT', 'SIGKILL'])('leaves nothing after %s', async (signal) => {
    const { path, list } = await setUp();
    const { child, ended } = startEgsa(['count', path('index'), 'A', '-f', '-', '-o', path('out')]);
    onTestFinished(() => void child.kill('SIGKILL'));
    const written = () => list().find((name) => name.endsWith('.draft'));
    await vi.waitFor(() => expect(fs.statSync(path(written())).size).toBeGreaterThan(0), 60_000);
    child.kill(signal);
    expect((await ended).signal).toBe(signal);
    await vi.waitFor(() => expect(list()).toEqual(['in.fa', 'index']), 60_000);
  });

  posixTest('does not appear if the disk takes only a part', async () => {
    const { path, list } = await setUp();
    const command = [process.execPath, BIN, 'info', path('index'), '-o', path('out')];
    const limited = () =>
      execFileSync('sh', ['-c', 'ulimit -f 0; exec "$@"', 'sh', ...command], { stdio: 'pipe' });
    expect(limited).toThrow(/egsa: cannot write .*out: the file is larger than/);
    expect(list()).toEqual(['in.fa', 'index']);
  });

  test.each([
    ['dump index -o index/text.bin', 'index/text.bin'],
    ['mask index -l 7 --output-format soft -o in.fa', 'in.fa'],
    ['report index -o in.fa', 'in.fa'],
    ['locate index -f other -o ./other', 'other'],
    ['mums index --plot other -o other', 'other'],
  ])('is refused in %s', async (words, name) => {
    const { run, read, path } = await setUp();
    fs.writeFileSync(path('other'), 'GAT\n');
    const before = read(name);
    expect(run(words)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('another name'),
    });
    expect(read(name)).toBe(before);
  });

  posixTest('knows a file by any of its names, and writes through a link', async () => {
    const { path, read } = await setUp();
    fs.linkSync(path('in.fa'), path('hard'));
    fs.symlinkSync('.', path('here'));
    fs.symlinkSync('coming', path('soft'));
    const keep = [path('in.fa'), path('coming'), '/dev/null'];
    for (const name of ['hard', 'here/in.fa', 'here/coming', 'soft']) {
      expect(() => checkOutputFile(path(name), { keep }), name).toThrow('another name');
    }
    checkOutputFile('/dev/null', { keep });

    fs.writeFileSync(path('coming'), 'older', { mode: 0o600 });
    const file = new OutputFile(path('soft'));
    file.append('newer');
    expect(read('coming')).toBe('older');
    file.complete();
    expect([read('coming'), fs.readlinkSync(path('soft'))]).toEqual(['newer', 'coming']);
    expect(fs.statSync(path('coming')).mode & 0o777).toBe(0o600);
  });
});

test('--output-format chooses what is printed, and --format is its second name where it was the first', async () => {
  const { run, list } = await setUp();
  expect(run('mums index -l 7 --output-format bed').stdout).toBe(BED);
  expect(run('common index --output-format bed').stdout).toBe(BED.replaceAll('mum', 'repeat'));
  expect(run('mums index -l 7 --output-format mumemto').stdout).toBe('7\t1,1\t+,+\n');
  expect(run('export index --output-format egsa -o rows').status).toBe(0);
  expect(list()).toContain('rows.gesa');
  expect(JSON.parse(run('info index --output-format json').stdout).sequences).toBe(2);
  expect(run('mask index -l 7 --format soft').stderr).toContain('use --output-format');
});

test('an option that is given again with another value is warned of, and the last counts', async () => {
  const { run } = await setUp();
  const { stdout, stderr } = run(
    'mums index -l 30 --min-length=7 -m 1G -m 1G --format mummer --output-format bed',
  );
  expect(stdout).toBe(BED);
  expect(stderr.match(/(?<=warning: ).*/g)).toEqual([
    '--min-length 30 is ignored, since --min-length 7 follows it',
    '--format mummer is ignored, since --output-format bed follows it',
  ]);
  expect(run('count index -f in.fa -f in.fa').stderr).not.toContain('warning');
  expect(run('-q dump index --to 1 --to 2').stderr).toBe('');
});

test.each([
  [[], /^ {2}bench /m, /^ {2}mums /m],
  [['build'], /--sorter[^]*--no-induction/, /--no-phrases/],
])('only --help-all of %j shows %s', (words, advanced, plain) => {
  const [help, all] = ['--help', '--help-all'].map((flag) => egsa([...words, flag]));
  expect(help.stdout).not.toMatch(advanced);
  expect(help.stdout).toMatch(plain);
  expect(help.stdout).toContain('--help-all');
  expect(all).toEqual({ status: 0, stdout: expect.stringMatching(advanced), stderr: '' });
});

test('-m with a bare number gets a hint, which names --mismatches where that may be meant', async () => {
  const hintOf = (memory) => {
    const command = new Command().option('-m, --memory <size>').option('--mismatches <k>');
    try {
      return resolveMemory(command.parse(['-m', memory], { from: 'user' }).opts().memory);
    } catch (error) {
      return hintFor(error, command);
    }
  };
  expect(hintOf('2')).toMatch(/use --mismatches 2\.$/);
  expect(hintOf('512')).toMatch(/needs a unit, as in 512M or 2G\.$/);
  expect(hintOf('2M')).toBeUndefined();
  const { run } = await setUp();
  expect(run('verify index -m 2')).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/at least 128M, not 2 B\n-m is short for --memory.*2G\.\n$/),
  });
});

test.each(['repeats -l 7', 'common', 'mums', 'mask -l 7', 'overlaps -l 7'])(
  'the summary of %s says that one strand of DNA was searched',
  async (words) => {
    const { run } = await setUp();
    expect(run(`${words} index`).stderr).toMatch(/one strand was searched.*--both-strands/);
  },
);

test('and says no such thing of both strands, or of proteins', async () => {
  const { run, path } = await setUp();
  await build({ input: path('in.fa'), output: path('both'), bothStrands: true });
  expect(run('common both').stderr).toMatch(/alphabet dna \(/);
  expect(run('common index --alphabet protein').stderr).toMatch(/alphabet protein \(/);
});

posixTest(
  "SIGUSR1, a scheduler's notice, neither stops a command nor opens a debugger",
  async () => {
    const { path } = await setUp();
    const { child, ended } = startEgsa(['count', path('index'), 'A', '-f', '-', '-q']);
    await once(child.stdout, 'data');
    child.kill('SIGUSR1');
    child.stdin.end('GAT\n');
    expect(await ended).toEqual({ status: 0, signal: null, stderr: '' });
  },
);

test.each(['count index A', 'mappability index -k 4'])(
  '%s -m 2 names --mismatches',
  async (words) => {
    const { run } = await setUp();
    expect(run(`${words} -m 2`).stderr).toMatch(/not 2 B\n.*use --mismatches 2\.\n$/);
  },
);
