import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { GesaIndex } from '../../src/search/open-index.js';
import { save } from '../input/support.js';
import { egsa } from '../support/cli.js';
import { need } from '../support/need.js';
import { randomText, seededRandom } from '../support/random.js';
import { scratchFolder } from '../support/scratch.js';
import { writeIndex } from '../support/stored-index.js';
import { otherStrands, scan, writeBothStrands } from './support.js';

function buildIndex(fasta) {
  const folder = join(scratchFolder(), 'index');
  expect(egsa(['build', save(fasta), '-o', folder]).status).toBe(0);
  return folder;
}

const BASES = { A: 'A', C: 'C', G: 'G', T: '[TU]', R: '[AG]', Y: '[CTU]', N: '[ACGTU]' };

test.each(['ACGT', 'ACGUN', 'ATU'])('both strands of %s match a scan', (alphabet) => {
  const random = seededRandom(5);
  const texts = Array.from({ length: 4 }, () => randomText(random, 60, alphabet));
  const reverse = otherStrands(texts);
  const indexes = [writeIndex(texts), writeBothStrands(texts)].map((one) => new GesaIndex(one));
  for (let round = 0; round < 300; round++) {
    const degenerate = round % 2 === 1;
    const pattern = randomText(random, 1 + random(4), degenerate ? 'ACGTRYN' : alphabet);
    const expected = degenerate ? [] : scan(texts, pattern, true);
    const matcher = new RegExp(`^${pattern.replace(/./g, (code) => BASES[code])}`);
    const isPalindrome = otherStrands([pattern])[0] === pattern;
    texts.forEach((text, number) => {
      for (let start = 0, end = pattern.length; degenerate && end <= 60; start++, end++) {
        const place = `${2 * number} ${start} ${end}`;
        if (matcher.test(text.slice(start))) expected.push(`${place} +`);
        if (!isPalindrome && matcher.test(reverse[number].slice(60 - end)))
          expected.push(`${place} -`);
      }
    });
    for (const index of indexes) {
      const options = { strand: 'both', degenerate };
      const found = Array.from(index.locate(pattern, options), ({ sequence, start, end, strand }) =>
        [sequence * (index.info.bothStrands ? 1 : 2), start, end, strand].join(' '),
      );
      expect(found.sort(), pattern).toEqual(expected.sort());
      expect(index.count(pattern, options), pattern).toBe(expected.length);
    }
  }
  for (const index of indexes) index.close();
});

test('a sheet gives names and patterns, however it was saved', () => {
  const sheets = [
    'fwd\tACGTAC\nrev\tTACGGA\n',
    'fwd ACGTAC\nrev TAC GGA\n',
    '\xef\xbb\xbf"Name";"Sequence";"Tm"\r\n"fwd";"ACG TAC";55,1\r\n;;\r\n"rev";"tacgga\xc2\xa0";54\r\n',
    'My primers\n\nsequence,notes,id\nACGTAC,"a, ""b""\nc",fwd\nTACGGA,,rev\n',
  ];
  const files = [...sheets, 'name,sequence\n'].flatMap((sheet) => ['-f', save(sheet)]);
  const { stdout } = egsa(['count', buildIndex('>a\nACGTACGGA\n'), 'ACG TAC', ...files]);
  expect(stdout).toBe(`#pattern\tcount\nACG TAC\t1\n${'fwd\t1\nrev\t1\n'.repeat(4)}`);
});

test('a sheet may have several primers a row, or peptides', () => {
  const count = (fasta, sheet) => egsa(['count', buildIndex(fasta), '-f', save(sheet)]).stdout;
  expect(count('>a\nACGTACGGATTACA\n', 'gene,forward,reverse\ng,ACGTACGGAT,TTTTTTTTTT\n')).toBe(
    '#pattern\tcount\ng:forward\t1\ng:reverse\t0\n',
  );
  expect(count('>p\nMKLEEF\n', 'name\tpeptide\nfirst\tKLE\n')).toBe('#pattern\tcount\nfirst\t1\n');
});

test('a pattern that cannot be found as written gets its cause', () => {
  const folder = buildIndex('>a\nACGTACGGA\n');
  expect(egsa(['count', folder, 'ACRTAC', 'ACGUAC']).stderr).toMatch(
    /^.*"R", "U".*--degenerate.*\n$/,
  );
  expect(egsa(['count', folder, "5'-ACGT-3'"]).stderr).toMatch(/"5".* literally\n$/);
  expect(egsa(['count', folder, '--degenerate', 'N'.repeat(11)]).stderr).toContain(
    'too degenerate',
  );
  expect(egsa(['count', buildIndex('>p\nMKLE\n'), '--strand', 'both', 'K']).status).toBe(2);
});

test('gaps do not count in the alphabet, and a doubtful one is named', () => {
  const aligned = buildIndex(`>a\nAC${'-'.repeat(30)}GT\n`);
  expect(egsa(['info', aligned]).stdout).toMatch(/alphabetKind +dna\nwildcards +-\n/);
  expect(egsa(['repeats', aligned, '-l', '5']).stderr).toMatch(/^0 maximal repeats, alphabet dna/);
  const silk = buildIndex('>a\nGAGAGSGAGAGYGAGAGSGAGAGY\n');
  expect(egsa(['repeats', silk, '-l', '10']).stderr).toContain('--alphabet protein');
});

test('bedtools returns the pattern from our BED, and names that it skips get a warning', (context) => {
  need(context, !spawnSync('bedtools', ['--version']).error, 'bedtools');
  const fasta = '>run\\7\nAGGATC\n>caf\xe9\nATCCTA\n>track\nGGAT\n';
  const args = ['locate', buildIndex(fasta), 'GGAT', '--strand', 'both'];
  const { stdout, stderr } = egsa(args, { encoding: 'latin1' });
  const peer = spawnSync('bedtools', [
    'getfasta',
    '-s',
    '-tab',
    '-fi',
    save(fasta),
    '-bed',
    save(stdout),
  ]);
  expect(peer.stdout.toString('latin1')).toBe('run\\7:1-5(+)\tGGAT\ncaf\xe9:0-4(-)\tGGAT\n');
  expect(stderr).toMatch(/bedtools .* those of track/);
});
