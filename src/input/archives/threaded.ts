/**
 * Runs a decoder on a thread of its own. WebAssembly gives memory back only when its thread ends,
 * and the phases need what the window took.
 */
import { Budget, mebibytesFor } from '../../../core/budget.js';
import { EgsaError } from '../../../core/errors.js';
import { builtPath } from '../../../core/kernel.js';
import { startThreads } from '../../../core/threads.js';
import type { Chunks } from '../chunks.js';
import { Bell } from '../monitor.js';
import { damagedArchive, type ArchiveContext } from './archive.js';
import { BUSY_SLOTS, INPUT_BYTES, OUTPUT_SLOTS, SLOT_BYTES } from './channel.js';
import type { Channel, Failure, Message } from './channel.js';

function openChannel(compression: Channel['compression'], memory: number | undefined): Channel {
  const slot = (): Uint8Array => new Uint8Array(new SharedArrayBuffer(SLOT_BYTES));
  return {
    compression,
    windowBytes: memory === undefined ? Infinity : new Budget({ memory, threads: 1 }).workBytes(1),
    counters: new Int32Array(new SharedArrayBuffer(8)),
    input: slot(),
    outputs: Array.from({ length: OUTPUT_SLOTS }, slot),
  };
}

function errorOf(failure: Failure, channel: Channel, context: ArchiveContext): EgsaError {
  const { compression } = channel;
  const { label } = context;
  const remedy = `pipe it in through ${compression} -dc`;
  if (failure.kind === 'window') {
    const needed = mebibytesFor(failure.neededBytes);
    const message = `${label}: the window of this ${compression} archive needs --memory ${needed}M`;
    return new EgsaError('limit', `${message}; allow that, or ${remedy}`);
  }
  if (failure.kind === 'damaged') return damagedArchive(label, compression, failure.cause);
  const message = `${label}: this ${compression} archive is corrupt, or has ${failure.cause}`;
  return new EgsaError('input', `${message}; ${remedy}`);
}

/** No chunk of `source` may be larger than a slot. */
export async function* decodeOnThread(
  compression: Channel['compression'],
  source: Chunks,
  context: ArchiveContext,
): Chunks {
  const channel = openChannel(compression, context.memoryBytes);
  const { counters, input, outputs } = channel;
  const thread = await startThreads<Channel, void, Message>({
    script: builtPath('src/input/archives/worker.js'),
    // A small young generation also makes the collector free array buffers early.
    heapLimits: { maxYoungGenerationSizeMb: 1 },
  });
  const bell = new Bell();
  const inbox: (Message | Error)[] = [];
  const receive = (message: Message | Error): void => {
    inbox.push(message);
    bell.ring();
  };
  thread.run(`decoding ${context.label}`, channel, receive).catch(receive);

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
          return;
        default:
          throw errorOf(message, channel, context);
      }
    }
  } finally {
    await thread.close();
  }
}
