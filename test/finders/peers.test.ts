import { execSync, spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import {
  mkvtreeCommand,
  ownPairs,
  pairsOfOccurrences,
  peerPairs,
  suffixeratorCommand,
} from '../../bench/matches.js';
import { egsa } from '../support/cli.js';
import { mutate } from '../support/collections.js';
import { need } from '../support/need.js';
import { randomText, seededRandom } from '../support/random.js';
import { scratchFolder } from '../support/scratch.js';
import { reverseComplement } from './oracle.js';

const isInstalled = (program) => spawnSync(program, ['-version']).error === undefined;

/** Families of mutated copies on both strands, with wildcards, a duplicate and tandem arrays. */
function prepare() {
  const random = seededRandom(6);
  const families = Array.from({ length: 8 }, () => randomText(random, 300));
  const stretch = () => {
    const copy = mutate(random, families[random(8)].slice(random(200)), 25, 'ACGTACGTNR');
    const array = ''.padEnd(random(50), ['N', 'CA', 'AT', 'TTAGGG'][random(4)]);
    return [copy, reverseComplement(copy), array, randomText(random, 200)][random(4)];
  };
  const sequences = Array.from({ length: 12 }, () => Array.from({ length: 12 }, stretch).join(''));
  sequences.push(sequences[3]);
  const folder = scratchFolder();
  writeFileSync(join(folder, 'in.fa'), sequences.map((text, at) => `>s${at}\n${text}\n`).join(''));
  const own = (words) => {
    const { status, stdout, stderr } = egsa([...words.split(' '), '-q'], { cwd: folder });
    expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
    return stdout;
  };
  const peer = (command) =>
    execSync(command, { cwd: folder, encoding: 'utf8', maxBuffer: 1 << 26 });
  return { own, peer };
}

function expectSame(own, peerOutput) {
  expect(own.length).toBeGreaterThan(50);
  expect(own).toEqual(peerPairs(peerOutput, (sequence) => `s${sequence}`));
}

test('pairs are those of gt repfind, on one strand and on both', (context) => {
  need(context, isInstalled('gt'), 'gt (apt-get install genometools)');
  const { own, peer } = prepare();
  peer(suffixeratorCommand('in.fa', 'dna'));
  own('build in.fa -o one');
  expectSame(ownPairs(own('repeats one -l 20 --kind pairs')), peer('gt repfind -l 20 -ii gt'));
  own('build in.fa -o both --both-strands');
  expectSame(
    ownPairs(own('repeats both -l 20 --kind pairs')),
    peer('gt repfind -l 20 -f -p -ii gt'),
  );
});

test('supermaximal repeats are those of vmatch -supermax', (context) => {
  need(context, isInstalled('vmatch'), 'vmatch (apt-get install vmatch)');
  const { own, peer } = prepare();
  peer(mkvtreeCommand('in.fa', 'dna'));
  own('build in.fa -o index');
  const bed = own('repeats index -l 12 --kind supermaximal --bed');
  expectSame(pairsOfOccurrences(bed), peer('vmatch -supermax -l 12 vm'));
});
