/**
 * zstd through the reference decoder, as the zstddec package compiles it. The package's own loop
 * ignores error codes and never ends on a corrupt file, so `ZSTD_decompressStream` is called
 * directly; that is why its version is pinned.
 */
import { ZSTDDecoder } from 'zstddec/stream';
import { ENDS_EARLY, SLOT_BYTES, type Failure, type Port } from './channel.js';

interface Exports {
  memory: WebAssembly.Memory;
  malloc(byteCount: number): number;
  ZSTD_createDCtx(): number;
  /** 0 at the end of a frame, positive within one, and minus the code of an error. */
  ZSTD_decompressStream(context: number, output: number, input: number): number;
}

/** The 32-bit fields of a `ZSTD_inBuffer` and, after it, a `ZSTD_outBuffer`. */
const [INPUT, INPUT_END, INPUT_AT, OUTPUT, OUTPUT_END, OUTPUT_AT] = [0, 1, 2, 3, 4, 5];

/** Values of `ZSTD_ErrorCode`. */
const FAILURES: Record<number, Failure | undefined> = {
  16: { kind: 'unsupported', cause: 'a window above 128 MiB (zstd then needs --long=31)' },
  22: { kind: 'damaged', cause: 'wrong checksum' },
  32: { kind: 'unsupported', cause: 'a dictionary that is kept elsewhere' },
};

interface Decoder {
  zstd: Exports;
  context: number;
  /** The input, the output, and the fields that describe them. */
  addresses: number[];
}

/** A file leaves it at the end of a frame, and so ready for the next. */
let decoder: Decoder | undefined;

async function load(): Promise<Decoder> {
  // With `fetch` at hand, the package would load an HTTP client to read its own data URL.
  Reflect.deleteProperty(globalThis, 'fetch');
  const loader = new ZSTDDecoder();
  const adopt = loader._init;
  let exports: unknown;
  loader._init = (result): void => {
    adopt(result);
    exports = result.instance.exports;
  };
  await loader.init();
  const zstd = exports as Exports;
  const addresses = [SLOT_BYTES, SLOT_BYTES, 24].map((size) => zstd.malloc(size));
  return { zstd, context: zstd.ZSTD_createDCtx(), addresses };
}

export async function decode(port: Port): Promise<number> {
  const { zstd, context, addresses } = (decoder ??= await load());
  const [input, output, buffers] = addresses;
  // Views are made anew, since the memory grows.
  const fields = (): Uint32Array => new Uint32Array(zstd.memory.buffer, buffers);
  const heap = (): Uint8Array => new Uint8Array(zstd.memory.buffer);

  let result = 0;
  for (let bytes; (bytes = port.read(SLOT_BYTES)).length > 0;) {
    heap().set(bytes, input);
    fields().set([input, bytes.length, 0], INPUT);
    let mayHaveOutput = false;
    while (mayHaveOutput || fields()[INPUT_AT] < fields()[INPUT_END]) {
      fields().set([output, SLOT_BYTES, 0], OUTPUT);
      result = zstd.ZSTD_decompressStream(context, buffers + 4 * OUTPUT, buffers);
      if (result < 0) port.fail(FAILURES[-result] ?? { kind: 'damaged', cause: 'bad data' });
      port.write(heap().subarray(output, output + fields()[OUTPUT_AT]), heap().length);
      mayHaveOutput = result !== 0 && fields()[OUTPUT_AT] === fields()[OUTPUT_END];
    }
  }
  if (result !== 0) port.fail(ENDS_EARLY);
  return heap().length;
}
