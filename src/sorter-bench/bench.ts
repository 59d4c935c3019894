/** The sorters side by side on one text, after SACABench (TU Dortmund, 2019). */
import os from 'node:os';
import { PROCESS_BYTES, resolveMemory, type Size } from '../../core/runtime/budget.js';
import { checkWhole } from '../../core/checks.js';
import { EgsaError } from '../../core/errors.js';
import type { Control } from '../../core/progress.js';
import { KIB, formatSize, parseSize } from '../../core/sizes.js';
import { withTemporaryFolder } from '../../core/files/temporary-folder.js';
import { SORTER_NAMES, checkSorterName, importSorter } from '../../phase1/sorters/index.js';
import type { SorterName } from '../../phase1/sorters/index.js';
import type { Input, InputOptions } from '../input/sources/options.js';
import { RECORDS_NAME, pathsOf } from '../input/sources/listing.js';
import type { BenchResults, SorterResult } from './results.js';
import { readText, type BenchText } from './text.js';
import { runTrial, type TrialResult } from './trial.js';

export interface BenchOptions extends InputOptions, Control {
  input: Input;
  /** Default: all the sorters. */
  only?: readonly SorterName[];
  skip?: readonly SorterName[];
  /** Sorts only the first symbols, terminators included. Default: all, up to 128M. */
  prefix?: Size;
  /** Default: 3. */
  repetitions?: number;
  /** Seconds for one sort. Default: 600. */
  timeout?: number;
  /** A sorter whose process could pass this is not run. Default: as for a build. */
  memory?: Size;
}

type Limits = Pick<BenchResults, 'repetitions' | 'timeoutSeconds' | 'memoryBytes'>;

/** Times each sorter in processes of its own, and checks every result. A failure is an outcome. */
export async function benchSorters(options: BenchOptions): Promise<BenchResults> {
  const names = chooseSorters(options);
  const limits = checkLimits(options);
  const prefix = options.prefix === undefined ? undefined : parseSize(options.prefix, '--prefix');
  if (prefix === 0) throw new EgsaError('usage', '--prefix must be at least 1');
  return withTemporaryFolder({ ...options, prefix: 'egsa-bench' }, async (folder) => {
    const text = await readText(options.input, folder, prefix, {
      ...options,
      memoryBytes: limits.memoryBytes,
    });
    const input = {
      names: [...(pathsOf(options.input) ?? [RECORDS_NAME])],
      symbols: text.length,
      sequences: text.sequenceCount,
      alphabetSize: text.symbols.length,
    };
    const sorters = await runRounds(names, text, limits, options);
    return { input, machine: describeMachine(), ...limits, sorters };
  });
}

function chooseSorters({ only = SORTER_NAMES, skip = [] }: BenchOptions): SorterName[] {
  for (const name of only) checkSorterName(name, 'each name in --only');
  for (const name of skip) checkSorterName(name, 'each name in --skip');
  const names = [...new Set(only)].filter((name) => !skip.includes(name));
  if (names.length === 0) throw new EgsaError('usage', '--only and --skip leave no sorter to run');
  return names;
}

function checkLimits({ repetitions = 3, timeout = 600, memory }: BenchOptions): Limits {
  checkWhole('--repetitions', repetitions, 1);
  if (!Number.isFinite(timeout) || timeout <= 0) {
    throw new EgsaError('usage', `--timeout must be a number of seconds above 0, not ${timeout}`);
  }
  return { repetitions, timeoutSeconds: timeout, memoryBytes: resolveMemory(memory) };
}

/** The sorters take turns, so that a change in the machine's speed falls on all alike. */
async function runRounds(
  names: SorterName[],
  text: BenchText,
  limits: Limits,
  { signal, onProgress }: Control,
): Promise<SorterResult[]> {
  const results: SorterResult[] = [];
  for (const sorter of names) {
    const statedBytes = (await importSorter(sorter)).scratchBytes(text.length);
    results.push({ sorter, outcome: 'ok', statedBytes, runs: [] });
  }
  const total = limits.repetitions * results.length;
  for (let done = 0; done < total; done++) {
    onProgress?.({ phase: 'phase1', done, total, unit: 'tasks' });
    const result = results[done % results.length];
    if (result.outcome !== 'ok') continue;
    const trialResult = await runWithin(result, text, limits, signal);
    if (trialResult.outcome === 'ok') result.runs.push(trialResult.run);
    else Object.assign(result, trialResult);
  }
  onProgress?.({ phase: 'phase1', done: total, total, unit: 'tasks' });
  return results.map((result) => {
    const byTime = result.runs.toSorted((one, other) => one.seconds - other.seconds);
    return result.outcome === 'ok'
      ? { ...result, median: byTime[(byTime.length - 1) >> 1] }
      : result;
  });
}

async function runWithin(
  { sorter, statedBytes }: SorterResult,
  text: BenchText,
  { memoryBytes, timeoutSeconds }: Limits,
  signal?: AbortSignal,
): Promise<TrialResult> {
  const regionBytes = 5 * text.length + statedBytes + KIB;
  if (PROCESS_BYTES + regionBytes <= memoryBytes) {
    return runTrial({ sorter, text, regionBytes }, timeoutSeconds, signal);
  }
  const [needed, allowed] = [PROCESS_BYTES + regionBytes, memoryBytes].map(formatSize);
  return { outcome: 'out-of-memory', reason: `it may need ${needed}, and --memory is ${allowed}` };
}

function describeMachine(): BenchResults['machine'] {
  return {
    processor: os.cpus()[0]?.model.trim() ?? process.arch,
    cores: os.availableParallelism(),
    memoryBytes: os.totalmem(),
    system: `${os.type()} ${process.arch}`,
    node: process.version,
  };
}
