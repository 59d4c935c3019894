/** What `count` and `locate` print. */
import { existsSync } from 'node:fs';
import { resolveMemory, type Size } from '../../../core/runtime/budget.js';
import { EgsaError } from '../../../core/errors.js';
import { countOf, formatCount, formatDuration } from '../../../core/figures.js';
import type { InputFormat, ParsedRecord } from '../../input/reading.js';
import type { FoundRows } from '../../search/batch.js';
import { GesaIndex, searcherOf } from '../../search/open-index.js';
import type { SearchOptions } from '../../search/searcher.js';
import { storeOf } from '../../store/index-reader.js';
import { BedWriter } from '../../print/bed.js';
import { Hints } from './hints.js';
import { Misses } from './misses.js';
import type { GlobalFlags } from '../shared/options.js';
import { Reporter } from '../shared/reporter.js';
import { TableWriter } from '../shared/output.js';

export interface SearchFlags extends GlobalFlags, SearchOptions {
  file?: string[];
  format?: InputFormat;
  memory?: Size;
  maxHits?: number;
}

/** Prints the answer for a pattern. Yields when the table is due a flush; returns whether it occurs. */
type Printer = (label: Buffer, symbols: Buffer, found: FoundRows) => Generator<void, boolean>;

type Warn = (message: string) => void;

/** A record without symbols occurs nowhere. */
export function printCounts(folder: string, patterns: string[], flags: SearchFlags): Promise<void> {
  return search(
    folder,
    patterns,
    flags,
    ['pattern', 'count'],
    (index, table) =>
      function* (label, symbols, found) {
        const count = symbols.length > 0 ? searcherOf(index).count(symbols, flags, found) : 0;
        if (table.text(label).integer(count).endRow()) yield;
        return count > 0;
      },
  );
}

export function printOccurrences(
  folder: string,
  patterns: string[],
  flags: SearchFlags,
): Promise<void> {
  return search(folder, patterns, flags, [], (index, table, warn) => {
    const bed = new BedWriter(storeOf(index).sequences, table, {
      isTerminal: process.stdout.isTTY,
      onWarning: warn,
    });
    return function* (label, symbols, found) {
      let hitCount = 0;
      const hits = symbols.length > 0 ? searcherOf(index).locate(symbols, flags, found) : [];
      for (const occurrence of hits) {
        if (bed.add(occurrence, label)) yield;
        if (++hitCount === flags.maxHits) break;
      }
      return hitCount > 0;
    };
  });
}

/** Nothing needs cleaning up, so signals are left to end the process, even on a full pipe. */
async function search(
  folder: string,
  patterns: string[],
  { file: paths, format, memory, quiet, strand, degenerate }: SearchFlags,
  columns: string[],
  printerFor: (index: GesaIndex, table: TableWriter, warn: Warn) => Printer,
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
    new (await import('../../search/pattern-file.js')).PatternFiles(paths, {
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
    const print = printerFor(index, table, warn);
    const misses = new Misses(index.info, degenerate);
    const hints = new Hints(searcherOf(index), index.info, { strand, degenerate });
    let [patternCount, foundCount] = [0, 0];
    const answer = async (records: Iterable<ParsedRecord & FoundRows>): Promise<void> => {
      for (const record of records) {
        const { name, symbols } = record;
        const label = name.length > 0 ? name : symbols;
        if (label.length === 0) continue;
        const printing = print(label, symbols, record);
        let step;
        while (!(step = printing.next()).done) await table.flush();
        patternCount++;
        if (step.value) foundCount++;
        else if (!hints.add(label, symbols)) misses.add(label, symbols);
      }
    };
    const name = Buffer.alloc(0);
    await answer(patterns.map((pattern) => ({ name, symbols: Buffer.from(pattern) })));
    await table.flush();
    if (files) {
      const batch = searcherOf(index).startBatch({ strand, degenerate });
      try {
        await files.read(async (records) => {
          for (const record of records) if (batch.add(record)) await answer(batch.take());
          await table.flush();
        }, index.info);
      } finally {
        // The patterns above a fault in their file are answered too.
        await answer(batch.take());
        await table.flush();
      }
    }
    for (const warning of [...misses.warnings(), ...hints.warnings()]) warn(warning);
    if (!files) return;
    const outcome = `${formatCount(foundCount)} of ${countOf(patternCount, 'pattern')} found`;
    const strands = hints.omitsStrand ? ' on one strand; --strand both searches both' : '';
    reporter?.say(`${outcome}${strands} (${formatDuration(process.uptime())})`);
  } finally {
    reporter?.clear();
    index.close();
  }
}
