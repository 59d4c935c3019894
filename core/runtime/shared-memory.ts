/**
 * One WebAssembly memory for all threads of a pool. It passes among the workers alone, and so is
 * given back when they end. Had the main thread seen it, it would stay until that collects its garbage.
 */
import { BroadcastChannel } from 'node:worker_threads';

/** What the main thread tells each worker. */
export interface Meeting {
  name: string;
  threadCount: number;
  /** How many have come, in memory that they share. */
  arrivals: Int32Array;
}

export function callMeeting(threadCount: number): Meeting {
  const name = `egsa-${Math.random().toString(36).slice(2)}`;
  return { name, threadCount, arrivals: new Int32Array(new SharedArrayBuffer(4)) };
}

/**
 * Every thread must call this once, and waits for the others. The last to come runs `create`, and all
 * get what that made, each with a seat of its own, from 0. If `create` fails, the others wait on, so
 * the pool must then be closed.
 */
export async function meet<T>(
  { name, threadCount, arrivals }: Meeting,
  create: () => T,
): Promise<{ seat: number; shared: T }> {
  const channel = new BroadcastChannel(name);
  try {
    const received = new Promise<T>((resolve) => {
      channel.onmessage = (message) => resolve((message as { data: T }).data);
    });
    const seat = Atomics.add(arrivals, 0, 1);
    if (seat < threadCount - 1) return { seat, shared: await received };
    const shared = create();
    channel.postMessage(shared);
    return { seat, shared };
  } finally {
    channel.close();
  }
}
