/**
 * The one way to start threads. A thread's script exports `serve(handler)` as its default, and
 * `Threads.run` calls that handler. WebAssembly gives its memory back only when its thread ends.
 */
import { MessageChannel, receiveMessageOnPort } from 'node:worker_threads';
import type { MessagePort, ResourceLimits } from 'node:worker_threads';
import { CODE_RANGE_MEBIBYTES, addressLimit, memoryRefusal } from './address-space.js';
import { EgsaError, type ErrorCode } from '../errors.js';

export interface ThreadOptions {
  /** From `builtPath`. */
  script: string;
  /** Default: 1. */
  count?: number;
  /** Every thread gets this once. */
  shared?: unknown;
  /** Left to itself, V8 lets tens of megabytes of garbage gather. */
  heapLimits: ResourceLimits;
}

export interface Threads<Input, Output, Note = never> {
  /** Calls the handler on a free thread. `label` names the work, should the thread crash. */
  run(label: string, input: Input, onNote?: (note: Note) => void): Promise<Output>;
  /** Stops whatever is running, and resolves once the threads have ended. */
  close(): Promise<void>;
}

/** A note reaches `onNote` before `run` settles. */
type Handler<Input, Output, Note> = (
  input: Input,
  thread: { shared: unknown; notify(note: Note): void },
) => Promise<Output>;

export interface Call<Input> {
  input: Input;
  notes?: MessagePort;
}

/** An error's class does not survive the way to another thread, so an `EgsaError` goes as data. */
export type Reply<Output> = { output: Output } | { code: ErrorCode; message: string };

export async function startThreads<Input, Output, Note = never>(
  options: ThreadOptions,
): Promise<Threads<Input, Output, Note>> {
  const { script, count = 1, shared, heapLimits } = options;
  const { Tinypool } = await import('tinypool');
  const limit = addressLimit();
  limit?.checkWorkers(count);
  const pool = new Tinypool({
    filename: script,
    minThreads: count,
    maxThreads: count,
    workerData: shared,
    execArgv: [],
    resourceLimits: { ...heapLimits, ...(limit && { codeRangeSizeMb: CODE_RANGE_MEBIBYTES }) },
  });
  // The pool notices a worker's error, but would wait for ever on one that just ends.
  pool.on('error', () => {});
  const death = new Promise<never>((_, reject) => {
    for (const worker of pool.threads) {
      worker.once('exit', () => reject(new Error('a worker thread has died')));
    }
  });
  death.catch(() => {});

  const send = async (label: string, call: Call<Input>): Promise<Output> => {
    const replying = pool.run(call, { transferList: call.notes ? [call.notes] : [] });
    const reply: Reply<Output> = await Promise.race([replying, death]).catch((cause: Error) => {
      throw (
        memoryRefusal(cause) ?? new EgsaError('job', `${label} failed: ${cause.message}`, { cause })
      );
    });
    if ('output' in reply) return reply.output;
    throw new EgsaError(reply.code, reply.message);
  };
  return {
    run(label, input, onNote) {
      if (!onNote) return send(label, { input });
      const { port1: inbox, port2: notes } = new MessageChannel();
      inbox.on('message', onNote);
      return send(label, { input, notes }).finally(() => {
        for (let late; (late = receiveMessageOnPort(inbox));) onNote(late.message);
        inbox.close();
      });
    },
    async close() {
      const endWorkers = (): Promise<unknown> =>
        Promise.all(pool.threads.map((worker) => worker.terminate()));
      // A worker's error during `destroy` would crash the process, so the workers end before it.
      await endWorkers();
      // The pool may have replaced one that failed meanwhile.
      const ending = endWorkers();
      // `destroy` waits for an exit from each worker, which a dead one will not give.
      pool.destroy().catch(() => {});
      await ending;
    },
  };
}

export function serve<Input, Output, Note = never>(
  handler: Handler<Input, Output, Note>,
): (call: Call<Input>) => Promise<Reply<Output>> {
  return async ({ input, notes }) => {
    const { workerData: shared } = process.__tinypool_state__;
    const notify = (note: Note): void => notes?.postMessage(note);
    try {
      return { output: await handler(input, { shared, notify }) };
    } catch (error) {
      // Only the main thread knows Node's flags, so it is left to word a refusal of memory.
      if (error instanceof EgsaError && memoryRefusal(error.cause)) throw error.cause;
      if (error instanceof EgsaError) return { code: error.code, message: error.message };
      throw error;
    }
  };
}
