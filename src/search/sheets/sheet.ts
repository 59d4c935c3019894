/**
 * Lines of patterns as spreadsheets save them: cells with a separator and quotes, under a title and
 * a header. The first row that has a sequence decides the separator and the columns, and the lines
 * above it wait until then. A list of one pattern a line passes through.
 */
import { EgsaError } from '../../../core/errors.js';
import type { ParsedRecord } from '../../input/reading.js';
import type { IndexInfo } from '../../store/info.js';
import { splitAtBlanks } from './blanks.js';
import { Columns, hasBases, isHeading, isSequence, splitRow, withoutBlanks } from './columns.js';

const SEPARATORS = ['\t', ';', ',', '|'];

/** The first cell of a row that sums up the others. */
const TOTAL = /^totals?:?$/i;

/** The most lines above the first pattern, and the most in one quoted cell. */
const MAX_WAITING_LINES = 100;

const toRecord = (name: string, symbols: string): ParsedRecord => ({
  name: Buffer.from(name, 'latin1'),
  symbols: Buffer.from(symbols, 'latin1'),
});

export class Sheet {
  private readonly isDna: boolean;
  /** What is a symbol of the index is no separator. */
  private readonly separators: string[];
  /** The bytes that keep a line from being a pattern as it stands. */
  private readonly isMarkup = new Uint8Array(256);
  private label = '';
  private layout?: { separator: string; columns: Columns };
  /** The lines above the first pattern. Undefined once that has come. */
  private above?: string[];
  /** The lines of a row whose quote is still open. */
  private open: string[] = [];
  private skipped = { example: '', count: 0 };

  constructor(private readonly index: IndexInfo) {
    this.isDna = index.alphabetKind === 'dna';
    this.separators = SEPARATORS.filter((separator) => !index.alphabet.includes(separator));
    for (const mark of [...this.separators, ' ', '"', '#', '`', '\xa0']) {
      this.isMarkup[mark.charCodeAt(0)] = Number(!index.alphabet.includes(mark));
    }
  }

  startFile(label: string): void {
    this.label = label;
    this.layout = undefined;
    this.above = [];
  }

  *read(records: Iterable<ParsedRecord>): Generator<ParsedRecord> {
    for (const record of records) {
      const isList = !this.above && !this.layout && this.open.length === 0;
      if (record.name.length > 0) yield* this.releaseAbove();
      if (record.name.length > 0 || (isList && !this.hasMarkup(record.symbols))) yield record;
      else yield* this.readLine(record.symbols.toString('latin1'));
    }
  }

  *endFile(): Generator<ParsedRecord> {
    if (this.open.length > 0) this.refuseQuote();
    yield* this.releaseAbove();
  }

  warnings(): string[] {
    const { example, count } = this.skipped;
    return count === 0 ? [] : [`${example}${count > 1 ? `, and ${count - 1} more` : ''}`];
  }

  private hasMarkup(line: Buffer): boolean {
    for (let at = 0; at < line.length; at++) if (this.isMarkup[line[at]]) return true;
    return false;
  }

  private *readLine(line: string): Generator<ParsedRecord> {
    const row = [...this.open, line].join('\n');
    const separators = this.layout ? [this.layout.separator] : [...this.separators, '\0'];
    const splits = separators.map((separator) => this.split(row, separator));
    if (splits.includes(undefined)) {
      if (this.open.push(line) > MAX_WAITING_LINES) this.refuseQuote();
      return;
    }
    this.open = [];
    const rows = splits as string[][];
    if (rows.some((cells) => cells.every((cell) => withoutBlanks(cell) === ''))) return;
    if (this.layout) return yield* this.readRow(row, rows[0]);

    // The separator under which a cell is a sequence, or failing that nearly one.
    const choose = (test: (cell: string) => boolean): number =>
      rows.findIndex((cells) => cells.filter(Boolean).length > 1 && cells.some(test));
    let chosen = choose((cell) => isSequence(cell, this.isDna));
    if (chosen < 0 && this.isDna) chosen = choose(hasBases);
    const isHeader = rows.some((cells) => this.isHeader(cells));
    if (chosen >= 0 && !isHeader && !this.isComment(row)) {
      this.startTable(separators[chosen], rows[chosen]);
      return yield* this.readRow(row, rows[chosen]);
    }
    const alone = rows.find((cells) => cells.filter(Boolean).length === 1 && cells.length > 1);
    const cell = (alone ?? rows.at(-1)!).find(Boolean)!;
    const isPattern = isSequence(cell, this.isDna) || (this.isDna && hasBases(cell));
    if (this.above && (isHeader || !isPattern || this.isComment(row))) {
      if (this.above.push(row) > MAX_WAITING_LINES) yield* this.releaseAbove();
      return;
    }
    yield* this.releaseAbove();
    if (!isHeader) yield* this.readItem(cell);
  }

