// A count of 0 must not look like the whole answer.
import { expect, test } from 'vitest';
import { GesaIndex } from '../../src/search/open-index.js';
import { PatternFiles } from '../../src/search/pattern-file.js';
import { save } from '../input/support.js';
import { egsa } from '../support/cli.js';
import { randomText, seededRandom } from '../support/random.js';
import { editManifest, writeIndex } from '../support/stored-index.js';
import { writeBothStrands } from './support.js';

/** As if built from FASTA. */
function writeFasta(collection, { caseFolded = true } = {}) {
  const folder = writeIndex(collection);
  editManifest(folder, (manifest) => {
    manifest.caseFolded = caseFolded;
    manifest.sources[0].format = 'fasta';
  });
  return folder;
}

test('a pattern on the other strand gets a hint, unless the strand was chosen', () => {
  const folder = writeFasta(['AAACCCGT']);
  expect(egsa(['count', folder, 'GGGTTT', 'CACACA'])).toEqual({
    status: 0,
    stdout: '#pattern\tcount\nGGGTTT\t0\nCACACA\t0\n',
    stderr: expect.stringMatching(/^.*GGGTTT not found, .*reverse complement .*--strand both.*\n$/),
  });
  const { stderr } = egsa(['locate', folder, '--degenerate', '-f', save('GGRTTT\nACGG\nAAAC\n')]);
  expect(stderr).toMatch(/GGRTTT not found \(likewise 1 other pattern\), but its reverse/);
  expect(stderr).toMatch(/1 of 3 patterns found on one strand/);
  expect(egsa(['count', folder, 'GGGTTT', '--strand', 'forward']).stderr).toBe('');
});

test('a genome given as a pattern gets a hint that names match', () => {
  const folder = writeFasta(['GATTACA']);
  const genome = (length) => save(`>chr\n${randomText(seededRandom(1), length)}\n`);
  const { stdout, stderr } = egsa(['count', folder, '-f', genome(5000)]);
  expect([stdout, stderr]).toEqual([
    '#pattern\tcount\nchr\t0\n',
    expect.stringMatching(/chr not found, .*egsa match/),
  ]);
  const refused = egsa(['locate', folder, '-m', '128M', '-f', genome(1_500_000)]);
  expect([refused.status, refused.stderr]).toEqual([1, expect.stringContaining('egsa match')]);
});

test('among T and U, a pattern and its reverse complement have equal counts', () => {
  const collection = ['GATTACA', 'GAUUACA'];
  const patterns = ['GATTACA', 'TGTAATC', 'GAUUACA', 'UGUAAUC'];
  for (const folder of [writeFasta(collection), writeBothStrands(collection)]) {
    const index = new GesaIndex(folder);
    const counts = (degenerate) =>
      patterns.map((pattern) => index.count(pattern, { strand: 'both', degenerate }));
    expect([counts(false), counts(true)]).toEqual([
      [1, 1, 1, 1],
      [2, 2, 2, 2],
    ]);
    index.close();
  }
  const { stdout, stderr } = egsa(['count', writeFasta(collection), 'TGTAATC', '--strand', 'both']);
  expect([stdout, stderr]).toEqual([
    '#pattern\tcount\nTGTAATC\t1\n',
    expect.stringMatching(/both T and U.*--degenerate/),
  ]);
});

test.each([
  [['gattaca'], 'GATTACA', /GATTACA not found, but it occurs in another case/],
  [['ccGATtaca'], 'gattaca', /gattaca not found, but it occurs in another case/],
  [['To be, or not'], 'to BE', /to BE not found, but it occurs in another case/],
  [['tgtaatc'], 'GATTACA', /reverse complement occurs in another case.*--strand both/],
])('in %j, %s gets a hint about its case', (collection, pattern, hint) => {
  const { stdout, stderr } = egsa(['count', writeIndex(collection), pattern, 'CACACA']);
  expect(stdout).toBe(`#pattern\tcount\n${pattern}\t0\nCACACA\t0\n`);
  expect(stderr.trimEnd().split('\n')).toEqual([expect.stringMatching(hint)]);
});

async function read(content, folder = writeFasta(['GATTACA'])) {
  const [records, warnings] = [[], []];
  const onWarning = (message) => warnings.push(message);
  const index = new GesaIndex(folder);
  await new PatternFiles([save(content)], { memoryBytes: 2 ** 27, onWarning }).read(async (all) => {
    for (const { name, symbols } of all) records.push(`${name}=${symbols}`);
  }, index.info);
  index.close();
  return { records, warnings };
}

test.each([
  ['GATTACA 1', ['=GATTACA']],
  ['GATTACA cat', ['cat=GATTACA']],
  ['GATTACA   my probe', ['my probe=GATTACA']],
  ['GAT TAC A fwd1', ['fwd1=GATTACA']],
  ['fwd GATTACA 55.1', ['fwd=GATTACA']],
  ['my primer A GATTACA', ['my primer A=GATTACA']],
  ['kmer count\nGATTACA 1\nACG 12', ['=GATTACA', '=ACG']],
  ['p1 GATTACAGATTACA TTTTTTTTTTTTT', ['p1:2=GATTACAGATTACA', 'p1:3=TTTTTTTTTTTTT']],
])('blanks part the cells of %j, as tabs do', async (lines, expected) => {
  expect((await read(`${lines}\n`)).records).toEqual(expected);
});

test('so they do for peptides, and for DNA that was indexed as lines', async () => {
  expect((await read('MKLE 3\n', writeFasta(['MKLEEF']))).records).toEqual(['=MKLE']);
  expect((await read('GATTACA 3\n', writeIndex(['GATTACA']))).records).toEqual(['=GATTACA']);
});

test('words that may be one sequence are joined, with a hint if only the first occurs', async () => {
  for (const line of [
    'GGATCC atgcaagt',
    'gc GGATCC atg',
    'ACG TAC GXA',
    'ACGTACGTAC GGATTACAGG',
    'GATTACA NGG',
  ]) {
    expect((await read(`${line}\n`)).records).toEqual([`${line}=${line.replaceAll(' ', '')}`]);
  }
  const { stdout, stderr } = egsa(['count', writeFasta(['GATTACA']), '-f', save('GATTACA CAT\n')]);
  expect([stdout, stderr]).toEqual([
    '#pattern\tcount\nGATTACA CAT\t0\n',
    expect.stringMatching(/its first word occurs.*tab/),
  ]);
});

test.each(['1E+00', 'n/a', 'NaN', '#DIV/0!', '\xef\xbc\x91'])(
  'the count %s is no name',
  async (count) => {
    expect((await read(`GATTACA\t${count}\nACGTAC\t2\n`)).records).toEqual(['=GATTACA', '=ACGTAC']);
  },
);

test.each([
  ['```csv\nname,sequence\nfwd,GATTACA\n```\n', 'fwd=GATTACA'],
  ['```\nGATTACA\t1\n```\n', '=GATTACA'],
  ['fwd,GATTACA,7\nTotal,,7\n', 'fwd=GATTACA'],
  ['GATTACA\t7\nTotal\t7\n', '=GATTACA'],
])('the fences and the total of %j are skipped, with a warning', async (sheet, record) => {
  expect(await read(sheet)).toEqual({
    records: [record],
    warnings: [expect.stringContaining('skipped')],
  });
});

test.each(['', '\n\n', 'name,sequence\n'])('the file %j is said to be empty', async (content) => {
  expect((await read(content)).warnings).toContainEqual(expect.stringMatching(/has no patterns$/));
});
