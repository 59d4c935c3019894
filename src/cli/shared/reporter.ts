/** What a long command says on standard error: progress, warnings and a closing summary. */
import { createRequire } from 'node:module';
import type { SingleBar } from 'cli-progress';
import { countOf, formatDuration, formatRoughly } from '../../../core/figures.js';
import type { Control, Progress } from '../../../core/progress.js';
import { KIB, formatSize } from '../../../core/sizes.js';
import type { InputOptions, InputSummary } from '../../input/sources/options.js';
import { printable } from '../../print/escape.js';
import { interruptible } from './exit.js';
import type { GlobalFlags } from './options.js';

const PHASE_LABELS: Record<string, string> = {
  ingest: 'reading',
  check: 'checking',
  widen: 'widening',
  cut: 'cutting',
  phase1: 'sorting',
  phase2: 'merging',
  expand: 'expanding',
  finish: 'finishing',
  verify: 'verifying',
  scan: 'scanning',
  search: 'searching',
  export: 'exporting',
  write: 'writing',
};

/** A command that ends sooner never loads the bar. */
const BAR_DELAY_SECONDS = 0.3;

/** Plain lines come at a fifth of the time spent so far, within these bounds. */
const LINE_GAP_SECONDS = { least: 5, most: 300 };

export interface Task<T> extends GlobalFlags {
  run: (control: Required<Control & Pick<InputOptions, 'onInput'>>) => Promise<T>;
  /** The closing line, to which time and peak memory are added. */
  summarize: (result: T) => string;
  /** How to continue after an interruption. */
  advice?: string;
}

/** Runs a library call with progress, warnings, interruption and a summary. */
export async function runReported<T>(task: Task<T>): Promise<T> {
  const reporter = task.quiet ? undefined : new Reporter(process.stderr);
  const run = (signal: AbortSignal): Promise<T> =>
    task.run({
      signal,
      onProgress: (progress) => reporter?.show(progress),
      onWarning: (message) => reporter?.say(`egsa: warning: ${message}`),
      onInput: (summary) => reporter?.say(describeInput(summary)),
    });
  const result = await interruptible(run, task.advice).finally(() => reporter?.clear());
  const peak = formatSize(process.resourceUsage().maxRSS * KIB);
  reporter?.say(
    `${task.summarize(result)} (${formatDuration(process.uptime())}, peak memory ${peak})`,
  );
  return result;
}

function describeInput(input: InputSummary): string {
  const { files, sequences, symbols, alphabetKind, bothStrands } = input;
  return (
    `read ${countOf(files, 'file')}: ${countOf(sequences, 'sequence')}, ` +
    `${countOf(symbols, 'symbol')}, alphabet ${alphabetKind}${bothStrands ? ', both strands' : ''}`
  );
}

export class Reporter {
  private bar?: SingleBar;
  private phaseStart?: { phase: string; done: number; seconds: number };
  private nextLineSeconds = LINE_GAP_SECONDS.least;

  /** `clock` gives the seconds since the command started. */
  constructor(
    private readonly stream: NodeJS.WriteStream,
    private readonly clock: () => number = process.uptime,
  ) {}

  show(progress: Progress): void {
    const seconds = this.clock();
    const { phase, done, total } = progress;
    if (this.phaseStart?.phase !== phase) this.phaseStart = { phase, done, seconds };
    const rate = (done - this.phaseStart.done) / (seconds - this.phaseStart.seconds);
    const label = PHASE_LABELS[phase] ?? phase;
    if (this.stream.isTTY && process.env.TERM !== 'dumb') {
      if (seconds < BAR_DELAY_SECONDS) return;
      this.draw(total ? done / total : 0, { label, figures: describe(progress, rate) });
    } else if (seconds >= this.nextLineSeconds) {
      const { least, most } = LINE_GAP_SECONDS;
      this.nextLineSeconds = seconds + Math.min(most, Math.max(least, seconds / 5));
      this.say(`${label}: ${describe(progress, rate)}`);
    }
  }

  /** Prints a line in the bar's place. The next progress draws a new bar below it. */
  say(line: string): void {
    this.clear();
    this.stream.write(`${printable(line)}\n`);
  }

  clear(): void {
    this.bar?.stop();
    this.bar = undefined;
  }

  private draw(fraction: number, words: { label: string; figures: string }): void {
    if (this.bar) return this.bar.update(fraction, words);
    const bars = createRequire(import.meta.url)('cli-progress') as typeof import('cli-progress');
    // The cursor and line wrapping are left alone, so that a kill leaves the terminal as it was.
    this.bar = new bars.SingleBar({
      stream: this.stream,
      format: '{label} [{bar}] {figures}',
      barsize: 24,
      linewrap: true,
      clearOnComplete: true,
    });
    this.bar.start(1, fraction, words);
  }
}

/** "42%, 21.5M rows/s, 3.1 s left", or as much of that as is known. */
function describe({ done, total, unit, secondsLeft }: Progress, rate: number): string {
  const amount = (count: number): string =>
    unit === 'bytes' ? formatSize(Math.round(count)) : `${formatRoughly(count)} ${unit}`;
  const figures = [total ? `${Math.floor((100 * done) / total)}%` : amount(done)];
  if (rate > 0 && rate < Infinity) figures.push(`${amount(rate)}/s`);
  if (secondsLeft !== undefined) figures.push(`${formatDuration(secondsLeft)} left`);
  return figures.join(', ');
}
