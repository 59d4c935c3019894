/** Waiting for Slurm: for a controller that does not answer, and for jobs to leave its queue. */
import { now, pause } from '../../../core/clock.js';
import type { Control } from '../../../core/progress.js';
import { cancel, faultOf, hasEnded, readQueue, type QueueEntry } from './client.js';

/** A controller that is busy or restarting must not cost a build. */
const OUTAGE_SECONDS = 900;

/** Well within the five minutes for which Slurm, by default, remembers how a job ended. */
const LONGEST_GAP_SECONDS = 120;

/** The time to leave between two questions, when nothing has changed since `start`. */
export function gapSince(start: number): number {
  return Math.min(LONGEST_GAP_SECONDS, (now() - start) / 2);
}

/** Waits a second at first, and then ever longer. */
function backOff(start: number, signal?: AbortSignal): Promise<void> {
  return pause(Math.max(1, gapSince(start)), signal);
}

export function fullWarning(error: unknown): string {
  return `waiting until Slurm takes more jobs: ${(error as Error).message}`;
}

interface Patience {
  /** For a controller that is silent. */
  seconds?: number;
  /** Whether to wait for one that is full, however long that takes. */
  awaitsRoom?: boolean;
}

/** Repeats `ask` until the controller answers. */
export async function patiently<T>(
  ask: () => Promise<T>,
  { signal, onWarning }: Control,
  { seconds = OUTAGE_SECONDS, awaitsRoom = false }: Patience = {},
): Promise<T> {
  let spell: { fault: string; start: number } | undefined;
  for (;;) {
    try {
      return await ask();
    } catch (error) {
      signal?.throwIfAborted();
      const fault = faultOf(error);
      if (fault !== 'silent' && !(fault === 'full' && awaitsRoom)) throw error;
      if (fault !== spell?.fault) {
        spell = { fault, start: now() };
        const { message } = error as Error;
        onWarning?.(fault === 'full' ? fullWarning(error) : `${message}; trying again`);
      }
      if (fault === 'silent' && now() - spell.start >= seconds) throw error;
      await backOff(spell.start, signal);
    }
  }
}

export function awaitQueue(name: string, control: Control): Promise<QueueEntry[]> {
  return patiently(() => readQueue(name, control.signal), control);
}

/** Cancels the jobs of one name, if there are any, and waits until they have ended. */
export async function clearQueue(name: string, control: Control, warning?: string): Promise<void> {
  const isClear = async (): Promise<boolean> => (await awaitQueue(name, control)).every(hasEnded);
  if (await isClear()) return;
  if (warning) control.onWarning?.(warning);
  const start = now();
  do {
    await patiently(() => cancel(name), control);
    await backOff(start, control.signal);
  } while (!(await isClear()));
}
