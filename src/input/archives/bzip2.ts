/** bzip2 through seek-bzip, which checks the CRC of each block and of the stream. */
import { createRequire } from 'node:module';
import { ENDS_EARLY, SLOT_BYTES, type Port } from './channel.js';

interface ByteSource {
  readByte(): number;
}

const seekBzip = createRequire(import.meta.url)('seek-bzip') as {
  Stream: new () => ByteSource;
  decode(source: ByteSource, sink: { writeByte(byte: number): void }): void;
};

/** It has no `eof` on purpose: the library would take the end of any block for the file's. */
class Source extends seekBzip.Stream {
  private bytes: Uint8Array = new Uint8Array(0);
  private at = 0;

  constructor(private readonly port: Port) {
    super();
  }

  hasMore(): boolean {
    if (this.at < this.bytes.length) return true;
    this.bytes = this.port.read(SLOT_BYTES);
    this.at = 0;
    return this.bytes.length > 0;
  }

  override readByte(): number {
    return this.hasMore() ? this.bytes[this.at++] : this.port.fail(ENDS_EARLY);
  }
}

class Sink {
  private readonly bytes = new Uint8Array(SLOT_BYTES);
  private at = 0;

  constructor(private readonly port: Port) {}

  writeByte(byte: number): void {
    this.bytes[this.at++] = byte;
    if (this.at === SLOT_BYTES) this.flush();
  }

  flush(): void {
    this.port.write(this.bytes.subarray(0, this.at), 0);
    this.at = 0;
  }
}

export function decode(port: Port): void {
  const source = new Source(port);
  const sink = new Sink(port);
  try {
    while (source.hasMore()) seekBzip.decode(source, sink);
  } catch (error) {
    if (!(error instanceof Error && 'errorCode' in error)) throw error;
    port.fail({ kind: 'damaged', cause: error.message.replace(/ \(.*/, '').toLowerCase() });
  }
  sink.flush();
}
