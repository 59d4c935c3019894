import { Option, type Command } from 'commander';
import { EgsaError } from '../../../core/errors.js';
import { countOf } from '../../../core/figures.js';
import type { PairOptions } from '../../finders/repeats/repeats.js';
import { addFinderOptions, addListingOptions } from './options.js';
import type { FinderFlags, ListingFlags } from './options.js';
import { INDEX_ARGUMENT, examples, wholeNumber } from '../shared/options.js';

const KINDS = ['maximal', 'supermaximal', 'pairs'] as const;

type RepeatsFlags = FinderFlags & ListingFlags & PairOptions & { kind: (typeof KINDS)[number] };

export function addRepeats(program: Command): void {
  const command = program
    .command('repeats')
    .description('find maximal repeats, supermaximal repeats or maximal pairs')
    .argument(...INDEX_ARGUMENT)
    .requiredOption('-l, --min-length <n>', 'the least length', wholeNumber(1))
    .addOption(new Option('--kind <kind>', 'what to find').choices(KINDS).default('maximal'))
    .option('--min-count <n>', 'only strings that occur at least n times', wholeNumber(1))
    .option('--max-count <n>', 'only strings that occur at most n times', wholeNumber(2))
    .option(
      '--min-sequences <k>',
      'only strings that occur in at least k sequences',
      wholeNumber(1),
    )
    .option('--across-files', 'only pairs from two input files; for --kind pairs')
    .option('--top <n>', 'only the n longest, longest first', wholeNumber(1));
  addFinderOptions(addListingOptions(command))
    .addHelpText(
      'after',
      examples(
        'egsa repeats index -l 100 --top 10',
        'egsa repeats index -l 500 --kind supermaximal --bed -o repeats.bed',
        'egsa repeats index -l 200 --kind pairs --max-count 20',
        'egsa repeats index -l 20 --kind pairs --across-files',
      ),
    )
    .action((folder: string) => runRepeats(folder, command.optsWithGlobals<RepeatsFlags>()));
}

async function runRepeats(folder: string, { kind, ...flags }: RepeatsFlags): Promise<void> {
  if (kind === 'pairs' && flags.outputFormat === 'bed') {
    throw new EgsaError(
      'usage',
      '--bed lists the occurrences of repeats; --kind pairs has only a table',
    );
  }
  if (kind !== 'pairs' && flags.acrossFiles) {
    throw new EgsaError('usage', '--across-files chooses among pairs; add --kind pairs');
  }
  const { runFinderCommand } = await import('./run.js');
  const { listPairs, listRepeats } = await import('./repeat-listing.js');
  const { maximalPairs, maximalRepeats } = await import('../../finders/repeats/repeats.js');
  await runFinderCommand(folder, flags, function* (context, options) {
    if (kind === 'pairs') {
      return countOf(yield* listPairs(context, maximalPairs(context, options)), 'maximal pair');
    }
    const repeats = maximalRepeats(context, { ...options, kind });
    return countOf(yield* listRepeats(context, repeats, options), `${kind} repeat`);
  });
}
