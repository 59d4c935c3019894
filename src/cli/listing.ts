/** Runs a finder on an index, and prints its repeats or pairs. Each printer returns their number. */
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Control } from '../../core/progress.js';
import type { Pair } from '../finders/repeats/pairs.js';
import { occurrencesOf, type Repeat } from '../finders/repeats/repeat.js';
import { openIndex, type GesaIndex } from '../search/open-index.js';
import type { ListingFlags } from './finders.js';
import type { GlobalFlags } from './options.js';
import { runReported } from './reporter.js';
import { TableWriter } from './table.js';

const TEXT_PIECE_SYMBOLS = 1 << 16;
const NAME_SLOTS = 1 << 14;
const MAX_KEPT_NAME_BYTES = 64;
const STRANDS = { '+': 0x2b, '-': 0x2d };

/** `run` prints the results, and returns the closing line. */
export async function runFinder(
  folder: string,
  { quiet }: GlobalFlags,
  run: (index: GesaIndex, control: Control) => Promise<string>,
): Promise<void> {
  const index = await openIndex(folder);
  await runReported({
    quiet,
    run: (control) => run(index, control),
    summarize: (line) => line,
  }).finally(() => index.close());
}

/** Names, of which the latest short ones are kept in one buffer. */
function nameReader(index: GesaIndex): (sequence: number) => Buffer {
  const owners = new Float64Array(NAME_SLOTS).fill(-1);
  const lengths = new Uint8Array(NAME_SLOTS);
  const kept = Buffer.alloc(NAME_SLOTS * MAX_KEPT_NAME_BYTES);
  return (sequence) => {
    const slot = sequence % NAME_SLOTS;
    const start = slot * MAX_KEPT_NAME_BYTES;
    if (owners[slot] === sequence) return kept.subarray(start, start + lengths[slot]);
    const name = index.nameBytes(sequence);
    if (name.length <= MAX_KEPT_NAME_BYTES) {
      owners[slot] = sequence;
      lengths[slot] = name.copy(kept, start);
    }
    return name;
  };
}

export async function printRepeats(
  index: GesaIndex,
  repeats: AsyncIterable<Repeat>,
  { bed, maxText, signal }: ListingFlags & Control,
): Promise<number> {
  if (bed) return printOccurrences(index, repeats, signal);
  const table = new TableWriter(['length', 'count', 'sequences', 'name', 'start', 'text']);
  const nameOf = nameReader(index);
  let printed = 0;
  for await (const { length, count, sequences, sequence, start } of repeats) {
    table.integer(length).integer(count).integer(sequences).text(nameOf(sequence)).integer(start);
    const end = start + Math.min(length, maxText);
    let from = start;
    for (; end - from > TEXT_PIECE_SYMBOLS; from += TEXT_PIECE_SYMBOLS) {
      table.symbols(index.text(sequence, from, from + TEXT_PIECE_SYMBOLS)).continueField();
      await table.flush();
    }
    if (table.symbols(index.text(sequence, from, end)).endRow()) await table.flush();
    printed++;
  }
  await table.flush();
  return printed;
}

async function printOccurrences(
  index: GesaIndex,
  repeats: AsyncIterable<Repeat>,
  signal?: AbortSignal,
): Promise<number> {
  const table = new TableWriter([]);
  const nameOf = nameReader(index);
  let printed = 0;
  for await (const repeat of repeats) {
    const label = Buffer.from(`repeat${++printed}`);
    for (const { sequence, start, end, strand } of occurrencesOf(index, repeat)) {
      table.text(nameOf(sequence)).integer(start);
      table.integer(end).text(label);
      if (!table.integer(0).symbol(STRANDS[strand]).endRow()) continue;
      await table.flush();
      await nextTurn();
      signal?.throwIfAborted();
    }
  }
  await table.flush();
  return printed;
}

export async function printPairs(index: GesaIndex, pairs: AsyncIterable<Pair>): Promise<number> {
  const table = new TableWriter(['length', 'name1', 'start1', 'name2', 'start2', 'strand']);
  const nameOf = nameReader(index);
  let printed = 0;
  for await (const { length, sequence1, start1, sequence2, start2, strand } of pairs) {
    table.integer(length).text(nameOf(sequence1)).integer(start1);
    table.text(nameOf(sequence2)).integer(start2).symbol(STRANDS[strand]);
    if (table.endRow()) await table.flush();
    printed++;
  }
  await table.flush();
  return printed;
}
