// Tables of regions as other programs write them, and ranges after a name.
import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { extractChunks } from '../../src/extract/extract.js';
import { opened, storeIndex, textOf } from '../finders/support.js';
import { need } from '../support/need.js';
import { randomText, seededRandom } from '../support/random.js';
import { extracted, folderOf, warningsOf } from './support.js';

const storeSmall = () => storeIndex(['AAACCCGT'], { names: ['c'] });

async function print(table, options = {}) {
  let text;
  const bed = folderOf({ table })('table');
  const warnings = await warningsOf(async (control) => {
    text = await extracted(storeSmall(), { bed, ...options, ...control });
  });
  return [text, ...warnings];
}

const REVERSE = '>c:0-6(-)\nGGGTTT\n';

test.each([
  'chrom\tstart\tend\tstrand\nc\t0\t6\t-\n',
  '#chrom\tstart\tend\tstrand\nc\t0\t6\t-\n',
  'chrom start end strand\nc 0 6 -\n',
  'Name,Strand,End (bp),Start (bp),Chromosome\n"a, b",-,6,0,c\n',
  'gene;contig;start;stop;strand;\r\n;;;;;\r\ng;c;0;6;\u2212;\r\n',
  '"seqnames"\t"start"\t"end"\t"strand"\n"1"\t"c"\t0\t6\t"-"\n',
  ',chr,start,end,strand\n0,c,0.0,6.0,-1\n,chr,start,end,strand\n',
  'chrom\tchromStart\tchromEnd\nc\t0\t6\tx\t0\t-\n',
  'note,chr,start,end,strand\n"two\n""lines""",c,0E+00,6.0e+00,-\n',
  'rank,chr,start,end,strand,size\n#1,c,0,6,-,5" disk\n',
  '# from start to end\nc,0,6,x,0,-\n',
])('headings and delimiters choose the columns: %j', async (table) => {
  expect(await print(table)).toEqual([REVERSE]);
});

test.each([
  ['Peaks of 3 March,,\n\nchr,start,end,strand\nc,0,6,-\n', REVERSE, 'line 1: skipped a title'],
  ['My peaks\nc\t0\t6\tx\t0\t-\n', REVERSE, 'line 1: skipped a title'],
  ['seqnames,start,end,width,strand\nc,1,6,6,-\n', REVERSE, 'line 2: the start is counted from 1'],
  ['c\t0\t6\t-\n', '>c:0-6()\nAAACCC\n', 'line 1: a "-" is not taken for the strand'],
])('what may be meant otherwise gets a warning: %j', async (table, text, warning) => {
  expect(await print(table)).toEqual([text, expect.stringContaining(warning)]);
});

test('thousands may be set apart, and an exponent must leave no digit out', async () => {
  const bed = folderOf({ bed: 's0\t1,998\t2,000\ns0\t1\u00a0998\t2.000E+03\n' })('bed');
  expect(await extracted(storeIndex([`${'A'.repeat(1998)}CG`]), { bed })).toBe(
    '>s0:1998-2000()\nCG\n'.repeat(2),
  );
});

test("R's strand * is none", async () => {
  expect(await print('c\t0\t6\tx\t0\t*\n')).toEqual(['>c:0-6(.)\nAAACCC\n']);
});

test.each([
  ['##gff-version 3\nc\tx\tgene\t1\t6\t.\t+\t.\tID=a\n', 'is GFF or GTF, and --bed takes BED'],
  [
    '#!genome-build x\nc\tx\tCDS\t1\t6\t.\t+\t0\tgene_id "a";\n',
    'is GFF or GTF, and --bed takes BED',
  ],
  ['##fileformat=VCFv4.2\n', 'is VCF'],
  ['c:1-6\nc\t0\t6\n', 'line 1: BED has a name'],
  ['c\t0\t1e1\n', 'line 1: the end must be'],
  ['chr,start,end,note\nc,0,6,"a\nc,1,2,b\n', 'a quote is not closed'],
  ['c\t0\t1.000\n', 'line 1: the end must be'],
  ['chr\tstart\tend\n1\t2\t3\t6\n', 'line 2: it has one cell more than the headings'],
])('what is not BED is named: %j', async (table, message) => {
  await expect(print(table)).rejects.toThrow(message);
});

test('the blocks of BED12 are joined by --split, which a warning names', async () => {
  const line = 'c\t0\t8\tg\t0\t+\t0\t8\t0\t2\t2,3,\t0,5,\n';
  expect(await print(line)).toEqual(['>c:0-8(+)\nAAACCCGT\n', expect.stringContaining('--split')]);
  expect(await print(line, { split: true })).toEqual(['>c:0-8(+)\nAACGT\n']);
  await expect(print(line.replace('0,5,', '0,6'), { split: true })).rejects.toThrow(
    'a block ends after',
  );
  await expect(print(line.replace('0,5,', '0'), { split: true })).rejects.toThrow(
    'as many sizes and starts',
  );
});

test('--split prints what bedtools getfasta -split does, in batches of any size', async (context) => {
  need(context, !spawnSync('bedtools', ['--version']).error, 'bedtools');
  const random = seededRandom(4);
  const text = randomText(random, 300);
  const lines = Array.from({ length: 40 }, () => {
    const sizes = Array.from({ length: 1 + random(4) }, () => 1 + random(9));
    const starts = sizes.map((_, at) => 12 * at);
    const start = random(200);
    const end = start + starts.at(-1) + sizes.at(-1);
    return `s0\t${start}\t${end}\tg\t0\t${'+-'[random(2)]}\t${start}\t${end}\t0\t${sizes.length}\t${sizes}\t${starts}\n`;
  });
  const pathOf = folderOf({ fa: `>s0\n${text}\n`, bed: lines.join('') });
  const args = ['getfasta', '-s', '-split', '-fi', pathOf('fa'), '-bed', pathOf('bed')];
  const { stdout } = spawnSync('bedtools', args, { encoding: 'utf8' });
  const index = await opened(storeIndex([text]));
  for (const batchSize of [1, 9, 999]) {
    const chunks = extractChunks(
      index,
      { bed: pathOf('bed'), split: true },
      { records: 0, symbols: 0 },
      batchSize,
    );
    expect(await textOf(chunks)).toBe(stdout);
  }
});

test('NAME:FROM-TO counts from 1, and a sequence of exactly that name comes first', async () => {
  const index = storeIndex(['GATTACA', 'CC', 'TGT'], { names: ['a', 'a:1-2', 'b:c'] });
  const names = ['a:2-4', 'a:1-2', '{a}:1-2', 'b:c:3-3', 'a:6-'];
  const lines = (await extracted(index, { names })).split('\n');
  expect(lines.slice(0, -1)).toEqual(
    ['ATT', 'CC', 'GA', 'T', 'CA'].flatMap((text, at) => [`>${names[at]}`, text]),
  );
  const cut = await warningsOf((control) => extracted(index, { names: ['a:6-9'], ...control }));
  expect(cut).toEqual([`"a:6-9" is cut at its sequence's end, 7`]);
  const faults = {
    'a:0-3': 'it counts from 1',
    'a:4-3': 'after its end',
    'a:8-9': "the sequence's end, 7",
    'z:1-2': 'named "z:1-2" or "z"',
  };
  for (const [name, message] of Object.entries(faults)) {
    await expect(extracted(index, { names: [name] })).rejects.toThrow(message);
  }
});
