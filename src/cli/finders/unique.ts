import type { Command } from 'commander';
import { countOf } from '../../../core/figures.js';
import type { UniqueOptions } from '../../finders/kmers/unique.js';
import { addFinderOptions, type FinderFlags } from './options.js';
import { INDEX_ARGUMENT, examples, repeatable, wholeNumber } from '../shared/options.js';

export function addUnique(program: Command): void {
  const command = program
    .command('unique')
    .description('find the regions whose k-mers are in all of some input files, and in no other')
    .argument(...INDEX_ARGUMENT)
    .requiredOption('-k <n>', 'the length of the k-mers', wholeNumber(1))
    .requiredOption(
      '--in <glob>',
      'the files that must all have a k-mer; can be repeated',
      repeatable,
    )
    .option(
      '--not-in <glob>',
      'the files that must not have it; can be repeated (default: all the others)',
      repeatable,
    );
  addFinderOptions(command)
    .addHelpText(
      'after',
      examples(
        'egsa build genomes/ --both-strands -o index',
        "egsa unique index -k 31 --in 'outbreak-*' > markers.bed",
        "egsa unique index -k 31 --in a.fasta --in b.fasta --not-in 'harmless-*'",
      ),
    )
    .action(async (folder: string) => {
      const flags = command.optsWithGlobals<FinderFlags & UniqueOptions>();
      const { runFinderCommand } = await import('./run.js');
      const { uniqueText } = await import('../../finders/kmers/unique.js');
      await runFinderCommand(folder, flags, function* (context, options) {
        const { regions, isWanted, isBarred } = yield* uniqueText(context, options);
        const files = (roles: boolean[]): string => countOf(roles.filter(Boolean).length, 'file');
        const found = `${countOf(regions.runCount, 'region')} with ${countOf(regions.positionCount, 'symbol')}`;
        return `${found}, in ${files(isWanted)} and not in ${files(isBarred)}`;
      });
    });
}
