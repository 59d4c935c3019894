/**
 * xz through XZ Embedded, as the xz-decompress package compiles it. The package's stream allocates
 * every chunk and hides the size of the window, so its WebAssembly is called directly; that is why
 * its version is pinned.
 */
import { createRequire } from 'node:module';
import { ENDS_EARLY, type Failure, type Port } from './channel.js';

interface Exports {
  memory: WebAssembly.Memory;
  create_context(): number;
  destroy_context(context: number): void;
  /** No bytes mean the end of the file. */
  supply_input(context: number, byteCount: number): void;
  get_next_output(context: number): number;
}

const { XzReadableStream: loader } = createRequire(import.meta.url)('xz-decompress') as {
  XzReadableStream: { _getModuleInstance(): Promise<void>; _moduleInstance?: { exports: Exports } };
};

/** The 32-bit fields of a context: the size of its two buffers, then a `struct xz_buf`. */
const [BUFFER_BYTES, INPUT, INPUT_AT, INPUT_END, OUTPUT, OUTPUT_AT] = [0, 1, 2, 3, 4, 5];

/** Values of `enum xz_ret`. */
const OK = 0;
const STREAM_END = 1;
const FAILURES: Record<number, Failure | undefined> = {
  4: { kind: 'unsupported', cause: 'a dictionary above 64 MiB' },
  6: { kind: 'unsupported', cause: 'a SHA-256 check or a filter other than LZMA2' },
};

export async function decode(port: Port): Promise<number> {
  if (!loader._moduleInstance) await loader._getModuleInstance();
  const xz = loader._moduleInstance!.exports;
  const context = xz.create_context();
  // Views are made anew, since the memory grows.
  const fields = (): Uint32Array => new Uint32Array(xz.memory.buffer, context);
  const heap = (): Uint8Array => new Uint8Array(xz.memory.buffer);

  let isAtEnd = false;
  for (let result = OK; result !== STREAM_END;) {
    if (fields()[INPUT_AT] === fields()[INPUT_END]) {
      const bytes = port.read(fields()[BUFFER_BYTES]);
      heap().set(bytes, fields()[INPUT]);
      xz.supply_input(context, bytes.length);
      isAtEnd = bytes.length === 0;
    }
    result = xz.get_next_output(context);
    if (result > STREAM_END) {
      port.fail(
        FAILURES[result] ?? (isAtEnd ? ENDS_EARLY : { kind: 'damaged', cause: 'bad data' }),
      );
    }
    const { [OUTPUT]: output, [OUTPUT_AT]: byteCount } = fields();
    port.write(heap().subarray(output, output + byteCount), heap().length);
    fields()[OUTPUT_AT] = 0;
  }
  xz.destroy_context(context);
  return heap().length;
}