  private split(row: string, separator: string): string[] | undefined {
    return this.index.alphabet.includes('"') ? row.split(separator) : splitRow(row, separator);
  }

  /** Any word is a peptide, so in protein it takes two cells to make a header. */
  private isHeader(cells: string[]): boolean {
    if (this.isDna) {
      const isData = (cell: string): boolean =>
        hasBases(cell) || (cell.length > 3 && isSequence(cell, true));
      return cells.some(isHeading) && !cells.some(isData) && !isSequence(cells[1] ?? '', true);
    }
    return (
      cells.length > 1 && cells.some(isHeading) && !isSequence(cells[1], false) && !this.layout
    );
  }

  /** `#1` may be a name. The fence of a Markdown block counts as a comment. */
  private isComment(row: string): boolean {
    const mark = /^\s*(#(?!\d)|`(?=``\w*$))/.exec(row)?.[1];
    return mark !== undefined && !this.index.alphabet.includes(mark);
  }

  private startTable(separator: string, first: string[]): void {
    const above = this.above ?? [];
    const rows = above.map((row) => this.split(row, separator) ?? []);
    const last = rows.findLastIndex((cells) => cells.filter(Boolean).length > 1);
    const headings = rows[last] ?? [];
    above.forEach((row, at) => {
      const isExpected = (at === last && headings.some(isHeading)) || /^"?sep=."?$/.test(row);
      if (!isExpected) this.skip(row);
    });
    this.above = undefined;
    this.layout = { separator, columns: new Columns(first, headings, this.isDna) };
  }

  private *readRow(row: string, cells: string[]): Generator<ParsedRecord> {
    if (this.isComment(row)) return this.skip(row);
    if (cells.length === 1) return yield* this.readItem(cells[0]);
    if (this.isDna && this.isHeader(cells)) return this.skip(row);
    const items = [...this.layout!.columns.read(cells)];
    const isTotal = TOTAL.test(cells[0]) && items.every(([, one]) => ['', cells[0]].includes(one));
    if (isTotal) return this.skip(row);
    for (const [name, pattern] of items) yield toRecord(name, pattern);
  }

  /** A line of a list. It may have a name or a number too, with blanks between. */
  private *readItem(line: string): Generator<ParsedRecord> {
    if (this.isComment(line)) return this.skip(line);
    const cells = splitAtBlanks(line, this.isDna);
    if (cells.length === 1) return yield toRecord(line, withoutBlanks(line));
    const columns = new Columns(cells, [], this.isDna);
    for (const [name, pattern] of columns.read(cells)) yield toRecord(name, pattern);
  }

  /** No table follows the lines that wait, so they are patterns, unless they are a header. */
  private *releaseAbove(): Generator<ParsedRecord> {
    const above = this.above ?? [];
    this.above = undefined;
    for (const row of above) {
      const [cell] = this.split(row, '\0')!;
      const isHeader = this.separators.some((one) => this.isHeader(this.split(row, one) ?? []));
      const words = cell.split(/ +/);
      const hasPattern = splitAtBlanks(cell, this.isDna).length > 1;
      if (isHeader || (!hasPattern && this.isHeader(words))) this.skip(row);
      else yield* this.readItem(cell);
    }
  }

  private skip(row: string): void {
    if (this.skipped.count++ > 0) return;
    const shown = JSON.stringify(Buffer.from(row.slice(0, 60), 'latin1').toString());
    this.skipped.example = `${this.label}: skipped the title or comment ${shown}`;
  }

  private refuseQuote(): never {
    const start = JSON.stringify(this.open[0].slice(0, 60));
    throw new EgsaError('input', `${this.label}: a quote is not closed in the row ${start}`);
  }
}
