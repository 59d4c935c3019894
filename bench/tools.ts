/** The programs that are measured: how each is run, and how its output is checked. */
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { EgsaError } from '../core/errors.js';
import { MIB } from '../core/sizes.js';
import type { BuildStats } from '../src/job/stats.js';
import { checkGenomeTools, hashPrintedRows, hashRowFile, requireEqual } from './checks.js';
import type { Input } from './kinds/fasta.js';
import { type Figures, quote } from './harness/measure.js';

export interface Findings {
  /** Of the rows, from a tool that writes them. */
  sha256?: string;
  /** What was checked of any other output. */
  detail?: string;
  stats?: BuildStats;
  /** What a tool timed itself, in place of the whole process's figures. */
  ownFigures?: Partial<Figures>;
}

export interface Tool {
  name: string;
  kind: 'egsa' | 'peer' | 'builtin';
  /** Once, before any run. Throws if the tool cannot be had. */
  prepare?(scratch: string): void;
  /** A shell command, to be run in the empty `folder`. */
  command(input: Input, folder: string): string;
  /** Throws if the output is wrong. */
  check(input: Input, folder: string, stdout: string): Findings | Promise<Findings>;
}

const NODE = quote(process.execPath);

function missing(what: string, remedy: string): EgsaError {
  return new EgsaError('usage', `${what}: ${remedy}`);
}

export function egsaTool(name: string, flags: string, main: string): Tool {
  return {
    name,
    kind: 'egsa',
    prepare() {
      if (!existsSync(main)) throw missing(`${main} is missing`, 'npm run build');
    },
    command: ({ path }) =>
      `${NODE} ${quote(main)} build ${quote(path)} -o index --stats stats.json ${flags}`,
    check: async (input, folder) => ({
      sha256: await hashRowFile(join(folder, 'index', 'index.gesa'), input),
      stats: JSON.parse(readFileSync(join(folder, 'stats.json'), 'utf8')) as BuildStats,
    }),
  };
}

/** The rows are in `{output}`, or else the untimed `rowsTemplate` prints them. */
export function peerTool(name: string, template: string, rowsTemplate?: string): Tool {
  const outputIn = (folder: string): string => join(folder, 'output');
  const fill = (text: string, input: Input, folder: string): string =>
    text.replace(/\{(input|output)\}/g, (_, key) =>
      quote(key === 'input' ? input.path : outputIn(folder)),
    );
  return {
    name,
    kind: 'peer',
    command: (input, folder) => fill(template, input, folder),
    check: async (input, folder) => ({
      sha256: await (rowsTemplate
        ? hashPrintedRows(fill(rowsTemplate, input, folder), folder, input)
        : hashRowFile(outputIn(folder), input)),
    }),
  };
}

export function baselineTool(): Tool {
  let program = '';
  return {
    name: 'baseline',
    kind: 'builtin',
    prepare(scratch) {
      program = join(scratch, 'baseline');
      const source = fileURLToPath(new URL('../../bench/baseline.c', import.meta.url));
      const flags = ['-O2', source, '-o', program, '-ldivsufsort'];
      if (spawnSync(process.env.CC ?? 'cc', flags, { stdio: ['ignore', 2, 2] }).status !== 0) {
        const remedy = 'apt-get install gcc libdivsufsort-dev, or --skip baseline';
        throw missing('cannot compile the baseline', remedy);
      }
    },
    command: ({ path }) => `${quote(program)} ${quote(path)}`,
    check(input, _folder, stdout) {
      const { rows, sorted, ...ownFigures } = JSON.parse(stdout) as Record<string, number>;
      requireEqual('the number of rows', rows, input.rows);
      if (!sorted) throw new Error('sufcheck refused the suffix array');
      return { detail: 'sufcheck', ownFigures };
    },
  };
}

export function genomeToolsTool(memoryBytes: number): Tool {
  const flags = `-suf -lcp -bwt -tis -memlimit ${Math.ceil(memoryBytes / MIB)}MB`;
  return {
    name: 'gt',
    kind: 'builtin',
    prepare() {
      if (spawnSync('gt', ['-version']).status !== 0) {
        throw missing('GenomeTools is missing', 'apt-get install genometools, or --skip gt');
      }
    },
    command: ({ path, alphabet }) =>
      `gt suffixerator -db ${quote(path)} -indexname index -${alphabet} ${flags}`,
    check(input, folder) {
      checkGenomeTools(join(folder, 'index'), input);
      return { detail: 'sampled rows' };
    },
  };
}

export const bareNode: Tool = {
  name: 'node',
  kind: 'builtin',
  command: () => `${NODE} -e ''`,
  check: () => ({ detail: 'no output' }),
};
