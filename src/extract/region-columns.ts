/** The cells of a line of a region table, and which of them are which. A character is a byte. */
import { createRequire } from 'node:module';

/** Blanks, and the no-break space in UTF-8. */
const PADDING = /^(?: |\xc2\xa0)+|(?: |\xc2\xa0)+$/g;

/** A tab also stands for blanks, which part the cells of a line that has no tab. */
export const DELIMITERS = ['\t', ',', ';', '|'];

/** Where a row has each value, or -1. */
export interface Columns {
  name: number;
  start: number;
  end: number;
  strand: number;
  /** The first of BED12's `blockCount`, `blockSizes` and `blockStarts`. */
  blocks: number;
  /** Bioconductor writes it, and counts from 1. */
  width: number;
}

export const BED_COLUMNS: Columns = { name: 0, start: 1, end: 2, strand: 5, blocks: 9, width: -1 };

const SEQUENCE = '(chr(om(osome)?)?|seq(uence)?|contig|scaffold|ref(erence)?|geno)(scaffold)?';

/** For each column its headings, in lower case and letters alone. An earlier pattern is preferred. */
const HEADINGS: Record<keyof Columns, RegExp[]> = {
  name: [new RegExp(`^${SEQUENCE}(id|names?)?$`), /^(name|id|accession)$/],
  start: [new RegExp(`^(${SEQUENCE}|tx)?(start|begin|from)(pos|position|bp)?$`), /start/],
  end: [new RegExp(`^(${SEQUENCE}|tx)?(end|stop|to)(pos|position|bp)?$`), /end$|^end|stop/],
  strand: [/^(strand|orientation)$/, /strand/],
  blocks: [/^blockcount$/],
  width: [/^width$/],
};

const trim = (cell: string): string => cell.replace(PADDING, '');
const hasOpenQuote = (cell: string): boolean => cell[0] === '"' && !/^".*"$/s.test(cell);

/** A quoted cell may hold the delimiter. */
function splitQuoted(line: string, delimiter: string): string[] | undefined {
  const { parse } = createRequire(import.meta.url)(
    'csv-parse/sync',
  ) as typeof import('csv-parse/sync');
  try {
    return parse(line, { delimiter, trim: true, relax_quotes: true })[0].map(trim);
  } catch {
    return undefined;
  }
}

/** Whether a line ends within a quoted cell, as it does where a spreadsheet's cell has several lines. */
export function endsInQuotes(line: string, delimiter: string): boolean {
  if (!line.includes('"') || line.startsWith('#')) return false;
  const opening = line.replaceAll('""', '').split('"').at(-2) ?? '';
  return line.split('"').length % 2 === 0 && (opening === '' || opening.endsWith(delimiter));
}

/** The cells, without padding and quotes. */
export function splitCells(line: string, delimiter: string): string[] {
  if (!/[ "\xa0]/.test(line)) return line.split(delimiter);
  const isBlanks = delimiter === '\t' && !line.includes('\t');
  const cells = (isBlanks ? trim(line).split(/ +/) : line.split(delimiter)).map(trim);
  const parsed = cells.some(hasOpenQuote) && splitQuoted(line, isBlanks ? ' ' : delimiter);
  return parsed || cells.map((cell) => trim(cell.replace(/^"(.*)"$/s, '$1')));
}

/** The columns that a row of headings chooses. Undefined if it has no start and end. */
export function readHeadings(cells: string[]): Columns | undefined {
  if (cells.some((cell) => /^\d+$/.test(cell))) return undefined;
  const words = cells.map((cell) => cell.toLowerCase().replace(/[^a-z]/g, ''));
  const find = (patterns: RegExp[]): number =>
    patterns
      .map((pattern) => words.findIndex((word) => pattern.test(word)))
      .find((at) => at >= 0) ?? -1;
  const [start, end] = [find(HEADINGS.start), find(HEADINGS.end)];
  // As in BED, the sequence stands before its start unless a heading says otherwise.
  const [sequence, label] = HEADINGS.name.map((pattern) => find([pattern]));
  const name = [sequence, label < start ? label : -1, start - 1, label].find(
    (at) => at >= 0 && at !== end,
  );
  if (start < 0 || end < 0 || start === end || name === undefined) return undefined;
  const [strand, blocks, width] = [HEADINGS.strand, HEADINGS.blocks, HEADINGS.width].map(find);
  // Headings may cover only the first columns of BED.
  const isBed = name === 0 && start === 1 && end === 2;
  const orBed = (at: number, usual: number): number =>
    at < 0 && isBed && !words[usual] ? usual : at;
  return {
    name,
    start,
    end,
    strand: orBed(strand, BED_COLUMNS.strand),
    blocks: orBed(blocks, BED_COLUMNS.blocks),
    width,
  };
}

/** The same columns, after a first one that has no heading. */
export function afterRowNames(columns: Columns): Columns {
  const moved = Object.entries(columns).map(([key, at]) => [key, at < 0 ? at : at + 1]);
  return Object.fromEntries(moved) as Columns;
}
