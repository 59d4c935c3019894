import { execSync, spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { storeIndex } from '../finders/support.js';
import { egsa } from '../support/cli.js';
import { need } from '../support/need.js';
import { seededRandom } from '../support/random.js';
import { scratchFolder } from '../support/scratch.js';
import { relatedSequences } from './support.js';

const asFasta = (texts, prefix) => texts.map((text, at) => `>${prefix}${at}\n${text}\n`).join('');

test('queries can be JSON Lines, from a list of files, with the result in a file', () => {
  const [index, cwd] = [storeIndex(['TTGATTACAGG']), scratchFolder()];
  writeFileSync(join(cwd, 'q.jsonl'), '{"text":"CCCC","read":"CGATTACAT"}\n');
  writeFileSync(join(cwd, 'list'), 'q.jsonl\n');
  const reading = '--format jsonl --field read --files-from list'.split(' ');
  egsa(['match', index, ...reading, '-l', '6', '--output-format', 'smem', '-o', 'out'], { cwd });
  expect(readFileSync(join(cwd, 'out'), 'utf8')).toMatch(/\t1\t8\t1\n$/);
  expect(egsa(['match', index])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--files-from'),
  });
});

test('the tables, and what the closing summary says', () => {
  const targets = ['TTGATTACAGG', 'CCTGTAATCAT', 'AGATTACT'];
  const index = storeIndex(targets, { files: [0, 0, 1] });
  const input = '>a\\b\nCGATTACAT\n';
  const run = (...args) => egsa(['match', index, '-', '-l', '6', ...args], { input });
  expect(run('--output-format', 'smem').stdout).toBe(
    '#query\tstart\tend\tcount\na\\\\b\t1\t8\t2\n',
  );
  expect(run('--summary', '--by-file').stdout).toBe(
    '#query\tlength\tgenome\tcovered\na\\\\b\t9\tfile0\t7\na\\\\b\t9\tfile1\t6\n',
  );
  // GATTAC occurs three times, and GATTACA twice.
  const { stdout, stderr } = run('--summary', '--max-occurrences', '2');
  expect(stdout).toBe('#query\tlength\tgenome\tcovered\na\\\\b\t9\ts0\t7\na\\\\b\t9\ts1\t7\n');
  expect(stderr).toContain('both strands, leaving out those that occur more than 2 times');
  expect(run('--by-file')).toMatchObject({
    status: 2,
    stderr: 'egsa: --by-file needs --summary\n',
  });
});

/** MUMmer lists a strand's matches in the order of its suffix tree, so each is sorted here. */
const sections = (output) => output.split(/^(?=>)/m).map((section) => section.split('\n').sort());

test.for([
  { targetCount: 8, bothStrands: false, peer: '-b -c', own: [] },
  { targetCount: 1, bothStrands: true, peer: '-b -c', own: [] },
  { targetCount: 1, bothStrands: true, peer: '-F', own: ['--strand', 'forward', '--names'] },
])('the lines are those of mummer -maxmatch -n $peer, for $targetCount', (given, context) => {
  need(context, !spawnSync('mummer', ['-h']).error, 'mummer (apt-get install mummer)');
  const draw = relatedSequences(seededRandom(3), 'ACGTACGTACGTACGTACGTN', true, 300);
  const sequence = () => Array.from({ length: 6 }, draw).join('');
  const targets = Array.from({ length: given.targetCount }, sequence);
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'targets.fa'), asFasta(targets, 's'));
  writeFileSync(join(cwd, 'queries.fa'), asFasta([sequence(), 'ACGT', sequence(), 'CC'], 'q'));
  const command = `mummer -maxmatch -n ${given.peer} -l 12 targets.fa queries.fa`;
  const expected = execSync(command, { cwd, encoding: 'utf8', stdio: 'pipe', maxBuffer: 1 << 26 });
  expect(expected.split('\n').length).toBeGreaterThan(50);
  const index = storeIndex(targets, given);
  const words = ['match', index, 'queries.fa', '-l', '12', '--output-format', 'mummer'];
  expect(sections(egsa([...words, ...given.own], { cwd }).stdout)).toEqual(sections(expected));
});
