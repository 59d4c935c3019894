/** Time in seconds, for what waits on other processes. */
import { setTimeout as sleep } from 'node:timers/promises';

export const now = (): number => performance.now() / 1000;

/** Waits, and rejects with the signal's own reason. */
export async function pause(seconds: number, signal?: AbortSignal): Promise<void> {
  await sleep(1000 * seconds, undefined, { signal }).catch(() => signal?.throwIfAborted());
}
