import type { Command } from 'commander';
import { countOf } from '../../../core/figures.js';
import type { OverlapOptions } from '../../finders/overlaps/overlaps.js';
import { addFinderOptions, type FinderFlags } from './options.js';
import { INDEX_ARGUMENT, examples, wholeNumber } from '../shared/options.js';

export function addOverlaps(program: Command): void {
  const command = program
    .command('overlaps')
    .description('write the string graph of exact suffix-prefix overlaps, as GFA 1')
    .argument(...INDEX_ARGUMENT)
    .requiredOption('-l, --min-length <n>', 'the least length of an overlap', wholeNumber(1))
    .option('--all', 'keep contained reads and transitive overlaps');
  addFinderOptions(command)
    .addHelpText(
      'after',
      examples(
        'egsa build reads.fastq --both-strands -o index',
        'egsa overlaps index -l 45 -o graph.gfa',
      ),
    )
    .action(async (folder: string) => {
      const flags = command.optsWithGlobals<FinderFlags & OverlapOptions>();
      const { runFinderCommand } = await import('./run.js');
      const { gfaText } = await import('../../finders/overlaps/gfa.js');
      const { asBytes } = await import('../../print/chunks.js');
      await runFinderCommand(folder, flags, function* (context, options) {
        const counts = { segments: 0, links: 0 };
        yield* asBytes(gfaText(context, options, counts));
        return `${countOf(counts.segments, 'segment')} and ${countOf(counts.links, 'link')}`;
      });
    });
}
