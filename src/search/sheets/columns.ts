/** Which cells of a sheet's row are patterns, and which is their name. A character is a byte. */
import { createRequire } from 'node:module';

const PATTERN_HEADING =
  /^#?\s*((primer|oligo|probe|peptide|protein|dna|nucleotide)[ _.-]?)?(seq(uence)?s?|patterns?|motifs?|k-?mers?)(?![a-z])/i;
const NAME_HEADING = /(^|[^a-z])(name|id|label)$/i;
const OTHER_HEADING =
  /^#?\s*(primers?|oligos?|probes?|peptides?|barcodes?|[dr]na|forward|reverse)$/i;

/** Blanks, and the no-break space in UTF-8 or Latin-1. */
const BLANKS = /[ \t]|\xc2?\xa0/g;

/** A number as a spreadsheet may write it, in wide digits too, or its mark for a missing one. */
const NUMBER =
  /^([-+]?([\d.,]|\xef\xbc[\x90-\x99])*((?<=\d)e[-+]?\d+)?%?|-?inf(inity)?|nan|n\/?a|null|#.*[!?]|#n\/a)$/i;

/** A cell of this many nucleotides is no name and no remark. */
const SURE_LENGTH = 10;

export function isHeading(cell: string): boolean {
  return PATTERN_HEADING.test(cell) || NAME_HEADING.test(cell) || OTHER_HEADING.test(cell);
}

/** A row's cells, without padding and quotes. Undefined while a quote is open. */
export function splitRow(row: string, separator: string): string[] | undefined {
  const trim = (cell: string): string => cell.replace(/^[ \t]+|[ \t]+$/g, '');
  if (!row.includes('"')) return row.split(separator).map(trim);
  const { parse } = createRequire(import.meta.url)(
    'csv-parse/sync',
  ) as typeof import('csv-parse/sync');
  const options = { delimiter: separator, relax_quotes: true, ltrim: separator !== '\t' };
  try {
    return (parse(row, { ...options, record_delimiter: '\0' })[0] ?? []).map(trim);
  } catch (error) {
    const isOpen = (error as { code?: string }).code === 'CSV_QUOTE_NOT_CLOSED';
    return isOpen ? undefined : row.split(separator).map(trim);
  }
}

export const withoutBlanks = (cell: string): string => cell.replace(BLANKS, '');

/** Whether a cell is a sequence and nothing else. */
export function isSequence(cell: string, isDna: boolean): boolean {
  const symbols = isDna ? /^[ACGTURYKMBVDHSWN.*-]+$/i : /^[A-Z.*-]+$/i;
  return symbols.test(withoutBlanks(cell)) && /[A-Z]/i.test(cell) && !isHeading(cell);
}

/** Whether a cell has a stretch of bases, as in `5'-ACGTAC-3'` or one with a slip of the finger. */
export const hasBases = (cell: string): boolean =>
  /[ACGTU]{5}|-[ACGTU]+-3/i.test(withoutBlanks(cell));

export const isSurelyDna = (cell: string): boolean =>
  withoutBlanks(cell).length >= SURE_LENGTH && isSequence(cell, true);

export class Columns {
  private readonly pattern: number;
  private readonly name: number;
  /** Whether the names follow the patterns without a heading, so that a number is none. */
  private readonly mayBeNumbers: boolean;
  /** Whether the first row has several patterns, such as a forward and a reverse primer. */
  private readonly hasSeveral: boolean;

  /** `first` is the first row with a pattern. */
  constructor(
    first: string[],
    private readonly headings: string[],
    private readonly isDna: boolean,
  ) {
    const columns = [...first.keys()];
    const named = headings.findIndex((heading) => NAME_HEADING.test(heading));
    const others = columns.filter((at) => at !== named);
    const sequences = others.filter((at) => isSequence(first[at], isDna));
    const sure = isDna ? others.filter((at) => isSurelyDna(first[at])) : [];
    this.pattern =
      others.find((at) => PATTERN_HEADING.test(headings[at] ?? '') && !/^\d+$/.test(first[at])) ??
      sure[0] ??
      others.findLast((at) => isDna && at < 2 && hasBases(first[at])) ??
      sequences.find((at) => at > 0) ??
      sequences[0] ??
      others.find((at) => hasBases(first[at])) ??
      named;
    this.hasSeveral = sure.length > 1;
    // A number after a pattern is its count or its length.
    const mayName = (at: number): boolean =>
      at !== this.pattern &&
      !sure.includes(at) &&
      (first[at] !== '' || Boolean(headings[at])) &&
      (at < this.pattern || !NUMBER.test(first[at]));
    this.name = named >= 0 && named !== this.pattern ? named : (columns.find(mayName) ?? -1);
    this.mayBeNumbers = this.name > this.pattern && !headings[this.name];
  }

  /** The patterns of a row. Where it has several, each one's name ends with its column's. */
  *read(cells: string[]): Generator<[name: string, pattern: string]> {
    const written = cells[this.name] ?? '';
    const name = this.mayBeNumbers && NUMBER.test(written) ? '' : written;
    for (let at = 0; at < Math.max(cells.length, this.pattern + 1); at++) {
      const cell = cells[at] ?? '';
      const isFurther = this.isDna && at !== this.pattern && at !== this.name && isSurelyDna(cell);
      if (at !== this.pattern && !isFurther) continue;
      const column =
        name && (this.hasSeveral || isFurther) ? `:${this.headings[at] || at + 1}` : '';
      yield [name + column, withoutBlanks(cell)];
    }
  }
}
