/** The thread of an xz or zstd decoder. `threaded.ts` is the other end. */
import { serve } from '../../core/runtime/threads.js';
import { BUSY_SLOTS, INPUT_BYTES, NO_INPUT, OUTPUT_SLOTS } from './channel.js';
import type { Channel, Failure, Message, Port } from './channel.js';

interface Decoder {
  /** Returns the size of its memory, which the next file can use again. */
  decode(port: Port): Promise<number>;
}

const DECODERS: Record<Channel['compression'], () => Promise<Decoder>> = {
  xz: () => import('./xz.js'),
  zstd: () => import('./zstd.js'),
};

function openPort(channel: Channel, post: (message: Message) => void): Port {
  const { windowBytes, counters, input, outputs } = channel;
  let unread = input.subarray(0, 0);
  let outputCount = 0;
  let outputBytes = 0;

  function read(limit: number): Uint8Array {
    if (unread.length === 0) {
      Atomics.store(counters, INPUT_BYTES, NO_INPUT);
      post({ kind: 'input' });
      waitWhile(INPUT_BYTES, NO_INPUT);
      unread = input.subarray(0, Atomics.load(counters, INPUT_BYTES));
    }
    const bytes = unread.subarray(0, limit);
    unread = unread.subarray(limit);
    return bytes;
  }

  function write(bytes: Uint8Array, memoryBytes: number): void {
    if (bytes.length === 0) return;
    outputBytes += bytes.length;
    // A window costs only as much of it as has been filled, so a small file may have a large one.
    if (Math.min(memoryBytes, outputBytes) > windowBytes) {
      fail({ kind: 'window', neededBytes: memoryBytes });
    }
    waitWhile(BUSY_SLOTS, OUTPUT_SLOTS);
    const slot = outputs[outputCount++ % OUTPUT_SLOTS];
    slot.set(bytes);
    Atomics.add(counters, BUSY_SLOTS, 1);
    post({ kind: 'output', byteCount: bytes.length });
  }

  /** A notice can come late, for a change that was already seen. */
  function waitWhile(counter: number, value: number): void {
    while (Atomics.wait(counters, counter, value) !== 'not-equal');
  }

  function fail(failure: Failure): never {
    post(failure);
    process.exit(); // ends this thread only
  }

  return { read, write, fail };
}

export default serve<Channel, void, Message>(async (channel, { notify }) => {
  const decoder = await DECODERS[channel.compression]();
  notify({ kind: 'end', memoryBytes: await decoder.decode(openPort(channel, notify)) });
});
