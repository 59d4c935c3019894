/**
 * `--memory` caps the peak RSS of the whole process. Each command runs here at the least cap, on
 * input that is larger than it, and GNU time reports the peak. Builds also run at larger caps, on more
 * threads. The files take about 4 GB of disk.
 *
 * The input is reads that cover a random genome at even steps. Only neighbours share more than a few
 * symbols, so the number of repeats, overlaps and hits follows from the number of reads.
 */
import { spawn, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import fs from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import tmp from 'tmp';
import { afterAll, beforeEach, describe, expect, test, vi } from 'vitest';
import { bgzfBlock } from './input/support.js';
import { BIN } from './support/cli.js';
import { risingRuns } from './support/collections.js';
import { need } from './support/need.js';

const CAP_MIB = 128;
const CAP = ['--memory', `${CAP_MIB}M`];
/** The most that the cap feeds, whatever the machine. */
const THREADS = ['--threads', '2'];

const READ_COUNT = 270_000;
const READ_LENGTH = 250;
const OVERLAP = 40;
/** The last read is shorter, or the finders would not need the table of sequences. */
const LAST_LENGTH = 70;
const ROW_COUNT = (READ_COUNT - 1) * (READ_LENGTH + 1) + LAST_LENGTH + 1;

const TIME = ['time', 'gtime'].find((name) =>
  /GNU/.test(spawnSync(name, ['--version'], { encoding: 'utf8' }).stdout),
);

const folder = tmp.dirSync({ prefix: 'egsa-test', unsafeCleanup: true });
const pathOf = (name) => join(folder.name, name);
const remove = (...names) => names.forEach((name) => fs.rmSync(pathOf(name), { recursive: true }));

vi.setConfig({ testTimeout: 600_000 });
beforeEach((context) => need(context, TIME, 'GNU time (apt-get install time)'));
afterAll(() => folder.removeCallback());

const runCapped = (...args) => runWithin(CAP_MIB, args);

/**
 * Runs a command, which must succeed within a cap, and returns its peak in MiB. Its standard output goes
 * to the file `out`.
 */
async function runWithin(capMib, args) {
  const output = fs.openSync(pathOf('out'), 'w');
  const child = spawn(TIME, ['-f', '%M', '-o', 'peak', process.execPath, BIN, ...args], {
    cwd: folder.name,
    stdio: ['ignore', output, 'pipe'],
  });
  fs.closeSync(output);
  let stderr = '';
  child.stderr.on('data', (chunk) => (stderr += chunk));
  const [status] = await once(child, 'close');
  expect(status, stderr).toBe(0);
  const peakMib = Number(fs.readFileSync(pathOf('peak'), 'utf8')) / 1024;
  expect(peakMib).toBeGreaterThan(0);
  expect.soft(peakMib, `peak MiB of egsa ${args.join(' ')}`).toBeLessThanOrEqual(capMib);
  return peakMib;
}

/** The last command's lines of output, counted by the key that `keyOf` makes of their fields. */
async function tallyOutput(keyOf) {
  const counts = {};
  const lines = createInterface({ input: fs.createReadStream(pathOf('out')) });
  lines.on('line', (line) => {
    if (line.startsWith('#')) return;
    const key = keyOf(line.split('\t'));
    counts[key] = (counts[key] ?? 0) + 1;
  });
  await once(lines, 'close');
  return counts;
}

async function digestOf(name) {
  const hash = createHash('sha1');
  await pipeline(fs.createReadStream(pathOf(name), { highWaterMark: 1 << 20 }), hash);
  return hash.digest('hex');
}

const manifestOf = (index) => JSON.parse(fs.readFileSync(pathOf(`${index}/manifest.json`), 'utf8'));

/** Something that several tests use. The first to ask makes it, so any of them can run alone. */
function shared(make) {
  let made;
  return () => (made ??= make());
}

/** Writes `reads.fastq`, and returns its sequences. */
const reads = shared(() => {
  const step = READ_LENGTH - OVERLAP;
  const outputLength = (READ_COUNT - 1) * step + LAST_LENGTH;
  const bases = Buffer.from('ACGT');
  const noise = createHash('shake256', { outputLength }).update('egsa').digest();
  // With a wildcard, the finders pass over the text too.
  const genome = `N${noise.map((byte) => bases[byte & 3]).toString('latin1', 1)}`;
  const sequences = Array.from({ length: READ_COUNT }, (_, read) =>
    genome.slice(read * step, read * step + READ_LENGTH),
  );
  const records = sequences.map((seq, read) => `@r${read}\n${seq}\n+\n${'I'.repeat(seq.length)}\n`);
  fs.writeFileSync(pathOf('reads.fastq'), records.join(''), 'latin1');
  expect(fs.statSync(pathOf('reads.fastq')).size).toBeGreaterThan(CAP_MIB * 2 ** 20);
  return sequences;
});

/** The index `both`. Its text alone is larger than the cap, so the merge reads it from disk. */
const bothStrands = shared(async () => {
  reads();
  const options = ['--both-strands', '--widths', 'auto', ...CAP, ...THREADS];
  await runCapped('build', 'reads.fastq', '-o', 'both', ...options);
});

/** The index `forward`, built stage by stage and verified. The other builds must agree with it. */
const forwardStrand = shared(async () => {
  reads();
  await runCapped('job', 'plan', 'reads.fastq', '-o', 'forward', ...CAP, ...THREADS);
  for (const { name } of JSON.parse(fs.readFileSync(pathOf('out'), 'utf8')).stages) {
    await runCapped('job', 'run', 'forward', '--stage', name);
  }
  await runCapped('job', 'finish', 'forward');
  await runCapped('verify', 'forward', ...CAP, ...THREADS);
});

/** The digests of `forward` as the original's two files. */
const exported = shared(async () => {
  await forwardStrand();
  await runCapped('export', 'forward', '--format', 'egsa', '-o', 'exported', ...CAP);
  expect(fs.statSync(pathOf('exported.gesa')).size).toBe(12 * ROW_COUNT);
  const digests = { gesa: await digestOf('exported.gesa'), bwt: await digestOf('exported.bwt') };
  remove('exported.gesa', 'exported.bwt');
  return digests;
});

describe('builds keep to the cap', () => {
  test('build, where every sample of the planner is in another homopolymer', async () => {
    fs.writeFileSync(pathOf('runs.fasta'), `>runs\n${risingRuns(50e6)}\n`);
    await runCapped('build', 'runs.fasta', '-o', 'runs', ...CAP, ...THREADS);
    await runCapped('verify', 'runs', ...CAP, ...THREADS);
    remove('runs.fasta', 'runs');
  });

  test('build and verify', async () => {
    await bothStrands();
    await runCapped('verify', 'both', ...CAP, ...THREADS);
    expect(manifestOf('both')).toMatchObject({ rowCount: 2 * ROW_COUNT, maxLcp: OVERLAP });
    expect(manifestOf('both').files.text.bytes).toBeGreaterThan(CAP_MIB * 2 ** 20);
  });

  test('job plan, run and finish', async () => {
    await forwardStrand();
    expect(manifestOf('forward')).toMatchObject({ rowCount: ROW_COUNT, maxLcp: OVERLAP });
  });

  // Such garbage is still in the heaps when V8 compiles the merge, which is a build's peak.
  test('sorting thousands of runs leaves no garbage that only a full collection frees', async () => {
    reads();
    const options = ['--partition-size', '16K', ...CAP, ...THREADS];
    await runCapped('job', 'plan', 'reads.fastq', '-o', 'small-runs', ...options);
    const args = ['--trace-gc', BIN, 'job', 'run', pathOf('small-runs'), '--stage', 'sort'];
    const { status, stdout } = spawnSync(process.execPath, args, { encoding: 'utf8' });
    expect(status).toBe(0);
    expect(stdout).toContain('Scavenge');
    // A thread has one as it starts. Those marked "(reduce)" come from idling.
    expect(stdout.match(/Mark-Compact \d/g)?.length ?? 0).toBeLessThanOrEqual(7);
    remove('small-runs');
  });

  test('build from gzip', async () => {
    await forwardStrand();
    await pipeline(
      fs.createReadStream(pathOf('reads.fastq'), { highWaterMark: 1 << 20 }),
      createGzip({ level: 1 }),
      fs.createWriteStream(pathOf('reads.fastq.gz')),
    );
    await runCapped('build', 'reads.fastq.gz', '-o', 'unzipped', ...CAP, ...THREADS);
    expect(manifestOf('unzipped').files).toEqual(manifestOf('forward').files);
    remove('reads.fastq.gz', 'unzipped');
  });

  // The windows are the largest that the cap holds, and so many reads fill them. Each decoder leaves some
  // memory behind, which the build's later steps must leave room for.
  test('decoding what bzip2, bgzip, xz and zstd write', async (context) => {
    const writers = [
      ['bzip2', 15_000, []],
      ['bgzip', 70_000, []],
      ['xz', 70_000, ['--lzma2=preset=0,dict=32M']],
      ['zstd', 70_000, ['-1', '--zstd=wlog=25']],
    ];
    const names = writers.map(([name]) => name);
    const isInstalled = (name) => name === 'bgzip' || !spawnSync(name, ['--help']).error;
    need(context, names.every(isInstalled), "Debian's bzip2, xz-utils and zstd");
    reads();
    const fastq = fs.readFileSync(pathOf('reads.fastq'));
    let rowCount = 0;
    for (const [name, readCount, args] of writers) {
      const input = fastq.subarray(0, fastq.indexOf(`@r${readCount}\n`));
      const inBlocks = () =>
        Array.from({ length: Math.ceil(input.length / 65_280) + 1 }, (_, at) =>
          bgzfBlock(input.subarray(at * 65_280, (at + 1) * 65_280)),
        );
      const archive =
        name === 'bgzip'
          ? Buffer.concat(inBlocks())
          : spawnSync(name, args, { input, maxBuffer: 2 ** 28 }).stdout;
      fs.writeFileSync(pathOf(name), archive);
      rowCount += readCount * (READ_LENGTH + 1);
    }
    await runCapped('build', ...names, '-o', 'unzipped', ...CAP, ...THREADS);
    expect(manifestOf('unzipped').rowCount).toBe(rowCount);
    remove(...names, 'unzipped');
  });

  test('JSON Lines whose other fields are larger than the cap', async () => {
    const other = 'x'.repeat(3 * 2 ** 20);
    const output = fs.openSync(pathOf('corpus.jsonl'), 'w');
    for (let line = 0; line < 50; line++) {
      fs.writeSync(output, `{"text":"caf\\u00e9 number ${line}","other":"${other}"}\n`);
    }
    fs.closeSync(output);
    await runCapped(
      'build',
      'corpus.jsonl',
      '-o',
      'corpus',
      '--format',
      'jsonl',
      ...CAP,
      ...THREADS,
    );
    await runCapped('extract', 'corpus', ...CAP);
    expect(await digestOf('out')).toBe(await digestOf('corpus.jsonl'));
    remove('corpus.jsonl', 'corpus');
  });

  test('build from an index whose text is larger than the cap', async () => {
    await bothStrands();
    await runCapped('build', 'both', '-o', 'again', '--both-strands', '--dry-run', ...CAP);
    expect(fs.readFileSync(pathOf('out'), 'utf8')).toContain(` ${2 * ROW_COUNT}\n`);
  });

  test('bwt', async () => {
    const { bwt } = await exported();
    await runCapped('bwt', 'reads.fastq', '-o', 'reads.bwt', ...CAP, ...THREADS);
    expect(await digestOf('reads.bwt')).toBe(bwt);
    remove('reads.bwt');
  });

  test("the original's command line", async () => {
    const { gesa } = await exported();
    await runCapped('-c', ...CAP, ...THREADS, 'reads.fastq', '0');
    expect(await digestOf('reads.fastq.gesa')).toBe(gesa);
    remove('reads.fastq.gesa');
  });
});

describe('builds on many threads keep to larger caps', () => {
  /** 40M symbols. Each tenth stretch is a copy from far away, so all threads have ties to settle. */
  const genome = shared(() => {
    const [stretchCount, length] = [40_000, 1000];
    const bases = Buffer.from('ACGT');
    const noise = createHash('shake256', { outputLength: stretchCount * length }).update('many');
    const text = noise.digest().map((byte) => bases[byte & 3]);
    for (let stretch = 0; stretch < stretchCount; stretch += 10) {
      const source = (7919 * stretch + 5) % stretchCount;
      text.copyWithin(stretch * length, source * length, (source + 1) * length);
    }
    fs.writeFileSync(pathOf('genome.txt'), text);
  });
  let verifiedRows;

  // 160M feeds three threads. At 512M the usual partitions would leave half of it unused, so these are
  // about the largest that the planner accepts for so many threads.
  test.each([
    { capMib: 160, asked: 4, threads: 3, options: [] },
    { capMib: 160, asked: 8, threads: 3, options: [] },
    { capMib: 512, asked: 4, threads: 4, options: ['--partition-size', '4400K'] },
    { capMib: 512, asked: 8, threads: 8, options: ['--partition-size', '1600K'] },
  ])('$capMib MiB with $asked threads', async ({ capMib, asked, threads, options }) => {
    genome();
    const index = `threaded-${capMib}-${asked}`;
    const limits = ['--memory', `${capMib}M`, '--threads', `${asked}`, ...options];
    const args = ['build', 'genome.txt', '-o', index, '--stats', 'stats.json', ...limits];
    const peakMib = await runWithin(capMib, args);
    const stats = JSON.parse(fs.readFileSync(pathOf('stats.json'), 'utf8'));
    expect(stats.threads).toBe(threads);
    expect(stats.requests).toBeGreaterThan(500_000);
    // A build that stayed far below its cap would say nothing of the budget.
    expect(peakMib).toBeGreaterThan(0.6 * capMib);

    if (!verifiedRows) await runCapped('verify', index, ...CAP, ...THREADS);
    verifiedRows ??= manifestOf(index).files.rows;
    expect(manifestOf(index).files.rows).toEqual(verifiedRows);
    remove(index);
  });
});

describe('builds by phrases keep to the cap', () => {
  /** 48M symbols: copies of a genome, each with changes of its own. */
  const pangenome = shared(() => {
    const bases = Buffer.from('ACGT');
    const noise = createHash('shake256', { outputLength: 1_000_000 }).update('pangenome').digest();
    const copies = Array.from({ length: 48 }, (_, copy) => {
      const text = noise.map((byte) => bases[byte & 3]);
      for (let at = 97 * copy; at < text.length; at += 4999) text[at] = bases[(noise[at] + 1) & 3];
      return text.toString('latin1');
    });
    fs.writeFileSync(pathOf('pangenome.txt'), copies.join('\n'));
  });

  test.each([
    { capMib: 128, threads: 2 },
    { capMib: 256, threads: 8 },
  ])('$capMib MiB with $threads threads, and the largest tables', async ({ capMib, threads }) => {
    pangenome();
    const limits = ['--memory', `${capMib}M`, '--threads', `${threads}`];
    const args = ['build', 'pangenome.txt', '-o', 'phrases', ...limits, '--phrase-length'];
    const { stderr } = spawnSync(process.execPath, [BIN, ...args, '4'], { cwd: folder.name });
    const [, shortest] = /use --phrase-length (\d+)/.exec(stderr);
    expect(await runWithin(capMib, [...args, shortest])).toBeGreaterThan(0.7 * capMib);
    await runCapped('verify', 'phrases', ...CAP, ...THREADS);
    remove('phrases');
  });

  test.each([
    { capMib: 128, threads: 2 },
    { capMib: 256, threads: 8 },
  ])(
    'a compact index with the largest tables is read in the $capMib MiB of its build',
    async ({ capMib, threads }) => {
      pangenome();
      const limits = ['--memory', `${capMib}M`, '--threads', `${threads}`];
      const run = (...args) =>
        spawnSync(process.execPath, [BIN, ...args], { cwd: folder.name, encoding: 'utf8' });
      const args = [
        'build',
        'pangenome.txt',
        '-o',
        'compact',
        '--compact',
        ...limits,
        '--phrase-length',
      ];
      const [, shortest] = /use --phrase-length (\d+)/.exec(run(...args, '4').stderr);
      await runWithin(capMib, [...args, shortest]);
      for (const command of ['verify', 'repeats -l 4000', 'mask -l 32', 'expand -o expanded']) {
        await runWithin(capMib, [...command.split(' '), 'compact', ...limits]);
      }

      const leastMib =
        JSON.parse(run('info', 'compact', '--json').stdout).leastMemoryBytes / 2 ** 20;
      expect(leastMib).toBeLessThanOrEqual(capMib);
      for (const command of capMib > CAP_MIB ? ['mums compact', 'locate compact ACGTACG'] : []) {
        await runWithin(leastMib, [...command.split(' '), '--memory', `${leastMib}M`]);
        const { stderr } = run(...command.split(' '), '--memory', `${leastMib - 1}M`);
        expect(stderr).toContain(`needs --memory ${leastMib}M or more`);
      }
      remove('compact', 'expanded');
    },
  );

  test('a small input whose tables are large', async () => {
    const noise = createHash('shake256', { outputLength: 340_000 }).update('small').digest();
    const line = noise.map((byte) => 'ACGT'.charCodeAt(byte & 3)).toString('latin1');
    fs.writeFileSync(pathOf('small.txt'), line + '\n'.repeat(1_600_000));
    await runCapped('build', 'small.txt', '-o', 'small', ...CAP, '--phrase-length', '4');
    remove('small');
  });
});

describe('readers of an index keep to the cap', () => {
  beforeEach(bothStrands, 600_000);

  test.each([
    'repeats -l 32',
    'repeats -l 32 --kind supermaximal',
    'repeats -l 32 --kind pairs',
    'common --min-sequences 2',
    'mums -l 32 --min-sequences 2',
  ])('%s', async (command) => {
    await runCapped(...command.split(' '), 'both', ...CAP);
    expect(await tallyOutput(([length]) => length)).toEqual({ [OVERLAP]: READ_COUNT - 1 });
  });

  test('repeats --top, with more results than its heap holds', async () => {
    await runCapped('repeats', 'both', '-l', '32', '--top', '100000', ...CAP);
    expect(await tallyOutput(([length]) => length)).toEqual({ [OVERLAP]: 100_000 });
  });

  test('overlaps', async () => {
    await runCapped('overlaps', 'both', '-l', '32', ...CAP);
    const counts = await tallyOutput((fields) => (fields[0] === 'L' ? fields[5] : fields[0]));
    expect(counts).toEqual({ H: 1, S: READ_COUNT, [`${OVERLAP}M`]: READ_COUNT - 1 });
  });

  test('mask --keep-first', async () => {
    await runCapped('mask', 'both', '-l', '32', '--keep-first', ...CAP);
    const lengths = await tallyOutput(([, start, end]) => `${start}-${end}`);
    expect(lengths).toEqual({ [`0-${OVERLAP}`]: READ_COUNT - 1 });
  });

  test('mask, where half the rows go to buckets and an interval is larger than the cap', async () => {
    const [a, c] = [...Buffer.from('AC')].map((byte) => manifestOf('both').symbolCounts[byte]);
    const options = ['--min-count', `${Math.max(a, c)}`, '--output-format', 'drop', ...CAP];
    await runCapped('mask', 'both', '-l', '1', ...options);
    const isKept = Buffer.alloc(256);
    for (const byte of Buffer.from(a > c ? 'CGN' : 'ATN')) isKept[byte] = 1;
    const hash = createHash('sha1');
    for (const [at, seq] of reads().entries()) {
      const bytes = Buffer.from(seq);
      let length = 0;
      for (let from = 0; from < bytes.length; from++)
        length += isKept[(bytes[length] = bytes[from])];
      hash.update(`>r${at}\n${bytes.toString('latin1', 0, length)}\n`);
    }
    expect(await digestOf('out')).toBe(hash.digest('hex'));
  });

  test('kmers', async () => {
    await runCapped('kmers', 'both', '-k', `${OVERLAP}`, '--min-count', '2', ...CAP);
    expect(await tallyOutput(([, count]) => count)).toEqual({ 2: READ_COUNT - 1 });
  });

  test.each(['0', '1'])('mappability with %s mismatches', async (mismatches) => {
    const question = ['-k', `${OVERLAP}`, '--mismatches', mismatches];
    await runCapped('mappability', 'both', ...question, ...CAP, ...THREADS);
    expect(await tallyOutput((fields) => fields[3])).toEqual({
      1: READ_COUNT,
      0.5: 2 * (READ_COUNT - 1),
    });
  });

  test('extract, of everything and of more regions than a batch holds', async () => {
    const digest = (records) => createHash('sha1').update(records.join('')).digest('hex');
    await runCapped('extract', 'both', ...CAP);
    expect(await digestOf('out')).toBe(digest(reads().map((seq, at) => `>r${at}\n${seq}\n`)));
    const bed = reads().map((_, at) => `r${at}\t5\t25\n`);
    fs.writeFileSync(pathOf('reads.bed'), bed.reverse().join(''));
    await runCapped('extract', 'both', '--bed', 'reads.bed', ...CAP);
    const regions = reads().map((seq, at) => `>r${at}:5-25()\n${seq.slice(5, 25)}\n`);
    expect(await digestOf('out')).toBe(digest(regions.reverse()));
  });

  test('count, of a pattern file that is larger than the cap', async () => {
    await runCapped('count', 'both', '-f', 'reads.fastq', ...CAP);
    expect(await tallyOutput(([, count]) => count)).toEqual({ 1: READ_COUNT });
  });

  test('locate, of batches that fill the room beside the packed text', async () => {
    await forwardStrand();
    await runCapped('locate', 'forward', '-f', 'reads.fastq', '--strand', 'both', ...CAP);
    expect(await tallyOutput((fields) => fields[0] === fields[3])).toEqual({ true: READ_COUNT });
  });

  test('match, of every read, as PAF and as a summary', async () => {
    await forwardStrand();
    await runCapped('match', 'forward', 'reads.fastq', '-l', '31', ...CAP, ...THREADS);
    const overlaps = 2 * (READ_COUNT - 1);
    const isOwn = (fields) => fields[0] === fields[5];
    expect(await tallyOutput(isOwn)).toEqual({ true: READ_COUNT, false: overlaps });
    const summary = ['-l', '31', '--summary', '--by-file', ...CAP, ...THREADS];
    await runCapped('match', 'forward', 'reads.fastq', ...summary);
    // The genome's one wildcard is all that is not covered.
    const uncovered = await tallyOutput((fields) => fields[1] - fields[3]);
    expect(uncovered).toEqual({ 0: READ_COUNT - 1, 1: 1 });
  });

  test('locate, of a pattern with half a million hits', async () => {
    const hitsOf = (word) => reads().reduce((sum, seq) => sum + seq.split(word).length - 1, 0);
    await runCapped('locate', 'both', 'AACG', ...CAP);
    const strands = await tallyOutput((fields) => fields[5]);
    expect(strands).toEqual({ '+': hitsOf('AACG'), '-': hitsOf('CGTT') });
  });

  test('locate with mismatches, of more hits than are sorted in memory', async () => {
    await forwardStrand();
    const patterns = Array.from({ length: 40 }, (_, at) => reads()[at].slice(50, 61));
    const args = [...patterns, '--mismatches', '2', '--strand', 'both', ...CAP, ...THREADS];
    await runCapped('locate', 'forward', ...args);
    const scores = await tallyOutput((fields) => fields[4]);
    // In random text, each of a pattern's 495 spellings with two mismatches is as likely as any other.
    expect(scores[2] / ((40 * 2 * 495 * READ_COUNT * (READ_LENGTH - 10)) / 4 ** 11)).toBeCloseTo(
      1,
      1,
    );
  });

  test('export of positions, which holds the start of every sequence', async () => {
    await runCapped('export', 'both', '--format', 'egap', '--widths', 'auto', '-o', 'gap', ...CAP);
    // The first rows are the terminators, in the order of the text.
    const [positions, file] = [new Uint32Array(2 * READ_COUNT), fs.openSync(pathOf('gap.4.sa'))];
    fs.readSync(file, positions);
    fs.closeSync(file);
    expect([positions[0], positions.at(-1)]).toEqual([READ_LENGTH, 2 * ROW_COUNT - 1]);
    remove(...fs.readdirSync(folder.name).filter((name) => name.startsWith('gap.')));
  });

  test('report', async () => {
    await runCapped('report', 'both', '-o', 'report.html', ...CAP);
    const page = fs.readFileSync(pathOf('report.html'), 'utf8');
    expect(page).toContain(READ_COUNT.toLocaleString('en-US'));
  });
});

describe('comparisons of genomes keep to the cap', () => {
  test('a million unique matches, sorted for MUMmer and drawn', async () => {
    const bases = Buffer.from('ACGT');
    const genomes = ['one', 'two'].map((name) => {
      const noise = createHash('shake256', { outputLength: 5_000_000 }).update(name).digest();
      return `>${name}\n${noise.map((byte) => bases[byte & 3]).toString('latin1')}\n`;
    });
    fs.writeFileSync(pathOf('two.fa'), genomes.join(''));
    await runCapped('build', 'two.fa', '-o', 'two', ...CAP, ...THREADS);
    await runCapped('mums', 'two', '-l', '1', '--format', 'mummer', '--plot', 'two.html', ...CAP);
    let last = 0;
    const counts = await tallyOutput(([line]) => {
      if (line.startsWith('>')) return 'headings';
      return last < (last = parseInt(line)) ? 'rising' : 'falling';
    });
    expect(Object.keys(counts)).toEqual(['headings', 'rising']);
    expect(counts.rising).toBeGreaterThan(1_000_000);
    const page = fs.readFileSync(pathOf('two.html'), 'utf8');
    expect(page).toContain(`<dd>${counts.rising.toLocaleString('en-US')}</dd>`);
    remove('two.fa', 'two', 'two.html');
  });

  test('one match in more genomes than memory holds, and its pairs across files', async () => {
    const count = 1_000_000;
    fs.writeFileSync(pathOf('many.txt'), 'ACG\n'.repeat(count));
    fs.writeFileSync(pathOf('last.txt'), 'ACG\n');
    await runCapped('build', 'many.txt', 'last.txt', '-o', 'many', ...CAP, ...THREADS);
    await runCapped('mums', 'many', '-l', '3', '--format', 'mumemto', ...CAP);
    expect(await tallyOutput(([, starts]) => starts.split(',').length)).toEqual({ [count + 1]: 1 });
    await runCapped('repeats', 'many', '-l', '3', '--kind', 'pairs', '--across-files', ...CAP);
    expect(await tallyOutput(([, , , name]) => name)).toEqual({ [count]: count });
    remove('many.txt', 'last.txt', 'many');
  });
});
