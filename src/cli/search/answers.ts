/** One face for the two kinds of batch: exact, and with mismatches. */
import type { ParsedRecord } from '../../input/reading.js';
import type { Batch, FoundRows } from '../../search/batch.js';
import type { Wanted } from '../../search/mismatch-batch.js';
import { searcherOf, startMismatchBatch, type GesaIndex } from '../../search/open-index.js';
import type { BatchOptions, Hit } from '../../search/options.js';
import type { Searcher } from '../../search/searcher.js';

/** `count` and `locate` take the records that `take` gave. One without symbols occurs nowhere. */
export interface Answers {
  searcher: Searcher;
  /** Returns whether the batch is full, and must be taken. */
  add(record: ParsedRecord): boolean;
  take(): Promise<Iterable<ParsedRecord>>;
  count(record: ParsedRecord): number;
  locate(record: ParsedRecord): Iterable<Hit>;
  close(): Promise<void>;
}

export async function startAnswers(
  index: GesaIndex,
  options: BatchOptions,
  wanted: Wanted,
): Promise<Answers> {
  const { strand, degenerate, mismatches } = options;
  if (mismatches !== undefined)
    return startMismatchBatch(index, { ...options, mismatches }, wanted);
  const searcher = searcherOf(index);
  searcher.speller.check(options);
  const rules = { strand, degenerate };
  let batch: Batch | undefined;
  return {
    searcher,
    add: (record) => (batch ??= searcher.startBatch(rules)).add(record),
    take: async () => batch?.take() ?? [],
    count: (record: ParsedRecord & FoundRows) =>
      record.symbols.length > 0 ? searcher.count(record.symbols, rules, record) : 0,
    locate: (record: ParsedRecord & FoundRows) =>
      record.symbols.length > 0 ? searcher.locate(record.symbols, rules, record) : [],
    close: async () => {},
  };
}
