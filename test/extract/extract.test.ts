import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { extractChunks } from '../../src/extract/extract.js';
import { build, extract } from '../../src/index.js';
import { reverseComplement } from '../finders/oracle.js';
import { collect, opened, randomCollection, storeIndex, textOf } from '../finders/support.js';
import { egsa } from '../support/cli.js';
import { need } from '../support/need.js';
import { randomText, seededRandom } from '../support/random.js';
import { scratchFolder } from '../support/scratch.js';
import { editManifest, writeIndex } from '../support/stored-index.js';

function fileOf(content, name = 'in.bed') {
  const path = join(scratchFolder(), name);
  writeFileSync(path, content);
  return path;
}

/** The output and the warnings. */
async function run(folder, options = {}, batchSize = undefined) {
  const warnings = [];
  const all = { memory: '128M', ...options, onWarning: (warning) => warnings.push(warning) };
  const counts = { records: 0, symbols: 0 };
  const text = await textOf(extractChunks(await opened(folder), all, counts, batchSize));
  return { text, warnings };
}

test('sequences, names and regions equal slices of the input, in batches of any size', async () => {
  for (let seed = 0; seed < 40; seed++) {
    const random = seededRandom(seed * 7919);
    const collection = [...randomCollection(random, { mostSequences: 12 }), '', 'GATTACA'];
    const folder = storeIndex(collection, { bothStrands: random(2) === 0 });
    const lineWidth = random(2) * random(9);
    const record = (header, text) => {
      const lines = text.match(new RegExp(`.{1,${lineWidth || 99}}`, 'g')) ?? [];
      return `>${header}\n${lines.join('\n')}\n`;
    };
    const print = async (options) =>
      (await run(folder, { ...options, lineWidth }, 1 + random(9))).text;
    const records = collection.map((text, input) => record(`s${input}`, text));
    expect(await print({})).toBe(records.join(''));

    const inputs = Array.from({ length: random(20) }, () => random(collection.length));
    const names = inputs.map((input) => `s${input}`);
    expect(await print({ names })).toBe(inputs.map((input) => records[input]).join(''));

    let [bed, expected] = ['', ''];
    for (const input of inputs.filter((input) => collection[input] !== '')) {
      const start = random(collection[input].length);
      const end = start + 1 + random(collection[input].length - start);
      const [text, strand] = [collection[input].slice(start, end), '+-.'[random(3)]];
      bed += `s${input}\t${start}\t${end}\tx\t0\t${strand}\n`;
      const header = `s${input}:${start}-${end}(${strand})`;
      expected += record(header, strand === '-' ? reverseComplement(text) : text);
    }
    expect(await print({ bed: fileOf(bed) })).toBe(expected);
  }
});

test('the command prints what bedtools getfasta -s does', async (context) => {
  need(context, spawnSync('bedtools', ['--version']).status === 0, 'bedtools');
  const random = seededRandom(3);
  const lengths = [200_000, 50, 1, 900];
  const texts = lengths.map((length) => randomText(random, length, 'ACGTACGTacgtNnRYKMBVDHSWrb'));
  const fasta = fileOf(texts.map((text, at) => `>s${at} more\n${text}\n`).join(''), 'in.fa');
  const output = scratchFolder();
  await build({ input: fasta, output, keepCase: true });
  const rows = Array.from({ length: 300 }, () => {
    const sequence = random(5);
    const start = random(lengths[sequence] ?? 9);
    return [`s${sequence}`, start, start + random(60), 'x', 0, '+-.'[random(3)]];
  });
  rows.push(['s0', 7, 199_999, 'x', 0, '-'], ['s0', 0, 200_000, 'x', 0, '+']);
  for (const columnCount of [3, 6]) {
    const input = rows.map((row) => `${row.slice(0, columnCount).join('\t')}\n`).join('');
    const args = ['getfasta', '-s', '-fi', fasta, '-bed', fileOf(input)];
    const peer = spawnSync('bedtools', args, { encoding: 'utf8' });
    const own = egsa(['extract', output, '--bed', '-'], { input });
    expect(peer.stdout.length).toBeGreaterThan(400_000);
    expect(own.stdout === peer.stdout).toBe(true);
    expect(own.stderr.match(/warning: standard input, line \d+: skipped/g)).toHaveLength(3);
  }
});

