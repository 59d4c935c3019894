/** What `count` and `locate` print. */
import { existsSync } from 'node:fs';
import { resolveMemory, type Size } from '../../core/budget.js';
import { EgsaError } from '../../core/errors.js';
import { countOf, formatCount, formatDuration } from '../../core/figures.js';
import type { InputFormat } from '../input/options.js';
import { GesaIndex } from '../search/open-index.js';
import type { PatternRecord } from '../search/pattern-file.js';
import { NameCache } from './name-cache.js';
import type { GlobalFlags } from './options.js';
import { Reporter } from './reporter.js';
import { TableWriter } from './table.js';

export interface SearchFlags extends GlobalFlags {
  file?: string[];
  format?: InputFormat;
  memory?: Size;
  maxHits?: number;
}

interface Query {
  /** A record's name, or else the pattern as it was given. */
  label: Buffer;
  /** Empty only for a record without symbols, which occurs nowhere. */
  symbols: Buffer;
}

/** Prints the answers to some queries. Returns how many of them occur. */
type Printer = (queries: Iterable<Query>, table: TableWriter) => Promise<number>;

const STRANDS = { '+': 0x2b, '-': 0x2d };
const [SPACE, TAB] = Buffer.from(' \t');

export function printCounts(folder: string, patterns: string[], flags: SearchFlags): Promise<void> {
  return search(
    folder,
    patterns,
    flags,
    ['pattern', 'count'],
    (index) => async (queries, table) => {
      let foundCount = 0;
      for (const { label, symbols } of queries) {
        const count = symbols.length > 0 ? index.count(symbols) : 0;
        if (count > 0) foundCount++;
        if (table.text(label).integer(count).endRow()) await table.flush();
      }
      return foundCount;
    },
  );
}

export function printOccurrences(
  folder: string,
  patterns: string[],
  flags: SearchFlags,
): Promise<void> {
  return search(folder, patterns, flags, [], (index) => {
    const names = new NameCache(index);
    return async (queries, table) => {
      let foundCount = 0;
      for (const { label, symbols } of queries) {
        if (symbols.length === 0) continue;
        let hitCount = 0;
        for (const { sequence, start, end, strand } of index.locate(symbols)) {
          table.text(names.get(sequence)).integer(start).integer(end);
          if (table.text(label).integer(0).symbol(STRANDS[strand]).endRow()) await table.flush();
          if (++hitCount === flags.maxHits) break;
        }
        if (hitCount > 0) foundCount++;
      }
      return foundCount;
    };
  });
}

/** Nothing needs cleaning up, so signals are left to end the process, even on a full pipe. */
async function search(
  folder: string,
  patterns: string[],
  { file: paths, format, memory, quiet }: SearchFlags,
  columns: string[],
  printerFor: (index: GesaIndex) => Printer,
): Promise<void> {
  if (patterns.length === 0 && !paths) {
    throw new EgsaError('usage', 'no patterns: give them as arguments, or in a file with -f');
  }
  if (patterns.includes('')) throw new EgsaError('usage', 'a pattern cannot be empty');
  const memoryBytes = resolveMemory(memory);
  const reporter = quiet ? undefined : new Reporter(process.stderr);
  const warn = (message: string): void => reporter?.say(`egsa: warning: ${message}`);
  const files =
    paths &&
    new (await import('../search/pattern-file.js')).PatternFiles(paths, {
      format,
      memoryBytes,
      onWarning: warn,
      // A bar would be drawn through the results.
      onProgress: process.stdout.isTTY ? undefined : (progress) => reporter?.show(progress),
    });
  const index = new GesaIndex(folder, files?.searchBytes ?? memoryBytes);
  try {
    const fileName = patterns.find(
      (pattern) => /\w\.\w|\w\/\w/.test(pattern) && existsSync(pattern),
    );
    if (fileName) warn(`${fileName} is taken as a pattern; to read that file, use -f`);

    const table = new TableWriter(columns);
    const print = printerFor(index);
    const queries = new QueryMaker(index);
    let foundCount = 0;
    const answer = async (records: Iterable<PatternRecord>, isFile = true): Promise<void> => {
      foundCount += await print(queries.from(records, isFile), table);
      await table.flush();
    };
    const name = Buffer.alloc(0);
    await answer(
      patterns.map((pattern) => ({ name, symbols: Buffer.from(pattern) })),
      false,
    );
    if (!files) return;
    await files.read(answer);
    if (queries.emptyCount > 0) warn(`${countOf(queries.emptyCount, 'record')} had no symbols`);
    const outcome = `${formatCount(foundCount)} of ${countOf(queries.count, 'pattern')} found`;
    reporter?.say(`${outcome} (${formatDuration(process.uptime())})`);
  } finally {
    reporter?.clear();
    index.close();
  }
}

/** Turns records into queries, and counts them. Empty lines are skipped. */
class QueryMaker {
  count = 0;
  emptyCount = 0;
  /** No blank can be a symbol of an index of FASTA or FASTQ, so those around a line are padding. */
  private readonly trimsLines: boolean;

  constructor(index: GesaIndex) {
    this.trimsLines = index.info.sources.every(({ format }) => format.startsWith('fast'));
  }

  *from(records: Iterable<PatternRecord>, isFile: boolean): Generator<Query> {
    for (const record of records) {
      const symbols = isFile && this.trimsLines ? trim(record.symbols) : record.symbols;
      const label = record.name.length > 0 ? record.name : symbols;
      if (label.length === 0) continue;
      this.count++;
      if (symbols.length === 0) this.emptyCount++;
      yield { label, symbols };
    }
  }
}

function trim(line: Buffer): Buffer {
  let start = 0;
  let end = line.length;
  while (start < end && (line[start] === SPACE || line[start] === TAB)) start++;
  while (start < end && (line[end - 1] === SPACE || line[end - 1] === TAB)) end--;
  return end - start === line.length ? line : line.subarray(start, end);
}
