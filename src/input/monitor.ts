import type { Control } from '../../core/progress.js';

const PAUSE_INTERVAL_MS = 20;

/** Reports progress, and lets the event loop turn so that an abort can arrive. */
export class Monitor {
  doneBytes = 0;
  private pausedAt = Date.now();

  constructor(
    private readonly control: Control,
    public totalBytes: number | undefined,
    private readonly phase = 'ingest',
  ) {}

  get signal(): AbortSignal | undefined {
    return this.control.signal;
  }

  warn(message: string): void {
    this.control.onWarning?.(message);
  }

  report(): void {
    const { doneBytes: done, totalBytes } = this;
    const total = totalBytes === undefined ? undefined : Math.max(done, totalBytes);
    this.control.onProgress?.({ phase: this.phase, done, total, unit: 'bytes' });
  }

  /** To be called between any two pieces of work. It is cheap unless a pause is due. */
  async pause(): Promise<void> {
    if (Math.abs(Date.now() - this.pausedAt) >= PAUSE_INTERVAL_MS) {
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
