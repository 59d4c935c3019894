/** Runs a finder as a command: with progress, warnings and a summary, and its chunks on standard output. */
import type { Paced } from '../../../core/paced.js';
import type { Control } from '../../../core/progress.js';
import { BedWriter } from '../../print/bed.js';
import { Table } from '../../print/table.js';
import { runFinder, type Context } from '../../scan/context.js';
import { describeDoubt, guessAlphabet } from '../../store/alphabet.js';
import type { Occurrence } from '../../store/sequences.js';
import { printChunks } from '../shared/output.js';
import { runReported } from '../shared/reporter.js';
import type { FinderFlags } from './options.js';

const ONE_STRAND =
  '; one strand was searched: to find reverse complements, build with --both-strands';

/** `print` yields the output, and returns the start of the closing line. `finish` follows it. */
export async function runFinderCommand<Flags extends FinderFlags>(
  folder: string,
  flags: Flags,
  print: (context: Context, options: Flags & Control) => Paced<Buffer, string>,
  finish?: (options: Flags & Control) => Promise<void>,
): Promise<void> {
  const { quiet, alphabet, matchWildcards, notesOneStrand } = flags;
  let summary = '';
  function* finder(context: Context, options: Flags & Control): Paced<Buffer> {
    const { kind, isDoubtful } = guessAlphabet(context.store.manifest);
    if (isDoubtful && !alphabet && !matchWildcards) context.warn(describeDoubt(kind));
    const found = yield* print(context, options);
    summary = `${found}, alphabet ${alphabet ?? kind}${matchWildcards ? ', wildcards matched' : ''}`;
    const isDnaStrand = (alphabet ?? kind) === 'dna' && context.sequences.strands === 1;
    if (notesOneStrand && isDnaStrand) summary += ONE_STRAND;
  }
  await runReported({
    quiet,
    run: async (control) => {
      const options = { ...flags, ...control };
      await printChunks(runFinder({ folder }, options, finder));
      await finish?.(options);
    },
    summarize: () => summary,
  });
}

/** A line of BED6 for each occurrence of each result, which is named by `noun` and its number. Returns how many results. */
export function listAsBed<Result extends { count: number }>(
  context: Context,
  results: Paced<Result>,
  noun: string,
  occurrenceOf: (result: Result, at: number) => Occurrence,
): Paced<Buffer, number> {
  const table = new Table([]);
  const onWarning = (message: string): void => context.warn(message);
  const bed = new BedWriter(context.sequences, table, {
    isTerminal: process.stdout.isTTY,
    onWarning,
  });
  return table.list(results, function* (result, number) {
    const label = Buffer.from(`${noun}${number}`);
    for (let at = 0; at < result.count; at++) if (bed.add(occurrenceOf(result, at), label)) yield;
  });
}
