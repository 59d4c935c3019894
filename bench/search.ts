/** `npm run bench:search`: times `count`, `locate` and `export` on an index, as whole processes. */
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { Command } from 'commander';
import { EgsaError } from '../core/errors.js';
import { builtPath } from '../core/runtime/kernel.js';
import { formatSize } from '../core/sizes.js';
import { guessAlphabet, isWildcard } from '../src/store/alphabet.js';
import { Store } from '../src/store/store.js';
import { measure, quote, type Figures } from './harness/measure.js';
import { Random } from './kinds/random.js';
import { numberFrom, runScript } from './harness/script.js';

/** Patterns of each batch whose counts are checked against a scan of the text. */
const CHECKED_PATTERNS = 4;
/** Patterns in a batch with mismatches. */
const NEAR_PATTERNS = 1000;
const PIECE_BYTES = 1 << 24;

interface Options {
  patterns: number;
  length: number;
  memory: string;
  repetitions: number;
  only: string;
  workDir: string;
}

interface Case {
  label: string;
  command: string;
  /** What its rate counts. */
  items?: [count: number, unit: string];
  /** Whether what it printed is right. */
  check?: (output: string) => boolean;
}

/** Stretches from random places of the text. Reversed, they keep its composition and seldom occur. */
function samplePatterns(store: Store, count: number, length: number): Buffer[] {
  const { rowCount, longestSequence } = store.manifest;
  if (length > longestSequence) throw new EgsaError('usage', 'no sequence is as long as --length');
  const random = new Random(1);
  const patterns: Buffer[] = [];
  while (patterns.length < count) {
    const pattern = store.text.slice(random.below(rowCount - length), length);
    if (!pattern.includes(0)) patterns.push(pattern);
  }
  return patterns;
}

function countByScan(store: Store, pattern: Buffer): number {
  const { rowCount } = store.manifest;
  let count = 0;
  for (let start = 0; start < rowCount; start += PIECE_BYTES) {
    const byteCount = Math.min(PIECE_BYTES + pattern.length - 1, rowCount - start);
    const piece = store.text.slice(start, byteCount);
    for (let at = piece.indexOf(pattern); at >= 0; at = piece.indexOf(pattern, at + 1)) count++;
  }
  return count;
}

/** The places within so many substitutions, where a wildcard matches nothing. */
function countNearByScan(store: Store, pattern: Buffer, mismatches: number): number {
  const { rowCount } = store.manifest;
  const { kind } = guessAlphabet(store.manifest);
  const wanted = Int16Array.from(pattern, (byte) =>
    kind === 'dna' && isWildcard(kind, byte) ? -1 : byte,
  );
  let count = 0;
  for (let start = 0; start < rowCount; start += PIECE_BYTES) {
    const byteCount = Math.min(PIECE_BYTES + pattern.length - 1, rowCount - start);
    const piece = store.text.slice(start, byteCount);
    for (let place = 0; place + pattern.length <= byteCount; place++) {
      let left = mismatches;
      for (let at = 0; at < pattern.length && left >= 0; at++) {
        if (piece[place + at] !== wanted[at]) left -= piece[place + at] === 0 ? Infinity : 1;
      }
      if (left >= 0) count++;
    }
  }
  return count;
}

