/** Reads BED. A character is a byte. */
import { EgsaError } from '../../core/errors.js';
import { KIB, MIB, formatSize } from '../../core/sizes.js';

/** Small pieces keep the strings that carry them in the heap's young generation. */
const PIECE_BYTES = 8 * KIB;
export const MAX_LINE_BYTES = MIB;

/** Blanks, and the no-break space in UTF-8. */
const PADDING = /^(?: |\xc2\xa0)+|(?: |\xc2\xa0)+$/g;
const REMARK = /^(#|(track|browser)$|(track|browser) )/i;
/** pandas writes 10.0 for 10. An exponent is refused, since awk and spreadsheets round when they write one. */
const WHOLE_NUMBER = /^\d{1,15}(\.0+)?$/;

/** As in column 6, or empty if there is none. */
export const STRANDS = ['', '+', '-', '.'];

export interface BedRegion {
  name: string;
  start: number;
  end: number;
  strand: string;
  line: number;
}

/** A name or a field, for a message. */
export function quoted(field: string): string {
  const text = Buffer.from(field.slice(0, 60), 'latin1').toString();
  return JSON.stringify(field.length > 60 ? `${text}...` : text);
}

/** The regions of a file in order, a few at a time. */
export async function* readBed(
  content: AsyncIterable<Uint8Array>,
  label: string,
): AsyncGenerator<BedRegion[], void> {
  const parser = new BedParser(label);
  for await (const { buffer, byteOffset, length } of content) {
    const bytes = Buffer.from(buffer, byteOffset, length);
    for (let at = 0; at < length; at += PIECE_BYTES) {
      yield parser.read(bytes.toString('latin1', at, at + PIECE_BYTES));
    }
  }
  yield parser.read('\n');
}

class BedParser {
  private line = 0;
  private rest = '';
  private hasRows = false;

  constructor(private readonly label: string) {}

  /** The regions of the lines that a piece ends. */
  read(piece: string): BedRegion[] {
    // A carriage return at the end may be half of a line end.
    const lines = (this.rest + piece).split(/\r?\n|\r(?!$)/);
    this.rest = lines.pop()!;
    const regions = lines.map((line) => this.parse(line)).filter((region) => region !== undefined);
    if (this.rest.length <= MAX_LINE_BYTES - PIECE_BYTES) return regions;
    this.line++;
    throw this.fault(`a line of ${formatSize(MAX_LINE_BYTES)} or more is not BED`);
  }

  private parse(line: string): BedRegion | undefined {
    this.line++;
    const fields = splitFields(line);
    const [name = '', start = '', end = '', , , strand = ''] = fields;
    const isRegion = WHOLE_NUMBER.test(start) && WHOLE_NUMBER.test(end);
    if (name.startsWith('#') || (!isRegion && REMARK.test(name))) return undefined;
    if (fields.every((field) => field === '')) return undefined;
    const isHeading = !this.hasRows && /start/i.test(start) && /end|stop/i.test(end);
    this.hasRows = true;
    if (isHeading) return undefined;
    if (fields.length < 3) {
      throw this.fault(
        `BED has a name, a start and an end, with tabs between, not ${quoted(line)}`,
      );
    }
    if (!isRegion) {
      const [what, field] = WHOLE_NUMBER.test(start) ? ['end', end] : ['start', start];
      throw this.fault(`the ${what} must be a whole number in plain digits, not ${quoted(field)}`);
    }
    if (Number(start) > Number(end)) {
      throw this.fault(
        `the start, ${start}, is after the end, ${end}; the strand goes in column 6`,
      );
    }
    if (!STRANDS.includes(strand)) {
      throw this.fault(`the strand in column 6 must be +, - or ., not ${quoted(strand)}`);
    }
    return { name, start: Number(start), end: Number(end), strand, line: this.line };
  }

  private fault(reason: string): EgsaError {
    return new EgsaError('input', `${this.label}, line ${this.line}: ${reason}`);
  }
}

/** The first six, without padding and quotes. Blanks part the fields of a line that has no tab. */
function splitFields(line: string): string[] {
  if (!/[ "\xa0]/.test(line)) return line.split('\t', 6);
  const trim = (field: string): string => field.replace(PADDING, '');
  const fields = line.includes('\t') ? line.split('\t', 6) : trim(line).split(/ +/, 6);
  return fields.map((field) => trim(field).replace(/^"(.*)"$/s, '$1'));
}
