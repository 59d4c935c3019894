/** Users' text stays text: it cannot end a field or a line, or drive a terminal. */
import { isUtf8 } from 'node:buffer';

const NAMED_ESCAPES: Record<string, string> = {
  '\t': '\\t',
  '\n': '\\n',
  '\r': '\\r',
  '\\': '\\\\',
};

/** `\t`, `\n`, `\r`, `\\`, or else `\xNN`. */
export function escapeByte(byte: number): string {
  return NAMED_ESCAPES[String.fromCharCode(byte)] ?? `\\x${byte.toString(16).padStart(2, '0')}`;
}

/** Whether a byte stands for itself in a table. */
export function isPlain(byte: number): boolean {
  return byte >= 0x20 && byte < 0x7f && byte !== 0x5c;
}

/** A line for people to read, with its control characters escaped. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (control) =>
    Array.from(Buffer.from(control), escapeByte).join(''),
  );
}

/** A name or a pattern. UTF-8 is kept, other encodings are escaped; the bytes can be recovered. */
export function escapeText(bytes: Buffer): string {
  if (isUtf8(bytes)) return printable(bytes.toString().replaceAll('\\', '\\\\'));
  const escape = (byte: number): string =>
    isPlain(byte) ? String.fromCharCode(byte) : escapeByte(byte);
  return Array.from(bytes, escape).join('');
}

/** The bytes of the UTF-8 character past ASCII that starts at `at`; 0 if none does, or it is a control. */
export function characterBytes(bytes: Uint8Array, at: number): number {
  const lead = bytes[at];
  if (lead < 0xc2 || (lead === 0xc2 && bytes[at + 1] < 0xa0)) return 0;
  const byteCount = Math.clz32(~lead << 24);
  return isUtf8(bytes.subarray(at, at + byteCount)) ? byteCount : 0;
}

/** Whether a symbol of a sequence stands for itself. `$` is kept for the terminator. */
export function isPlainSymbol(symbol: number): boolean {
  return isPlain(symbol) && symbol !== 0x24;
}

/** One symbol of a sequence; 0 is the terminator. */
export function escapeSymbol(symbol: number): string {
  if (symbol === 0) return '$';
  return isPlainSymbol(symbol) ? String.fromCharCode(symbol) : escapeByte(symbol);
}