describe('a BED file', () => {
  const LINES = ['s0\t1\t4\ta b\t0\t-', 's1\t0\t2\tc\t0\t+'];
  const BED = `${LINES.join('\n')}\n`;
  const print = (content) => run(storeIndex(['GATTACA', 'CCG']), { bed: fileOf(content) });

  test.each([
    ['no last line end', LINES.join('\n')],
    ['CRLF', BED.replaceAll('\n', '\r\n')],
    ['CR', BED.replaceAll('\n', '\r')],
    ['a byte-order mark', `\ufeff${BED}`],
    ['UTF-16', Buffer.from(`\ufeff${BED}`, 'utf16le')],
    ['gzip', gzipSync(BED)],
    ['headers', `browser position s0:1-4\ntrack name=x\n# remark\n\n\t\t\n${BED}`],
    ['headings', `chrom\tchromStart\tchromEnd\n${BED}`],
    ['spaces', BED.replace('a b', 'a').replaceAll('\t', '  ')],
    ['padding', BED.replaceAll('\t', ' \t\u00a0')],
    ['quotes', BED.replace(/s\d|[+-]/g, '"$&"')],
    ['numbers with a point', BED.replace(/\t\d/g, '$&.0')],
    ['more columns', BED.replaceAll('\n', '\t1\t2\t0,0,0\n')],
  ])('may have %s', async (_, content) => {
    expect(await print(content)).toEqual({
      text: '>s0:1-4(-)\nAAT\n>s1:0-2(+)\nCC\n',
      warnings: [],
    });
  });

  test.each([
    ['s0,1,4', 'line 3: BED has a name, a start and an end'],
    ['s0\t1e+05\t4', 'line 3: the start must be a whole number in plain digits, not "1e+05"'],
    ['s0\t-1\t4', 'line 3: the start must be'],
    ['s0\t1\t1,000', 'line 3: the end must be'],
    ['s0\t4\t1', 'line 3: the start, 4, is after the end, 1'],
    ['s0\t1\t4\tx\t0\tminus', 'line 3: the strand in column 6 must be'],
    ['A'.repeat(1 << 21), 'line 3: a line of 1.0 MiB or more'],
  ])('is refused with its line: case %#', async (line, message) => {
    await expect(print(BED + line)).rejects.toThrow(message);
  });

  test('has its lines counted across pieces that cut a CRLF', async () => {
    await expect(print(`#${'\r\n'.repeat(10_000)}x`)).rejects.toThrow('line 10001:');
  });

  test('has each kind of skipped region counted', async () => {
    const { text, warnings } = await print(`no\t0\t1\ns1\t0\t4\n${BED}no2\t0\t1\ns0\t2\t2\n`);
    expect(text).toBe((await print(BED)).text);
    expect(warnings.map((warning) => warning.replace(/.*in.bed, /, ''))).toEqual([
      'line 1: skipped, as no sequence is named "no" (and 1 more like it)',
      'line 2: skipped, as it ends at 4, and "s1" at 3',
      'line 6: skipped, as the region is empty',
    ]);
  });

  test('may be empty, but not of other sequences alone', async () => {
    expect(await print('')).toEqual({
      text: '',
      warnings: [expect.stringContaining('has no regions')],
    });
    await expect(print('chr1\t0\t1\n')).rejects.toThrow(/no region of .*\n.*named "chr1"/);
  });
});

test('text is printed as lines, named by their numbers, in whole characters', async () => {
  const lines = ['a b', '', 'né€z'].map((line) => Buffer.from(line).toString('latin1'));
  const folder = writeIndex(lines, { names: ['', '', ''] });
  expect((await run(folder)).text).toBe('a b\n\nné€z\n');
  expect((await run(folder, { names: ['2', '0'] })).text).toBe('né€z\na b\n');
  const bed = fileOf('2\t0\t2\n2\t2\t7\n2\t4\t5\n2\t1\t6\n');
  expect((await run(folder, { bed })).text).toBe('n\n€z\n\né€\n');
});

test('the complement of A in RNA is U', async () => {
  const bed = fileOf('s0\t0\t5\tx\t0\t-\n');
  expect((await run(storeIndex(['GAUac']), { bed })).text).toBe('>s0:0-5(-)\nguAUC\n');
});

test('names keep their bytes at any length, and a shared one gives its first sequence', async () => {
  const names = ['é', 'n'.repeat(70_000), 'track', 'é'];
  const folder = storeIndex(['A', 'C', 'G', 'T'], { names });
  expect(await run(folder, { names: names.slice(0, 2) })).toEqual({
    text: `>é\nA\n>${names[1]}\nC\n`,
    warnings: [expect.stringContaining('2 sequences are named "é"')],
  });
  expect((await run(folder, { bed: fileOf('track\t0\t1\n') })).text).toBe('>track:0-1()\nG\n');
});

test('text beside FASTA is printed as lines if it would break FASTA', async () => {
  const folder = storeIndex(['ACGT', '> quoted'], { files: [0, 1] });
  editManifest(folder, (manifest) => (manifest.sources[1].format = 'text'));
  expect(await run(folder)).toEqual({
    text: 'ACGT\n> quoted\n',
    warnings: [expect.stringContaining('FASTA cannot hold the symbol >')],
  });
});

test('what cannot be done is refused', async () => {
  const [dna, protein] = [storeIndex(['GATTACA']), storeIndex(['MKVLEQW'])];
  const bed = fileOf('s0\t0\t5\tx\t0\t-\n');
  const refusals = [
    [dna, { names: ['s0', 's1'] }, 'has no sequence named "s1"'],
    [dna, { sizes: true, names: ['s0'] }, '--sizes lists all sequences'],
    [dna, { split: true }, '--split joins the blocks of --bed'],
    [dna, { names: 's0' }, 'names must be an array'],
    [dna, { names: ['s0'], bed }, 'either names or --bed'],
    [dna, { bed: `${bed}.absent` }, 'no such file'],
    [dna, { bed: dna }, 'is a folder'],
    [dna, { signal: AbortSignal.abort(new Error('enough')) }, 'enough'],
    [protein, { bed }, 'line 1: the strand is -'],
    [writeIndex(['a b']), { lineWidth: 60 }, '--line-width wraps FASTA'],
    [storeIndex(['A\nC']), {}, 'hold line ends'],
  ];
  for (const [folder, options, message] of refusals) {
    await expect(run(folder, options)).rejects.toThrow(message);
  }
});

test("the library's chunks can be kept, and its progress ends complete", async () => {
  const [seq, output] = [randomText(seededRandom(1), 300_000), scratchFolder()];
  await build({ input: [{ id: 'long', seq }], output });
  const seen = [];
  const chunks = await collect(extract(await opened(output), { onProgress: (p) => seen.push(p) }));
  expect(chunks.length).toBeGreaterThan(2);
  expect(chunks.join('') === `>long\n${seq}\n`).toBe(true);
  expect(seen.at(-1)).toEqual({ phase: 'write', done: 300_007, total: 300_007, unit: 'bytes' });
});
