/** What a program hands over in place of paths: records, or a stream of a file's bytes. */
import type { Readable } from 'node:stream';
import { unlessAborted } from '../../../core/monitor.js';

/** What stands for a stream's path, in messages and in the manifest. */
export const STREAM_NAME = '(stream)';

type Items = Iterator<unknown> | AsyncIterator<unknown>;

async function iteratorOf(input: object): Promise<Items> {
  if (Symbol.asyncIterator in input)
    return (input as AsyncIterable<unknown>)[Symbol.asyncIterator]();
  if (Symbol.iterator in input) return (input as Iterable<unknown>)[Symbol.iterator]();
  const { Readable } = await import('node:stream');
  return new Readable({ objectMode: true }).wrap(input as Readable)[Symbol.asyncIterator]();
}

/**
 * A Node stream that fails while nobody listens ends the process, and one of a missing file fails before
 * a build is ready to read it. With a listener the stream keeps its error, and reading it throws that.
 */
export function deferErrors(input: object): void {
  if ('errored' in input && 'on' in input) (input as Readable).on('error', () => {});
}

export class Feed {
  /** Whether the items are pieces of a file, and not records. */
  isFile = false;
  /** The first item, once it has been looked at and until it is taken. */
  private first?: IteratorResult<unknown>;
  private items?: Items;
  private isWaiting = false;

  /** It must be opened, and closed even if that fails. */
  constructor(
    private readonly input: object,
    private readonly signal?: AbortSignal,
  ) {}

  /**
   * The first item tells a file from records. Only a stream can be a file: an array of buffers is more
   * likely meant as sequences, which would run together.
   */
  async open(): Promise<void> {
    this.items = await iteratorOf(this.input);
    const next = this.next();
    this.first = await next;
    this.isFile = next instanceof Promise && this.first.value instanceof Uint8Array;
  }

  /** A promise only if the input is asynchronous: one for each record would slow the others. */
  next(): IteratorResult<unknown> | Promise<IteratorResult<unknown>> {
    const next = this.first ?? this.items!.next();
    this.first = undefined;
    return 'then' in next ? this.waitFor(next) : next;
  }

  /** Tells the input that no more is wanted. */
  async close(): Promise<void> {
    const closing = Promise.resolve(this.items?.return?.()).catch(() => undefined);
    // A generator that is stuck in `next` would never answer `return`.
    if (!this.isWaiting) await closing;
  }

  private async waitFor(next: Promise<IteratorResult<unknown>>): Promise<IteratorResult<unknown>> {
    this.isWaiting = true;
    const result = await unlessAborted(next, this.signal);
    this.isWaiting = false;
    return result;
  }
}
