/** Runs a finder on an index, and prints its repeats or pairs. Each printer returns their number. */
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Control } from '../../../core/progress.js';
import { runFinder as drive, type Context, type Steps } from '../../finders/intervals/driver.js';
import type { FinderOptions } from '../../finders/intervals/options.js';
import type { Pair } from '../../finders/repeats/pairs.js';
import { occurrencesOf, type Repeat } from '../../finders/repeats/repeat.js';
import { openIndex, type GesaIndex } from '../../search/open-index.js';
import { describeDoubt } from '../../store/alphabet.js';
import { BedWriter, STRANDS } from '../../print/bed.js';
import type { FinderFlags, ListingFlags } from './options.js';
import { storeOf } from '../../store/index-reader.js';
import { RepeatTable } from './repeat-table.js';
import { runReported } from '../shared/reporter.js';
import { TableWriter } from '../shared/output.js';

/** `run` prints the results, and returns the closing line. */
export async function runFinder(
  folder: string,
  { quiet, alphabet, matchWildcards }: FinderFlags,
  run: (index: GesaIndex, control: Control) => Promise<string>,
): Promise<void> {
  const index = await openIndex(folder);
  const { alphabetKind, alphabetDoubtful } = index.info;
  const wildcards = matchWildcards ? ', wildcards matched' : '';
  await runReported({
    quiet,
    run: (control) => {
      if (alphabetDoubtful && !alphabet && !matchWildcards) {
        control.onWarning(describeDoubt(alphabetKind));
      }
      return run(index, control);
    },
    summarize: (line) => `${line}, alphabet ${alphabet ?? alphabetKind}${wildcards}`,
  }).finally(() => index.close());
}

export async function printRepeats<Options extends FinderOptions & ListingFlags>(
  index: GesaIndex,
  find: (context: Context, options: Options) => Steps<Repeat>,
  options: Options,
): Promise<number> {
  if (options.bed) {
    const repeats = drive(index, options, {}, (context) => find(context, options));
    return printOccurrences(index, repeats, options);
  }
  const table = new RepeatTable(index, options);
  const fills = drive(index, options, {}, (context) => table.fill(find(context, options), context));
  for await (const writer of fills) await writer.flush();
  await table.writer.flush();
  return table.rowCount;
}

async function printOccurrences(
  index: GesaIndex,
  repeats: AsyncIterable<Repeat>,
  { signal, onWarning }: Control,
): Promise<number> {
  const table = new TableWriter([]);
  const bed = new BedWriter(storeOf(index).sequences, table, {
    isTerminal: process.stdout.isTTY,
    onWarning: onWarning,
  });
  let printed = 0;
  for await (const repeat of repeats) {
    const label = Buffer.from(`repeat${++printed}`);
    for (const occurrence of occurrencesOf(index, repeat)) {
      if (!bed.add(occurrence, label)) continue;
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
  const names = storeOf(index).sequences;
  let printed = 0;
  for await (const { length, sequence1, start1, sequence2, start2, strand } of pairs) {
    table.integer(length).text(names.name(sequence1)).integer(start1);
    table.text(names.name(sequence2)).integer(start2).symbol(STRANDS[strand]);
    if (table.endRow()) await table.flush();
    printed++;
  }
  await table.flush();
  return printed;
}
