/** What `count` and `locate` print. */
import { existsSync } from 'node:fs';
import type { Size } from '../../../core/runtime/budget.js';
import { EgsaError } from '../../../core/errors.js';
import { countOf, formatCount, formatDuration } from '../../../core/figures.js';
import type { InputFormat, ParsedRecord } from '../../input/reading.js';
import { countInFiles } from '../../search/file-counts.js';
import type { Wanted } from '../../search/mismatch-batch.js';
import type { PatternFiles } from '../../search/pattern-file.js';
import { GesaIndex } from '../../search/open-index.js';
import type { BatchOptions } from '../../search/options.js';
import { storeOf } from '../../store/index-reader.js';
import { BedWriter } from '../../print/bed.js';
import { startAnswers, type Answers } from './answers.js';
import { Hints } from './hints.js';
import { Misses } from './misses.js';
import type { GlobalFlags } from '../shared/options.js';
import { Reporter } from '../shared/reporter.js';
import { TableWriter } from '../shared/output.js';

export interface SearchFlags extends GlobalFlags, BatchOptions {
  file?: string[];
  format?: InputFormat;
  memory?: Size;
  byFile?: boolean;
}

/** Prints the answer for a pattern. Yields when the table is due a flush; returns whether it occurs. */
type Printer = (label: Buffer, record: ParsedRecord, answers: Answers) => Generator<void, boolean>;

type Warn = (message: string) => void;

/** What a command prints. */
interface Listing {
  columns: string[];
  wanted(index: GesaIndex): Wanted;
  printerFor(index: GesaIndex, table: TableWriter, warn: Warn): Printer;
}

const COUNTS: Listing = {
  columns: ['pattern', 'count'],
  wanted: () => 'counts',
  printerFor: (_, table) =>
    function* (label, record, answers) {
      const count = answers.count(record);
      if (table.text(label).integer(count).endRow()) yield;
      return count > 0;
    },
};

/** With one input file, no place needs to be read. */
const COUNTS_BY_FILE: Listing = {
  columns: ['pattern', 'file', 'count'],
  wanted: ({ info }) => (info.sources.length === 1 ? 'counts' : 'places'),
  printerFor: (index, table) =>
    function* (label, record, answers) {
      const { sources } = index.info;
      const counts =
        sources.length === 1
          ? [[0, answers.count(record)]].filter(([, count]) => count > 0)
          : countInFiles(storeOf(index).sequences, answers.locate(record));
      for (const [file, count] of counts) {
        if (table.text(label).text(sources[file].name).integer(count).endRow()) yield;
      }
      if (counts.length === 0 && table.text(label).text('*').integer(0).endRow()) yield;
      return counts.length > 0;
    },
};

export function printCounts(folder: string, patterns: string[], flags: SearchFlags): Promise<void> {
  return search(folder, patterns, flags, flags.byFile ? COUNTS_BY_FILE : COUNTS);
}

export function printOccurrences(
  folder: string,
  patterns: string[],
  flags: SearchFlags,
): Promise<void> {
  const printerFor: Listing['printerFor'] = (index, table, warn) => {
    const bed = new BedWriter(storeOf(index).sequences, table, {
      isTerminal: process.stdout.isTTY,
      onWarning: warn,
    });
    return function* (label, record, answers) {
      let hitCount = 0;
      for (const hit of answers.locate(record)) {
        if (bed.add(hit, label, hit.mismatches)) yield;
        if (++hitCount === flags.maxHits) break;
      }
      return hitCount > 0;
    };
  };
  return search(folder, patterns, flags, { columns: [], wanted: () => 'hits', printerFor });
}

/** No file needs cleaning up, so signals are left to end the process, even on a full pipe. */
async function search(
  folder: string,
  patterns: string[],
  flags: SearchFlags,
  { columns, wanted, printerFor }: Listing,
): Promise<void> {
  const { file: paths, format, memory, quiet, mismatches } = flags;
  if (patterns.length === 0 && !paths) {
    throw new EgsaError('usage', 'no patterns: give them as arguments, or in a file with -f');
  }
  if (patterns.includes('')) throw new EgsaError('usage', 'a pattern cannot be empty');
  const reporter = quiet ? undefined : new Reporter(process.stderr);
  const warn = (message: string): void => reporter?.say(`egsa: warning: ${message}`);
  // A bar would be drawn through the results.
  const onProgress = process.stdout.isTTY ? undefined : reporter?.show.bind(reporter);
  const reader = paths && (await import('../../search/pattern-file.js'));
  let files: PatternFiles | undefined;
  // A search reads rows only here and there, so the store needs no threads.
  const index = new GesaIndex(folder, { memory, threads: 1 }, (memoryBytes) => {
    files =
      reader &&
      new reader.PatternFiles(paths, {
        format,
        memoryBytes,
        onWarning: warn,
        // With mismatches, a file is read long before its patterns are answered.
        onProgress: mismatches === undefined ? onProgress : undefined,
      });
    return files?.searchBytes ?? memoryBytes;
  });
  let started: Answers | undefined;
  try {
    const fileName = patterns.find(
      (pattern) => /\w\.\w|\w\/\w/.test(pattern) && existsSync(pattern),
    );
    if (fileName) warn(`${fileName} is taken as a pattern; to read that file, use -f`);

    const answers = (started = await startAnswers(index, { ...flags, onProgress }, wanted(index)));
    const table = new TableWriter(columns);
    const print = printerFor(index, table, warn);
    const misses = new Misses(index.info, flags);
    const hints = new Hints(answers.searcher, index.info, flags);
    let [patternCount, foundCount] = [0, 0];
    const answer = async (records: Iterable<ParsedRecord>): Promise<void> => {
      for (const record of records) {
        const { name, symbols } = record;
        const label = name.length > 0 ? name : symbols;
        if (label.length === 0) continue;
        const printing = print(label, record, answers);
        let step;
        while (!(step = printing.next()).done) await table.flush();
        patternCount++;
        if (step.value) foundCount++;
        // With mismatches, a pattern may be found although its odd symbols match nothing.
        const isSuspect = step.value ? mismatches !== undefined : !hints.add(label, symbols);
        if (isSuspect) misses.add(label, symbols);
      }
    };
    const addAll = async (records: Iterable<ParsedRecord>): Promise<void> => {
      for (const record of records) if (answers.add(record)) await answer(await answers.take());
      await table.flush();
    };
    const name = Buffer.alloc(0);
    const given = patterns.map((pattern) => ({ name, symbols: Buffer.from(pattern) }));
    // Exact patterns on the command line are too few for a batch.
    if (mismatches === undefined) await answer(given);
    try {
      await addAll(mismatches === undefined ? [] : given);
      await files?.read(addAll, index.info);
    } finally {
      // The patterns above a fault in their file are answered too.
      await answer(await answers.take());
      await table.flush();
    }
    for (const warning of [...misses.warnings(), ...hints.warnings()]) warn(warning);
    if (!files && mismatches === undefined) return;
    const outcome = `${formatCount(foundCount)} of ${countOf(patternCount, 'pattern')} found`;
    const strands = hints.omitsStrand ? ' on one strand; --strand both searches both' : '';
    reporter?.say(`${outcome}${strands} (${formatDuration(process.uptime())})`);
  } finally {
    reporter?.clear();
    await started?.close();
    index.close();
  }
}
