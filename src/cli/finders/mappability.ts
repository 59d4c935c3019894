import type { Command } from 'commander';
import { countOf } from '../../../core/figures.js';
import type { BedGraphOptions } from '../../finders/kmers/mappability.js';
import { addFinderOptions, type FinderFlags } from './options.js';
import { INDEX_ARGUMENT, examples, wholeNumber } from '../shared/options.js';

export function addMappability(program: Command): void {
  const command = program
    .command('mappability')
    .description("write 1 over the occurrences of each position's k-mer, as bedGraph")
    .argument(...INDEX_ARGUMENT)
    .requiredOption('-k <n>', 'the length of the k-mers', wholeNumber(1))
    .option(
      '--mismatches <e>',
      'also count k-mers with up to e substitutions, 0 to 2',
      wholeNumber(0),
      0,
    )
    .option('--counts', 'give the occurrences, instead of 1 over them');
  addFinderOptions(command, 'with --mismatches, or on a compact index')
    .addHelpText(
      'after',
      examples(
        'egsa build genome.fasta --both-strands -o index',
        'egsa mappability index -k 36 > k36.bedgraph',
        'egsa mappability index -k 24 --counts',
        'egsa mappability index -k 50 --mismatches 2',
      ),
    )
    .action(async (folder: string) => {
      const flags = command.optsWithGlobals<FinderFlags & BedGraphOptions>();
      const { runFinderCommand } = await import('./run.js');
      const { bedGraphText } = await import('../../finders/kmers/mappability.js');
      await runFinderCommand(folder, flags, function* (context, options) {
        const { runCount, positionCount } = yield* bedGraphText(context, options);
        return `${countOf(runCount, 'line')} for ${countOf(positionCount, 'position')}`;
      });
    });
}
