import type { Control, Progress } from './progress.js';

const PAUSE_INTERVAL_MS = 20;

/** Reports progress, and lets the event loop turn so that an abort can arrive. */
export class Monitor {
  done = 0;
  /** The part of the whole operation that is done, from 0 to 1. With it, the time left is reported. */
  shareDone?: () => number;
  private readonly startedAt = performance.now();
  private pausedAt = Date.now();

  constructor(
    private readonly control: Control,
    public total?: number,
    public phase = 'ingest',
    private readonly unit: Progress['unit'] = 'bytes',
  ) {}

  get signal(): AbortSignal | undefined {
    return this.control.signal;
  }

  warn(message: string): void {
    this.control.onWarning?.(message);
  }

  report(): void {
    const { phase, done, unit } = this;
    const total = this.total === undefined ? undefined : Math.max(done, this.total);
    const progress: Progress = { phase, done, total, unit };
    const share = this.shareDone?.() ?? 0;
    const seconds = (performance.now() - this.startedAt) / 1000;
    if (share > 0) progress.secondsLeft = (seconds * (1 - share)) / share;
    this.control.onProgress?.(progress);
  }

  /** Whether `pause` would let the event loop turn. A hot loop asks this, and so makes no promise. */
  get isDue(): boolean {
    return Math.abs(Date.now() - this.pausedAt) >= PAUSE_INTERVAL_MS;
  }

  /** To be called between any two pieces of work. It is cheap unless a pause is due. */
  async pause(): Promise<void> {
    if (this.isDue) {
      this.report();
      await new Promise(setImmediate);
      this.pausedAt = Date.now();
    }
    this.signal?.throwIfAborted();
  }
}

/** Settles as `promise` does, unless `signal` aborts first. */
export function unlessAborted<T>(promise: Promise<T>, signal?: AbortSignal): Promise<T> {
  if (!signal) return promise;
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort);
    void promise.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}

/** Lets one task sleep until callbacks have changed what it waits for. */
export class Bell {
  private wake: (() => void) | undefined;

  readonly ring = (): void => this.wake?.();

  async until(condition: () => unknown, signal?: AbortSignal): Promise<void> {
    while (!condition()) {
      await unlessAborted(new Promise<void>((resolve) => (this.wake = resolve)), signal);
    }
  }
}
