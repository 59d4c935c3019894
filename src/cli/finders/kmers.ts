import { Option, type Command } from 'commander';
import { countOf } from '../../../core/figures.js';
import type { KmerTableOptions } from '../../finders/kmers/kmers.js';
import { addFinderOptions, type FinderFlags } from './options.js';
import { INDEX_ARGUMENT, examples, wholeNumber } from '../shared/options.js';

export function addKmers(program: Command): void {
  const format = new Option(
    '--output-format <name>',
    'jellyfish has a blank between the columns and no header, as GenomeScope reads a histogram',
  );
  const command = program
    .command('kmers')
    .description('list the k-mers with their counts, or how many have each count')
    .argument(...INDEX_ARGUMENT)
    .requiredOption('-k <n>', 'the length of the k-mers', wholeNumber(1))
    .option('--min-count <n>', 'only those that occur at least n times', wholeNumber(1), 1)
    .option('--max-count <n>', 'only those that occur at most n times', wholeNumber(1))
    .optionsGroup('Output:')
    .option('--histogram', 'print each count, and how many k-mers have it')
    .addOption(format.choices(['tsv', 'jellyfish']).default('tsv'));
  addFinderOptions(command)
    .addHelpText(
      'after',
      examples(
        'egsa build reads.fastq.gz --both-strands -o index',
        'egsa kmers index -k 31 --min-count 2 > counts.tsv',
        'egsa kmers index -k 21 --histogram --output-format jellyfish > reads.histo',
      ),
    )
    .action(async (folder: string) => {
      const flags = command.optsWithGlobals<FinderFlags & KmerTableOptions>();
      const { runFinderCommand } = await import('./run.js');
      const { kmerText } = await import('../../finders/kmers/kmers.js');
      await runFinderCommand(folder, flags, function* (context, options) {
        return countOf(yield* kmerText(context, options), `distinct ${options.k}-mer`);
      });
    });
}
