/** Reads BED, and tables of regions that have headings. A character is a byte. */
import { EgsaError } from '../../core/errors.js';
import { KIB, MIB, formatSize } from '../../core/sizes.js';
import { BED_COLUMNS, DELIMITERS, afterRowNames, readHeadings } from './region-columns.js';
import { endsInQuotes, splitCells, type Columns } from './region-columns.js';
import { OTHER_STRANDS, STRANDS, readCoordinate } from './region-values.js';
import type { Remarks } from './remarks.js';

/** Small pieces keep the strings that carry them in the heap's young generation. */
const PIECE_BYTES = 8 * KIB;
export const MAX_LINE_BYTES = MIB;
const MAX_TITLE_LINES = 20;

const REMARK = /^(#|(track|browser)$|(track|browser) )/i;
const GFF = /^##gff-version|^([^\t]*\t){3}\d+\t\d+\t[^\t]*\t[-+.?]\t[012.](\t|$)/;

export interface BedRegion {
  name: string;
  start: number;
  end: number;
  strand: string;
  line: number;
  /** With `split`: the start and the end of each block in turn, counted as those above are. */
  blocks?: number[];
}

export interface BedOptions {
  /** The file's name in messages. */
  label: string;
  split?: boolean;
  remarks: Remarks;
}

/** A name or a field, for a message. */
export function quoted(field: string): string {
  const text = Buffer.from(field.slice(0, 60), 'latin1').toString();
  return JSON.stringify(field.length > 60 ? `${text}...` : text);
}

/** The regions of a file in order, a few at a time. */
export async function* readBed(
  content: AsyncIterable<Uint8Array>,
  options: BedOptions,
): AsyncGenerator<BedRegion[], void> {
  const parser = new BedParser(options);
  for await (const { buffer, byteOffset, length } of content) {
    const bytes = Buffer.from(buffer, byteOffset, length);
    for (let at = 0; at < length; at += PIECE_BYTES) {
      yield parser.read(bytes.toString('latin1', at, at + PIECE_BYTES));
    }
  }
  yield parser.read('\n');
  parser.finish();
}

function hasRegion(cells: string[], { start, end }: Columns): boolean {
  return readCoordinate(cells[start], true) >= 0 && readCoordinate(cells[end], true) >= 0;
}

class BedParser {
  private line = 0;
  private rest = '';
  private delimiter = '\t';
  private columns = BED_COLUMNS;
  /** The cells of the row of headings, if there is one. */
  private headings?: string[];
  private hasRows = false;
  /** Whether a number has had commas between its thousands. */
  private hasCommas = false;
  /** The lines so far of a row in which a quoted cell goes on. */
  private openRow = '';
  /** The lines above the first row that are not understood. They are faults unless they prove to be titles. */
  private titles: { line: number; text: string }[] = [];

  constructor(private readonly options: BedOptions) {}

  /** The regions of the lines that a piece ends. */
  read(piece: string): BedRegion[] {
    // A carriage return at the end may be half of a line end.
    const lines = (this.rest + piece).split(/\r?\n|\r(?!$)/);
    this.rest = lines.pop()!;
    const regions = lines.map((line) => this.parse(line)).filter((region) => region !== undefined);
    if (this.rest.length + this.openRow.length <= MAX_LINE_BYTES - PIECE_BYTES) return regions;
    this.line++;
    throw this.fault(`a line of ${formatSize(MAX_LINE_BYTES)} or more is not BED`);
  }

  finish(): void {
    this.endTitles(() => false);
    if (this.openRow !== '') throw this.fault(`a quote is not closed in ${quoted(this.openRow)}`);
  }

  private parse(line: string): BedRegion | undefined {
    this.line++;
    if (!this.hasRows && !this.findTable(line)) return undefined;
    if (this.headings) {
      line = this.openRow + line;
      this.openRow = endsInQuotes(line, this.delimiter) ? `${line} ` : '';
      if (this.openRow !== '') return undefined;
    }
    const cells = splitCells(line, this.delimiter);
    if (cells[0].startsWith('#') && this.columns.name === 0) return undefined;
    if (!hasRegion(cells, this.columns)) {
      // Joined files repeat their headings.
      const isHeading = String(cells) === String(this.headings);
      if (isHeading || REMARK.test(cells[0]) || cells.every((cell) => cell === ''))
        return undefined;
    }
    return this.toRegion(cells, line);
  }

  /** Looks at a line above the rows, and returns whether it is the first of them. */
  private findTable(line: string): boolean {
    const { label } = this.options;
    const tables = DELIMITERS.map((delimiter) => ({
      delimiter,
      cells: splitCells(line, delimiter),
    }));
    const isComment = tables[0].cells[0].startsWith('#');
    const row = isComment ? undefined : tables.find(({ cells }) => hasRegion(cells, BED_COLUMNS));
    if (!row && GFF.test(line)) {
      const remedy = 'which counts from 0; convert it, as with gff2bed of BEDOPS';
      throw new EgsaError('input', `${label} is GFF or GTF, and --bed takes BED, ${remedy}`);
    }
    if (line.startsWith('##fileformat=VCF')) {
      throw new EgsaError('input', `${label} is VCF, and --bed takes BED`);
    }
    const isTrack = !isComment && !row && REMARK.test(tables[0].cells[0]);
    if (isTrack || /^[\s,;|"]*$/.test(line)) return false;
    if (!row && this.takeHeadings(line, isComment)) return false;
    if (isComment && this.columns.name === 0) return false;

    if (this.headings) this.settleRowNames(splitCells(line, this.delimiter));
    else if (row) this.delimiter = row.delimiter;
    this.hasRows = Boolean(this.headings ?? row);
    if (!this.hasRows) this.titles.push({ line: this.line, text: line });
    // Without headings below it, a line with a number may be a faulty row.
    if (this.hasRows) this.endTitles((text) => !/\d/.test(text));
    else if (this.titles.length > MAX_TITLE_LINES) this.finish();
    return this.hasRows;
  }

  /** Blanks are tried last, since headings may have several words. A comment needs the usual headings. */
  private takeHeadings(line: string, isComment: boolean): boolean {
    if (isComment && !/^\W*(chr|seq|contig|name|bin)\w*[\t ,;|"]+\w+[\t ,;|"]+\w/i.test(line))
      return false;
    const delimiters = line.includes('\t') ? DELIMITERS : [...DELIMITERS.slice(1), '\t'];
    for (const delimiter of delimiters) {
      const cells = splitCells(isComment ? line.replace(/#+ */, '') : line, delimiter);
      const columns = readHeadings(cells);
      if (!columns || (isComment && cells.some((cell) => /\w \w/.test(cell)))) continue;
      [this.delimiter, this.columns, this.headings] = [delimiter, columns, cells];
      this.endTitles(() => true);
      return true;
    }
    return false;
  }

  /** R's `write.table` starts each row with its number, under no heading. */
  private settleRowNames(cells: string[]): void {
    const moved = afterRowNames(this.columns);
    if (cells.length !== this.headings!.length + 1 || !hasRegion(cells, moved)) return;
    if (!hasRegion(cells, this.columns)) this.columns = moved;
    else if (/^\d+$/.test(cells[0])) {
      throw this.fault(
        'it has one cell more than the headings: is the first a row name? Give each a heading',
      );
    }
  }

  private endTitles(isTitle: (text: string) => boolean): void {
    for (const { line, text } of this.titles.splice(0)) {
      if (isTitle(text)) {
        this.remark('title', 'skipped a title', line);
        continue;
      }
      this.line = line;
      this.toRegion(splitCells(text, this.delimiter), text);
    }
  }

  private toRegion(cells: string[], line: string): BedRegion {
    const { columns } = this;
    if (cells.length <= Math.max(columns.name, columns.start, columns.end)) {
      throw this.fault(
        `BED has a name, a start and an end, with tabs between, not ${quoted(line)}`,
      );
    }
    let start = this.numberOf('start', cells[columns.start]);
    const end = this.numberOf('end', cells[columns.end]);
    if (start > end) {
      throw this.fault(
        `the start, ${start}, is after the end, ${end}; the strand goes in column 6`,
      );
    }
    if (columns.width >= 0 && start > 0 && Number(cells[columns.width]) === end - start + 1) {
      this.remark('width', 'the start is counted from 1, since the width includes both ends');
      start--;
    }
    const region = {
      name: cells[columns.name],
      start,
      end,
      strand: this.strandOf(cells),
      line: this.line,
    };
    const hasBlocks = columns.blocks >= 0 && cells.length > columns.blocks + 2;
    return hasBlocks ? this.withBlocks(region, cells.slice(columns.blocks)) : region;
  }

  private numberOf(what: string, cell: string): number {
    const value = readCoordinate(cell, this.hasCommas);
    this.hasCommas ||= cell.includes(',');
    if (value >= 0) return value;
    throw this.fault(`the ${what} must be a whole number in plain digits, not ${quoted(cell)}`);
  }

  private strandOf(cells: string[]): string {
    const at = this.columns.strand;
    const cell = (at >= 0 && cells[at]) || '';
    if (cell === '' && cells.length > 3 && cells.includes('-')) {
      const cause = 'since it is neither in column 6 nor under the heading "strand"';
      this.remark('strand', `a "-" is not taken for the strand, ${cause}`);
    }
    if (STRANDS.includes(cell)) return cell;
    // Without a heading, a number in column 6 may be anything.
    const strand = this.headings?.[at] || !/\d/.test(cell) ? OTHER_STRANDS.get(cell) : undefined;
    if (strand !== undefined) return strand;
    throw this.fault(`the strand in column ${at + 1} must be +, - or ., not ${quoted(cell)}`);
  }

  /** Other formats extend BED by other columns, so only `split` insists on blocks there. */
  private withBlocks(region: BedRegion, [count, ...lists]: string[]): BedRegion {
    const [sizes, starts] = lists.slice(0, 2).map((list) => list.replace(/,$/, '').split(','));
    const isBed12 = [sizes, starts].every(
      (list) => list.length === Number(count) && list.every((item) => /^\d{1,15}$/.test(item)),
    );
    if (!this.options.split) {
      const message = 'what lies between its blocks is printed too; --split joins the blocks';
      if (isBed12 && sizes.length > 1) this.remark('blocks', message);
      return region;
    }
    if (!isBed12)
      throw this.fault('BED12 has the count of its blocks, and as many sizes and starts');
    const blocks = starts.flatMap((offset, at) => {
      const start = region.start + Number(offset);
      return [start, start + Number(sizes[at])];
    });
    if (blocks.some((bound) => bound > region.end))
      throw this.fault('a block ends after its region');
    return { ...region, blocks };
  }

  private remark(kind: string, what: string, line = this.line): void {
    this.options.remarks.add(kind, () => `${this.options.label}, line ${line}: ${what}`);
  }

  private fault(reason: string): EgsaError {
    return new EgsaError('input', `${this.options.label}, line ${this.line}: ${reason}`);
  }
}
