/** Byte-order marks and UTF-16. Every other encoding is a superset of ASCII, and stays as it is. */
import { EgsaError } from '../../../core/errors.js';

const UTF8_MARK = Buffer.from([0xef, 0xbb, 0xbf]);

/** Small pieces keep the strings that carry them in the heap's young generation. */
const PIECE_BYTES = 8192;

type Utf16 = 'utf-16le' | 'utf-16be';

/** A mark is believed if a zero byte backs it. Without one, nearly every other byte must be zero. */
function detectUtf16(head: Buffer): Utf16 | undefined {
  if (head.length < 2 || (head.length > 2 && !head.includes(0))) return undefined;
  if (head.length >= 4 && head.readUInt32LE(0) === 0xfeff) return undefined; // UTF-32
  if (head.readUInt16LE(0) === 0xfeff) return 'utf-16le';
  if (head.readUInt16BE(0) === 0xfeff) return 'utf-16be';
  const zeros = [0, 0];
  head.forEach((byte, index) => (zeros[index % 2] += Number(byte === 0)));
  const [many, few] = [Math.max(2, 0.4 * head.length), 0.02 * head.length];
  if (zeros[1] >= many && zeros[0] <= few) return 'utf-16le';
  return zeros[0] >= many && zeros[1] <= few ? 'utf-16be' : undefined;
}

/** Turns the chunks of a file into UTF-8 without a byte-order mark. */
export class Transcoder {
  private readonly utf16: Utf16 | undefined;
  private readonly decoder: TextDecoder | undefined;
  private markBytes: number;

  constructor(
    private readonly head: Buffer,
    private readonly label: string,
  ) {
    this.utf16 = detectUtf16(head);
    this.decoder = this.utf16 && new TextDecoder(this.utf16, { fatal: true });
    this.markBytes = head.subarray(0, 3).equals(UTF8_MARK) ? 3 : 0;
  }

  /** The start of the file, a character a byte unless it is UTF-16. */
  sample(): string {
    if (this.utf16) return new TextDecoder(this.utf16).decode(this.head);
    return this.head.toString('latin1', this.markBytes);
  }

  /** The first chunk must be the head. */
  *convert(chunk: Uint8Array): Generator<Uint8Array> {
    if (!this.decoder) {
      yield chunk.subarray(this.markBytes);
      this.markBytes = 0;
      return;
    }
    const converted = Buffer.allocUnsafe(2 * PIECE_BYTES);
    for (let start = 0; start < chunk.length; start += PIECE_BYTES) {
      const text = this.decode(chunk.subarray(start, start + PIECE_BYTES));
      yield converted.subarray(0, converted.write(text));
    }
  }

  /** Fails if the file ends inside a character. */
  finish(): void {
    if (this.decoder) this.decode(undefined);
  }

  private decode(bytes: Uint8Array | undefined): string {
    try {
      return this.decoder!.decode(bytes, { stream: bytes !== undefined });
    } catch (cause) {
      const message = `${this.label}: its UTF-16 is truncated or damaged; save it again as UTF-8`;
      throw new EgsaError('input', message, { cause });
    }
  }
}
