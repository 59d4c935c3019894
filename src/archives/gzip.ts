/** gzip through Node's zlib, which inflates on another thread while the parser works. */
import { MessageChannel } from 'node:worker_threads';
import { createGunzip } from 'node:zlib';
import { KIB } from '../../core/sizes.js';
import { Bell } from '../../core/monitor.js';
import { HOLE, damagedArchive, type ArchiveContext, type Chunks } from './archive.js';

const OUTPUT_BYTES = 256 * KIB;

const { port1: bin } = new MessageChannel();
bin.close();

/**
 * zlib allocates its output, and the collector would let 32 MiB of that pile up. A buffer that is
 * transferred to a closed port is freed at once.
 */
export function free(buffer: ArrayBufferLike): void {
  bin.postMessage(0, [buffer as ArrayBuffer]);
}

export async function* gunzip(source: Chunks, { label, signal }: ArchiveContext): Chunks {
  const stream = createGunzip({ chunkSize: OUTPUT_BYTES });
  const bell = new Bell();
  const ready: Buffer[] = [];
  stream.on('error', bell.ring).on('data', (output: Buffer) => {
    ready.push(output);
    stream.pause();
    bell.ring();
  });

  let lastBuffer: ArrayBufferLike | undefined;

  async function* outputOf(start: (done: () => void) => void): Chunks {
    let isDone = false;
    start(() => {
      isDone = true;
      bell.ring();
    });
    for (;;) {
      stream.resume();
      await bell.until(() => ready.length > 0 || isDone || stream.errored, signal);
      if (stream.errored) throw damagedArchive(label, 'gzip', stream.errored.message);
      const output = ready.shift();
      if (!output) return;
      if (lastBuffer && lastBuffer !== output.buffer) free(lastBuffer);
      lastBuffer = output.buffer;
      yield output;
    }
  }

  let byteCount = 0;
  try {
    for await (const chunk of source) {
      if (stream.bytesWritten === byteCount) yield* outputOf((done) => stream.write(chunk, done));
      // zlib stops at a zero byte after a member. Padding is harmless, a hole in the file is not.
      const unread = chunk.subarray(Math.max(0, stream.bytesWritten - byteCount));
      if (unread.some(Boolean)) throw damagedArchive(label, 'gzip', HOLE);
      byteCount += chunk.length;
    }
    yield* outputOf((done) => (stream.readableEnded ? done() : stream.end().once('end', done)));
  } finally {
    stream.destroy();
  }
}
