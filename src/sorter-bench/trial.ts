/** Runs one sort in a process of its own, where a crash or a time-out is only an outcome. */
import { fork } from 'node:child_process';
import { NO_GUARDS_FLAG } from '../../core/runtime/address-space.js';
import { EgsaError } from '../../core/errors.js';
import { builtPath } from '../../core/runtime/kernel.js';
import type { SorterName } from '../../phase1/sorters/index.js';
import type { BenchOutcome, BenchRun } from './results.js';
import type { BenchText } from './text.js';

/** `setTimeout` takes a longer delay as none. */
const MAX_DELAY_MS = 2 ** 31 - 1;

export interface Trial {
  sorter: SorterName;
  text: BenchText;
  regionBytes: number;
}

export type TrialResult =
  { outcome: 'ok'; run: BenchRun } | { outcome: Exclude<BenchOutcome, 'ok'>; reason: string };

/** What the process says. The time limit runs from `sorting` to `checking`. */
export type Report = 'sorting' | 'checking' | TrialResult;

/** Settles only once the process has ended. */
export function runTrial(
  trial: Trial,
  timeoutSeconds: number,
  signal?: AbortSignal,
): Promise<TrialResult> {
  signal?.throwIfAborted();
  const child = fork(builtPath('src/sorter-bench/child.js'), [JSON.stringify(trial)], {
    execArgv: process.execArgv.filter((flag) => flag === NO_GUARDS_FLAG),
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
  });
  const late: TrialResult = { outcome: 'timeout', reason: `it took more than ${timeoutSeconds} s` };
  let trialResult: TrialResult | undefined;
  let timer: NodeJS.Timeout | undefined;
  const kill = (): void => void child.kill('SIGKILL');
  const giveUp = (): void => {
    trialResult = late;
    kill();
  };
  signal?.addEventListener('abort', kill);
  child.on('message', (report: Report) => {
    clearTimeout(timer);
    if (report === 'sorting')
      timer = setTimeout(giveUp, Math.min(1000 * timeoutSeconds, MAX_DELAY_MS));
    else if (report !== 'checking') trialResult ??= report;
  });
  return new Promise<TrialResult>((resolve, reject) => {
    child.on('error', (cause) => {
      reject(
        new EgsaError('job', `cannot run a process for ${trial.sorter}: ${cause.message}`, {
          cause,
        }),
      );
    });
    child.on('close', (status, killedBy) => {
      if (signal?.aborted) reject(signal.reason);
      else if (trialResult?.outcome === 'ok' && trialResult.run.seconds > timeoutSeconds)
        resolve(late);
      else resolve(trialResult ?? explainDeath(status, killedBy));
    });
  }).finally(() => {
    clearTimeout(timer);
    signal?.removeEventListener('abort', kill);
  });
}

function explainDeath(status: number | null, killedBy: NodeJS.Signals | null): TrialResult {
  if (killedBy === 'SIGKILL') {
    return {
      outcome: 'out-of-memory',
      reason: 'it was killed, as systems do when memory runs out',
    };
  }
  return { outcome: 'crashed', reason: `it ended with ${killedBy ?? `status ${status}`}` };
}
