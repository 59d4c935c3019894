import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { checkGenomeTools } from '#dist/bench/checks.js';
import { describeInput } from '#dist/bench/kinds/fasta.js';
import { scratchFolder } from '../support/scratch.js';
import { testNeeding } from '../support/need.js';

const succeeds = (command) => spawnSync(command, { shell: true }).status === 0;
const hasTime = succeeds('env time --version || gtime --version');
const hasDivsufsort = succeeds('echo "#include <divsufsort.h>" | cc -E -');
const withTime = testNeeding(hasTime, 'GNU time');

const FASTA = '>a\nGATANNGA\n>b\nTAGAGA\n';

function bench(...words) {
  const folder = scratchFolder();
  const [input, json] = [join(folder, "it's $x.fa"), join(folder, 'results.json')];
  writeFileSync(input, FASTA);
  const command = ['dist/bench/bench.js', input, '--work-dir', folder, '--json', json, ...words];
  const { status, stdout } = spawnSync(process.execPath, command, { encoding: 'utf8' });
  expect(readdirSync(folder)).toHaveLength(2);
  return { status, stdout, runs: JSON.parse(readFileSync(json, 'utf8')).runs };
}

// The input has 16 rows, so any 16 bytes pass for rows.
const COPY = 'copy=head -c 16 {input} > {output}';

withTime('rounds are interleaved, and rows are hashed from a file or a command', () => {
  const sha256 = createHash('sha256').update(FASTA.slice(0, 16)).digest('hex');
  const { status, stdout, runs } = bench(
    ...['--peer', COPY, '--peer', 'whole=cp {input} own', '--rows', 'whole=head -c 16 own'],
    ...['--only', 'copy,whole', '--repetitions', '2', '--expect', `it's $x=${sha256}`],
  );
  expect(runs.map((run) => run.tool)).toEqual(['copy', 'whole', 'whole', 'copy']);
  expect(runs.every((run) => run.figures.peakRssBytes > 0)).toBe(true);
  expect(stdout.match(/as expected/g)).toHaveLength(2);
  expect(status).toBe(0);
});

testNeeding(hasTime && process.platform === 'linux', 'GNU time on Linux')(
  "a tool's I/O includes its children's",
  () => {
    // 5 MB are read and written, then read and written again.
    const peer = `busy=head -c 5000000 /dev/zero > a; (dd if=a of=b bs=1M); ${COPY.slice(5)}`;
    const { runs } = bench(
      '--peer',
      peer,
      '--peer',
      COPY,
      '--only',
      'busy,copy',
      '--repetitions',
      '1',
    );
    const [busy, idle] = runs.map((run) => run.figures.ioBytes);
    expect(busy / 1e6).toBeCloseTo(20, 0);
    expect(idle / 1e6).toBeCloseTo(0, 0);
  },
);

withTime('a failure, and a missing or short output, are outcomes and not rerun', () => {
  const peers = ['bad=echo why >&2; exit 3', 'lazy=true', 'short=echo > {output}'];
  const { status, stdout, runs } = bench(
    ...peers.flatMap((peer) => ['--peer', peer]),
    ...['--only', 'bad,lazy,short'],
  );
  expect(runs.map((run) => run.outcome)).toEqual(['failed', 'wrong', 'wrong']);
  expect(stdout).toContain('exit 3: why');
  expect(status).toBe(1);
});

withTime('a time-out ends the tool with its children', () => {
  const peer = 'slow=sleep 1000 & wait';
  const { status, runs } = bench('--peer', peer, '--only', 'slow', '--timeout', '0.2');
  expect([status, ...runs.map((run) => run.outcome)]).toEqual([0, 'timeout']);
});

withTime('egsa variants get their flags, keep their stats, and must agree', () => {
  const main = join(scratchFolder(), 'main.cjs');
  writeFileSync(
    main,
    `const fs = require('node:fs');
    const after = (flag) => process.argv[process.argv.indexOf(flag) + 1];
    fs.mkdirSync(after('-o'));
    fs.writeFileSync(after('-o') + '/index.gesa', after('--threads').repeat(16));
    fs.writeFileSync(after('--stats'), JSON.stringify({ threads: after('--threads') }));`,
  );
  const { status, stdout, runs } = bench(
    ...['--egsa-main', main, '--egsa', '--threads 1', '--egsa', 'two=--threads 2'],
    ...['--only', 'egsa', '--repetitions', '1'],
  );
  expect(runs.map((run) => [run.tool, run.stats.threads])).toEqual([
    ['egsa --threads 1', '1'],
    ['two', '2'],
  ]);
  expect(stdout.match(/DISAGREE/g)).toHaveLength(2);
  expect(status).toBe(1);
});

testNeeding(hasTime && hasDivsufsort, 'GNU time and libdivsufsort')(
  'the baseline compiles and passes its check',
  () => {
    const { runs } = bench('--only', 'baseline', '--repetitions', '1');
    expect(runs).toMatchObject([{ outcome: 'done', detail: 'sufcheck' }]);
  },
);

test("GenomeTools' output passes, but not with a swap, a wrong LCP or a row less", () => {
  const prefix = join(scratchFolder(), 'index');
  writeFileSync(`${prefix}.fa`, FASTA);
  const check = (suffixes, lcps) => () => {
    writeFileSync(`${prefix}.prj`, 'integersize=64\n');
    writeFileSync(`${prefix}.suf`, BigUint64Array.from(suffixes, BigInt));
    writeFileSync(`${prefix}.lcp`, Uint8Array.from(lcps));
    writeFileSync(`${prefix}.bwt`, new Uint8Array(16));
    checkGenomeTools(prefix, describeInput('x', `${prefix}.fa`));
  };
  // From gt suffixerator 1.6.2.
  const suffixes = [10, 12, 1, 3, 7, 14, 11, 0, 6, 13, 9, 2, 4, 5, 8, 15];
  const lcps = [0, 3, 1, 1, 1, 1, 0, 2, 2, 2, 0, 2, 0, 0, 0, 0];
  expect(check(suffixes, lcps)).not.toThrow();
  expect(check(suffixes.with(0, 12).with(1, 10), lcps)).toThrow('row 1 is out of order');
  expect(check(suffixes, lcps.with(8, 3))).toThrow('the LCP of row 8');
  expect(check(suffixes.slice(1), lcps)).toThrow('the size of .suf');
});