function listCases(store: Store, folder: string, options: Options): Case[] {
  const { patterns: patternCount, length } = options;
  const node = quote(process.execPath);
  const egsa = (name: string, rest: string): string =>
    `${node} ${quote(builtPath('src/cli/main.js'))} ${name} ${quote(resolve(store.folder))} ` +
    `-q --memory ${quote(options.memory)} ${rest}`;
  const countsAreRight = (patterns: Buffer[]) => (output: string) => {
    const lines = output.split('\n').slice(1, -1);
    const counts = lines.slice(-CHECKED_PATTERNS).map((line) => line.split('\t')[1]);
    const expected = patterns.slice(-CHECKED_PATTERNS).map((one) => countByScan(store, one));
    return lines.length === patterns.length && counts.join() === expected.join();
  };
  const batch = (name: string, patterns: Buffer[]): Case => {
    fs.writeFileSync(join(folder, name), `${patterns.join('\n')}\n`);
    return {
      label: `count, ${name} ${length}-mers`,
      command: egsa('count', `-f ${name}`),
      items: [patterns.length, 'patterns'],
      check: countsAreRight(patterns),
    };
  };
  const sampled = samplePatterns(store, patternCount, length);
  const reversed = sampled.map((pattern) => Buffer.from(pattern).reverse());
  const short = sampled[0].subarray(0, 3);
  const hitCount = countByScan(store, short);
  const near = (count: number): Case => {
    const patterns = sampled.slice(0, count);
    fs.writeFileSync(join(folder, `near${count}`), `${patterns.join('\n')}\n`);
    return {
      label: `count, ${patterns.length} with 3 mismatches`,
      command: `${egsa('count', `-f near${count} --mismatches 3`)} | tail -n 1 | cut -f 2`,
      items: [patterns.length, 'patterns'],
      check: (output) => Number(output) === countNearByScan(store, patterns.at(-1)!, 3),
    };
  };
  return [
    { label: 'node alone', command: `${node} -e 0` },
    {
      label: 'count, one pattern',
      command: egsa('count', `-- ${quote(String(sampled[0]))}`),
      check: countsAreRight(sampled.slice(0, 1)),
    },
    batch('sampled', sampled),
    batch('reversed', reversed),
    near(1),
    near(NEAR_PATTERNS),
    {
      label: `locate, sampled ${length}-mers, first hits`,
      command: `${egsa('locate', '-f sampled --max-hits 1')} | wc -l`,
      items: [patternCount, 'patterns'],
      check: (output) => Number(output) === patternCount,
    },
    {
      label: `locate ${short}`,
      command: `${egsa('locate', `-- ${quote(String(short))}`)} | wc -l`,
      items: [hitCount, 'hits'],
      check: (output) => Number(output) === hitCount,
    },
    ...['egsa', 'egap', 'bcr', 'gsufsort'].map((format): Case => ({
      label: `export, ${format}`,
      command: egsa('export', `--format ${format} --widths 4,4,4 -o exported/out`),
      items: [store.manifest.rowCount, 'rows'],
    })),
  ];
}

/** The run of median wall time, and the largest peak RSS. */
async function time(job: Case, folder: string, repetitions: number): Promise<Figures> {
  const runs: Figures[] = [];
  while (runs.length < repetitions) {
    fs.mkdirSync(join(folder, 'exported'));
    const run = await measure(`${job.command} > output`, folder, {});
    if (run.outcome !== 'done') throw new EgsaError('job', `${job.label}: ${run.detail}`);
    runs.push(run.figures);
    fs.rmSync(join(folder, 'exported'), { recursive: true });
  }
  if (job.check?.(fs.readFileSync(join(folder, 'output'), 'utf8')) === false) {
    throw new EgsaError('job', `${job.label}: the output differs from a scan of the text`);
  }
  runs.sort((one, other) => one.wallSeconds - other.wallSeconds);
  const peakRssBytes = Math.max(...runs.map((run) => run.peakRssBytes));
  return { ...runs[runs.length >> 1], peakRssBytes };
}

async function run(index: string, options: Options): Promise<void> {
  const store = new Store(index);
  if (store.manifest.bothStrands) throw new EgsaError('usage', 'give an index of one strand');
  const scratch = fs.mkdtempSync(join(resolve(options.workDir), 'egsa-bench-'));
  try {
    const folder = join(scratch, 'run');
    fs.mkdirSync(folder);
    console.log('| case | wall | CPU | peak RSS | per second |\n| --- | --: | --: | --: | --: |');
    for (const job of listCases(store, folder, options)) {
      if (!job.label.includes(options.only)) continue;
      const { wallSeconds, cpuSeconds, peakRssBytes } = await time(
        job,
        folder,
        options.repetitions,
      );
      const seconds = [wallSeconds, cpuSeconds].map((value) => `${value.toFixed(2)} s`);
      const rate = job.items ? `${Math.round(job.items[0] / wallSeconds)} ${job.items[1]}` : '';
      console.log(`| ${[job.label, ...seconds, formatSize(peakRssBytes), rate].join(' | ')} |`);
    }
  } finally {
    store.close();
    fs.rmSync(scratch, { recursive: true });
  }
}

await runScript(
  new Command('bench:search')
    .description('Times count, locate and export, and checks counts against a scan of the text.')
    .argument('<index>', 'the folder of an index of one strand')
    .option('--patterns <n>', 'in a batch', numberFrom(1), 1_000_000)
    .option('--length <n>', 'of a pattern', numberFrom(1), 20)
    .option('--memory <size>', 'for each command', '128M')
    .option('--repetitions <n>', 'of each case', numberFrom(1), 3)
    .option('--only <text>', 'run the cases whose label has this text', '')
    .option('--work-dir <dir>', 'for pattern files and exports', tmpdir())
    .action(run),
);
