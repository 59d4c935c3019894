import { execSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { build, findMums, mumemtoLengths, mumsAsMumemto, mumsAsMummer } from '../../src/index.js';
import { egsa, startEgsa } from '../support/cli.js';
import { mutate } from '../support/collections.js';
import { need } from '../support/need.js';
import { randomText, seededRandom } from '../support/random.js';
import { scratchFolder } from '../support/scratch.js';
import { reverseComplement } from './oracle.js';
import { collect, opened, storeIndex } from './support.js';
import { mumsAsMummerTuned } from './tuned.js';

const lines = (...rows) => rows.map((row) => `${row.replaceAll(' ', '\t')}\n`).join('');
const textOf = async (pieces) => Buffer.concat(await collect(pieces)).toString('latin1');

/** GATTACAGG is in all three files, and CCGTGAAC in the last two. */
const threeFiles = () =>
  storeIndex(['', 'TGATTACAGGT', 'NNN', 'CCTGTAATCNCCGTGAAC', 'GATTACAGG', 'AGTTCACGG'], {
    bothStrands: true,
    files: [0, 0, 1, 1, 2, 2],
    names: ['e', 'a,1', 'n', 'b\x1b', '', 'c 2'].flatMap((name) => [name, name]),
  });

test('the table and BED list the genomes that have a match, and escape their names', () => {
  const flags = ['mums', threeFiles(), '--by-file', '-l', '8', '--min-sequences', '2'];
  const { stdout, stderr } = egsa(flags);
  expect(stdout).toBe(
    '#length\tnames\tstarts\tstrands\n8\tb\\x1b,c 2\t10,1\t+,-\n9\ta\\x2c1,b\\x1b,8\t1,0,0\t+,-,+\n',
  );
  expect(stderr).toMatch(/^2 MUMs, alphabet dna \(/);
  expect(egsa([...flags, '--bed']).stdout).toBe(
    `${lines('b\x1b 10 18 mum1 0 +')}c 2\t1\t9\tmum1\t0\t-\n` +
      lines('a,1 1 10 mum2 0 +', 'b\x1b 0 9 mum2 0 -', '8 0 9 mum2 0 +'),
  );
});

test("Mumemto's positions run through a file's sequences, and a genome may have none", async () => {
  const folder = threeFiles();
  const [index, options] = [await opened(folder), { byFile: true, minLength: 8, minSequences: 2 }];
  const mums = lines('8 ,13,10 ,+,-', '9 1,3,0 +,-,+');
  const lengths =
    'file0 * 11\nfile0 e 0\nfile0 a,1 11\nfile1 * 21\nfile1 n 3\nfile1 b\x1b 18\n' +
    'file2 * 18\nfile2 8 9\nfile2 c_2 9\n';
  expect(await textOf(mumsAsMumemto(index, options))).toBe(mums);
  expect(await textOf(mumemtoLengths(index, options))).toBe(lengths);
  const path = join(scratchFolder(), 'a.lengths');
  const flags = '--by-file -l 8 --min-sequences 2 --format mumemto --lengths'.split(' ');
  expect(egsa(['mums', folder, ...flags, path]).stdout).toBe(mums);
  expect(fs.readFileSync(path, 'latin1')).toBe(lengths);
});

test("the lengths' paths are absolute, and one that Mumemto's tools would cut is warned of", async () => {
  const cwd = fs.realpathSync(scratchFolder());
  fs.writeFileSync(join(cwd, 'a.fa'), '>x\nGATTACA\n');
  fs.writeFileSync(join(cwd, 'b c.fa'), '>y\nGATT\n');
  egsa(['build', 'a.fa', 'b c.fa', '-o', 'index'], { cwd });
  const [a, b] = [join(cwd, 'a.fa'), join(cwd, 'b_c.fa')];
  for (const byFile of [true, false]) {
    const warnings = [];
    const options = { byFile, onWarning: (message) => warnings.push(message) };
    expect(await textOf(mumemtoLengths({ folder: join(cwd, 'index') }, options))).toBe(
      `${a} * 7\n${a} x 7\n${b} * 4\n${b} y 4\n`,
    );
    expect(warnings).toEqual([expect.stringContaining('b c.fa')]);
  }
});

test('a line that is longer than the buffers is whole', () => {
  const count = 25_000;
  const folder = scratchFolder();
  const input = `${'>s\nTGATTACA\n'.repeat(count - 1)}>s\nGATTACA\n`;
  expect(egsa(['build', '-', '-o', folder], { input }).status).toBe(0);
  const listOf = (item, last = item) => `${`${item},`.repeat(count - 1)}${last}`;
  const mums = (...flags) => egsa(['mums', folder, '-l', '7', '-m', '128M', ...flags]).stdout;
  expect(mums().split('\n')[1]).toBe(`7\t${listOf('s')}\t${listOf(1, 0)}\t${listOf('+')}`);
  expect(mums('--format', 'mumemto')).toBe(`7\t${listOf(1, 0)}\t${listOf('+')}\n`);
});

test.for([
  [[0], [], /two genomes or more, and .* has 1 sequence\nBuild one index of all/],
  [[0, 1, 2], ['--format', 'mummer'], /for two genomes, and .* has 3 sequences\nBuild an index/],
  [[0, 1, 1], ['--format', 'mummer'], /has 3 sequences\nAdd --by-file .* its 2 files/],
  [Array(401).fill(0), ['--plot', 'a.html'], /up to 400 genomes, and .* has 401 sequences/],
])('an index that does not suit the question is refused: %#', ([files, flags, message]) => {
  const [folder, cwd] = [storeIndex(Array(files.length).fill('ACG'), { files }), scratchFolder()];
  const result = egsa(['mums', folder, ...flags], { cwd });
  expect(result).toEqual({ status: 2, stdout: '', stderr: expect.stringMatching(message) });
  expect(fs.readdirSync(cwd)).toEqual([]);
});

test('contigs that count as genomes get a warning', async () => {
  const index = await opened(threeFiles());
  const warningsOf = async (options) => {
    const warnings = [];
    await collect(findMums(index, { ...options, onWarning: (text) => warnings.push(text) }));
    return warnings;
  };
  expect(await warningsOf({})).toEqual([expect.stringMatching(/all 6 sequences. Add --by-file/)]);
  expect(await warningsOf({ byFile: true })).toEqual([]);
  expect(await warningsOf({ minSequences: 2 })).toEqual([]);
});

test('the plot is written even if the reader of the table leaves', async () => {
  const random = seededRandom(8);
  const folder = storeIndex([randomText(random, 30_000), randomText(random, 30_000)]);
  const output = join(scratchFolder(), 'plot.html');
  const { child, ended } = startEgsa(['mums', folder, '-l', '1', '--plot', output]);
  child.stdout.destroy();
  const { status, stderr } = await ended;
  expect(status).toBe(0);
  const [count] = /^[\d,]{5,}(?= MUMs)/.exec(stderr);
  expect(fs.readFileSync(output, 'utf8')).toContain(`<dd>${count}</dd>`);
});

/** A reference of three sequences and a query of one, with repeats, inversions and wildcards. */
function preparePeers(context) {
  need(context, !spawnSync('mummer', ['-h']).error, 'mummer (apt-get install mummer)');
  const random = seededRandom(9);
  const blocks = Array.from({ length: 40 }, () => randomText(random, 300));
  const block = () => {
    const copy = mutate(random, blocks[random(40)], 40, 'ACGTACGTNR');
    return random(4) ? copy : reverseComplement(copy);
  };
  const sequence = (count) => Array.from({ length: count }, block).join('');
  const cwd = scratchFolder();
  const files = {
    'one.fa': `>only\n${sequence(40)}\n`,
    'three.fa': `>chr words\n${sequence(30)}\n>plasmid1\n${sequence(6)}\n>p2\n${sequence(4)}\n`,
    'query.fa': `>query words\n${sequence(40)}\n`,
  };
  for (const [name, text] of Object.entries(files)) fs.writeFileSync(join(cwd, name), text);
  const own = (words) => {
    const { status, stdout, stderr } = egsa([...words.split(' '), '-q'], { cwd });
    expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
    return stdout;
  };
  const peer = (command) => execSync(command, { cwd, encoding: 'utf8', stdio: 'pipe' });
  return { cwd, files, own, peer };
}

test.for(['one.fa', 'three.fa'])(
  'on one strand of %s, the file is that of mummer -mum -n',
  async (reference, context) => {
    const { cwd, own, peer } = preparePeers(context);
    own(`build ${reference} query.fa -o index`);
    const expected = peer(`mummer -mum -n ${reference} query.fa`);
    expect(expected.split('\n').length).toBeGreaterThan(50);
    expect(own('mums index --by-file --format mummer')).toBe(expected);
    const index = await opened(join(cwd, 'index'));
    const tuning = { runRecords: 20, pageShift: 1, pageSlots: 1 };
    expect(await textOf(mumsAsMummerTuned(index, { byFile: true }, tuning))).toBe(expected);
  },
);

test('with --names, it is that of mummer -F', (context) => {
  const { own, peer } = preparePeers(context);
  own('build one.fa query.fa -o index');
  expect(own('mums index --output-format mummer --names')).toBe(
    peer('mummer -mum -n -F one.fa query.fa'),
  );
});

test('past position 10M, mummerplot -R -Q reads it with names, and mgaps without', async (context) => {
  const { cwd, peer } = preparePeers(context);
  const shared = randomText(seededRandom(2), 300);
  fs.writeFileSync(join(cwd, 'long.fa'), `>long\n${'N'.repeat(1e7)}${shared}\n`);
  fs.writeFileSync(join(cwd, 'short.fa'), `>short\n${shared}\n`);
  const output = join(cwd, 'index');
  await build({ input: ['long.fa', 'short.fa'].map((name) => join(cwd, name)), output });
  const [index, warnings] = [await opened(output), []];
  const onWarning = (message) => warnings.push(message);
  for (const names of [true, false]) {
    const file = join(cwd, names ? 'named.mums' : 'plain.mums');
    fs.writeFileSync(file, await textOf(mumsAsMummer(index, { names, onWarning })));
    expect(warnings).toEqual(names ? [] : [expect.stringContaining('--names')]);
  }
  peer('mummerplot --postscript -R long.fa -Q short.fa named.mums');
  expect(fs.readFileSync(join(cwd, 'out.fplot'), 'utf8')).toContain(
    '10000001 1 100\n10000300 300 100\n',
  );
  expect(peer('mgaps < plain.mums')).toMatch(/^> short\n10000001 +1 +300 /);
});

test('on both strands, it has the lines of mummer -b -c that are unique on both', (context) => {
  const { cwd, files, own, peer } = preparePeers(context);
  own('build one.fa query.fa -o index --both-strands');
  const [reference, query] = ['one.fa', 'query.fa'].map((name) => files[name].split('\n')[1]);
  const isUniqueIn = (genome, word) => {
    const strands = `${genome} ${reverseComplement(genome)}`;
    return strands.indexOf(word) === strands.lastIndexOf(word);
  };
  const all = peer('mummer -mum -n -b -c one.fa query.fa').split(/^/m);
  const expected = all.filter((line) => {
    const [start, , length] = line.trim().split(/ +/).map(Number);
    const word = reference.slice(start - 1, start - 1 + length);
    return line.startsWith('>') || (isUniqueIn(reference, word) && isUniqueIn(query, word));
  });
  expect(expected.length).toBeLessThan(all.length);
  expect(expected.length - expected.indexOf('> query Reverse\n')).toBeGreaterThan(20);
  const file = own('mums index --format mummer');
  expect(file).toBe(expected.join(''));

  fs.writeFileSync(join(cwd, 'own.mums'), file);
  peer('mummerplot --postscript own.mums');
  const plotted = ['out.fplot', 'out.rplot'].map((name) =>
    fs.readFileSync(join(cwd, name), 'utf8'),
  );
  expect(plotted.join('').match(/ 100$/gm)).toHaveLength(2 * (expected.length - 2));
});

test.for([
  ['', ''],
  [' --both-strands', ' -b -c'],
])('pairs across files%s are those of mummer -maxmatch -n', ([ownFlag, peerFlags], context) => {
  const { own, peer } = preparePeers(context);
  own(`build three.fa query.fa -o index${ownFlag}`);
  const sections = peer(`mummer -maxmatch -n${peerFlags} three.fa query.fa`).split(/^>.*\n/m);
  const expected = sections.slice(1).flatMap((section, isReverse) =>
    Array.from(section.matchAll(/(\S+) +(\d+) +(\d+) +(\d+)/g), ([, name, from, to, length]) => {
      const start2 = to - (isReverse ? length : 1);
      return [length, name, from - 1, 'query', start2, '+-'[isReverse]].join('\t');
    }),
  );
  const pairs = own('repeats index -l 20 --kind pairs --across-files').split('\n').slice(1, -1);
  expect(pairs.length).toBeGreaterThan(100);
  expect(pairs.sort()).toEqual(expected.sort());
});
