import type { Command } from 'commander';
import { countOf } from '../../../core/figures.js';
import type { CommonOptions } from '../../finders/common.js';
import { addFinderOptions, addListingOptions } from './options.js';
import type { FinderFlags, ListingFlags } from './options.js';
import { INDEX_ARGUMENT, examples, wholeNumber } from '../shared/options.js';

export function addCommon(program: Command): void {
  const command = program
    .command('common')
    .description('find the longest substrings that sequences or files share')
    .argument(...INDEX_ARGUMENT)
    .option('--min-sequences <k>', 'shared by at least k of them (default: all)', wholeNumber(1))
    .option('--by-file', 'count input files instead of sequences');
  addFinderOptions(addListingOptions(command))
    .addHelpText(
      'after',
      examples(
        'egsa common index',
        'egsa common index --min-sequences 2 --max-text 1000',
        'egsa common index --by-file --bed',
      ),
    )
    .action(async (folder: string) => {
      const flags = command.optsWithGlobals<FinderFlags & ListingFlags & CommonOptions>();
      const { runFinderCommand } = await import('./run.js');
      const { listRepeats } = await import('./repeat-listing.js');
      const { commonSubstrings } = await import('../../finders/common.js');
      await runFinderCommand(folder, flags, function* (context, options) {
        const count = yield* listRepeats(context, commonSubstrings(context, options), options);
        return countOf(count, 'longest common substring');
      });
    });
}
