/** Runs an xz or zstd decoder on a thread of its own. */
import { mebibytesFor } from '../../core/runtime/budget.js';
import { EgsaError } from '../../core/errors.js';
import { Bell } from '../../core/monitor.js';
import { damagedArchive, unsupportedArchive, type ArchiveContext, type Chunks } from './archive.js';
import { BUSY_SLOTS, INPUT_BYTES, OUTPUT_SLOTS, SLOT_BYTES } from './channel.js';
import type { Channel, Failure, Message } from './channel.js';
import type { DecoderThreads } from './decoder-threads.js';

interface Task extends Pick<Channel, 'compression' | 'windowBytes'> {
  /** The most memory with which the thread may stay for the next file. */
  keptBytes: number;
}

/** A thread keeps its channel, since shared memory is freed only once both sides have collected it. */
const channels = new WeakMap<object, Channel>();

function openChannel(task: Task): Channel {
  const slot = (): Uint8Array => new Uint8Array(new SharedArrayBuffer(SLOT_BYTES));
  return {
    ...task,
    counters: new Int32Array(new SharedArrayBuffer(8)),
    input: slot(),
    outputs: Array.from({ length: OUTPUT_SLOTS }, slot),
  };
}

function errorOf(failure: Failure, { compression }: Task, { label }: ArchiveContext): EgsaError {
  if (failure.kind === 'window') {
    const needed = mebibytesFor(failure.neededBytes);
    const message = `${label}: the window of this ${compression} archive needs --memory ${needed}M`;
    return new EgsaError(
      'limit',
      `${message}; allow that, or pipe it in through ${compression} -dc`,
    );
  }
  const error = failure.kind === 'damaged' ? damagedArchive : unsupportedArchive;
  return error(label, compression, failure.cause);
}

/** No chunk of `source` may be larger than a slot. */
export async function* decodeOnThread(
  threads: DecoderThreads,
  task: Task,
  source: Chunks,
  context: ArchiveContext,
): Chunks {
  const thread = await threads.start<Channel, void, Message>(task.compression);
  const channel = channels.get(thread) ?? openChannel(task);
  channels.set(thread, channel);
  const { counters, input, outputs } = channel;
  const bell = new Bell();
  const inbox: (Message | Error)[] = [];
  const receive = (message: Message | Error): void => {
    inbox.push(message);
    bell.ring();
  };
  thread.run(`decoding ${context.label}`, channel, receive).catch(receive);

  let keepsThread = false;
  try {
    for (let outputCount = 0; ;) {
      await bell.until(() => inbox.length > 0, context.signal);
      const message = inbox.shift()!;
      if (message instanceof Error) throw message;
      switch (message.kind) {
        case 'input': {
          const chunk = (await source.next()).value ?? new Uint8Array(0);
          input.set(chunk);
          Atomics.store(counters, INPUT_BYTES, chunk.length);
          Atomics.notify(counters, INPUT_BYTES);
          break;
        }
        case 'output':
          yield outputs[outputCount++ % OUTPUT_SLOTS].subarray(0, message.byteCount);
          Atomics.sub(counters, BUSY_SLOTS, 1);
          Atomics.notify(counters, BUSY_SLOTS);
          break;
        case 'end':
          keepsThread = message.memoryBytes <= task.keptBytes;
          return;
        default:
          throw errorOf(message, task, context);
      }
    }
  } finally {
    if (!keepsThread) await threads.close();
  }
}
