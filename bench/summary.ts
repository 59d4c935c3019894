/** What `--json` holds, and its medians, ratios and verdicts as a Markdown table. */
import { MIB } from '../core/sizes.js';
import type { Input } from './kinds/fasta.js';
import type { Figures } from './harness/measure.js';
import type { Findings } from './tools.js';

/** Ratios are to a tool on the same input, or per row to the same tool on an input. */
export interface Reference {
  tool?: string;
  input?: string;
}

export interface Run extends Omit<Findings, 'ownFigures'> {
  input: string;
  tool: string;
  command: string;
  outcome: 'done' | 'timeout' | 'failed' | 'wrong';
  figures?: Figures;
}

export interface Results {
  arguments: string[];
  date: string;
  machine: string;
  inputs: Input[];
  tools: { name: string; kind: string }[];
  reference: Reference;
  /** The SHA-256 of the rows, by input. */
  expected: Record<string, string>;
  runs: Run[];
}

export interface Line {
  input: Input;
  tool: string;
  runs: Run[];
  verdict: string;
  /** A failure, a wrong output or a disagreement. A time-out is none. */
  faulty: boolean;
  /** Only when every run finished and passed its check. */
  medians?: Figures;
  ratios?: Partial<Figures>;
}

export function median(values: number[]): number {
  const sorted = values.toSorted((left, right) => left - right);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function summarize(results: Results): Line[] {
  const lines = results.inputs.flatMap((input) =>
    results.tools.flatMap(({ name }) => lineOf(results, input, name) ?? []),
  );
  const { reference } = results;
  for (const line of lines) {
    const { input = line.input.name, tool = line.tool } = reference;
    const base = lines.find((other) => other.input.name === input && other.tool === tool);
    if (!line.medians || !base?.medians) continue;
    line.ratios = {};
    for (const key of keysOf(line.medians).filter((key) => (base.medians![key] ?? 0) > 0)) {
      // Memory is held to a budget; the rest should grow with the input.
      const scale = key === 'peakRssBytes' ? 1 : base.input.rows / line.input.rows;
      line.ratios[key] = (scale * line.medians[key]!) / base.medians[key]!;
    }
  }
  return lines;
}

function keysOf(figures: Figures): (keyof Figures)[] {
  return Object.keys(figures) as (keyof Figures)[];
}

function lineOf(results: Results, input: Input, tool: string): Line | undefined {
  const onInput = results.runs.filter((run) => run.input === input.name);
  const runs = onInput.filter((run) => run.tool === tool);
  if (runs.length === 0) return undefined;
  const line: Line = { input, tool, runs, ...judge(runs, onInput, results.expected[input.name]) };
  if (line.faulty || runs.some((run) => run.outcome !== 'done')) return line;
  const medians = { ...runs[0].figures! };
  for (const key of keysOf(medians)) medians[key] = median(runs.map((run) => run.figures![key]!));
  return { ...line, medians };
}

/** Without an expected hash nobody is trusted: one dissent marks every tool that wrote rows. */
function judge(runs: Run[], onInput: Run[], expected?: string): Pick<Line, 'verdict' | 'faulty'> {
  const hashesOf = (some: Run[]): string[] => some.flatMap((run) => run.sha256 ?? []);
  const [own, all] = [hashesOf(runs), hashesOf(onInput)];
  const shown = [...new Set(own)].map((hash) => hash.slice(0, 8)).join(' ');
  if (own.length > 0 && (expected ? own : all).some((hash) => hash !== (expected ?? own[0]))) {
    return { verdict: `${shown} ${expected ? 'WRONG' : 'DISAGREE'}`, faulty: true };
  }
  const stopped = runs.find((run) => run.outcome !== 'done');
  if (stopped?.outcome === 'timeout') return { verdict: stopped.detail!, faulty: false };
  if (stopped) {
    return { verdict: `${stopped.outcome.toUpperCase()}: ${stopped.detail}`, faulty: true };
  }
  if (own.length === 0) return { verdict: runs[0].detail!, faulty: false };
  const agreement = all.length > 1 ? `in all ${all.length} runs` : 'unconfirmed';
  return { verdict: `${shown} ${expected ? 'as expected' : agreement}`, faulty: false };
}

const COLUMNS = [
  ...['input', 'tool', 'runs', 'wall s', 'range', 'ns/row', 'CPU s', 'peak RSS MiB'],
  ...['I/O B/row', 'temp. disk B/row', 'all disk B/row', 'check'],
];

function cellsOf({ input, tool, runs, medians, ratios, verdict }: Line): string[] {
  const start = [input.name, tool, String(runs.length)];
  if (!medians) return [...start, ...Array<string>(COLUMNS.length - 4).fill(''), verdict];
  const cell = (key: keyof Figures, unit: number, digits: number): string => {
    if (medians[key] === undefined) return '';
    const ratio = ratios?.[key] === undefined ? '' : ` (${ratios[key].toFixed(2)}×)`;
    return (medians[key] / unit).toFixed(digits) + ratio;
  };
  const walls = runs.map((run) => run.figures!.wallSeconds);
  const digits = medians.wallSeconds < 1 ? 3 : 2;
  return [
    ...start,
    cell('wallSeconds', 1, digits),
    `${Math.min(...walls).toFixed(digits)}-${Math.max(...walls).toFixed(digits)}`,
    ((medians.wallSeconds * 1e9) / input.rows).toFixed(0),
    cell('cpuSeconds', 1, 2),
    cell('peakRssBytes', MIB, 0),
    cell('ioBytes', input.rows, 1),
    cell('peakTemporaryBytes', input.rows, 1),
    cell('peakDiskBytes', input.rows, 1),
    verdict,
  ];
}

export function formatTable(results: Results): string {
  const escape = (cell: string): string => cell.replace(/\p{Cc}/gu, ' ').replace(/[\\|<]/g, '\\$&');
  const rows = [COLUMNS, ...summarize(results).map((line) => cellsOf(line).map(escape))];
  const widths = COLUMNS.map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const rule = widths.map((width) => '-'.repeat(width));
  const table = rows
    .toSpliced(1, 0, rule)
    .map((row) => `| ${row.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`);
  const { tool, input } = results.reference;
  const ratios = tool ? `to ${tool}` : `to ${input}, per row except for RSS`;
  return `${table.join('\n')}\n\nMedians, with ratios ${ratios}. ${results.machine}.`;
}
