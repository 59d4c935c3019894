/** Options that the finders share. */
import { Option, type Command } from 'commander';
import type { FinderOptions } from '../../scan/options.js';
import { MEMORY_OPTION, wholeNumber, type GlobalFlags } from '../shared/options.js';

export type FinderFlags = GlobalFlags &
  Pick<FinderOptions, 'memory' | 'tmpDir' | 'matchWildcards' | 'alphabet'>;

export interface ListingFlags {
  bed?: boolean;
  maxText: number;
  utf8?: boolean;
}

export function addListingOptions(command: Command): Command {
  return command
    .optionsGroup('Output:')
    .option('--bed', 'list every occurrence, as BED6')
    .option('--max-text <n>', 'cut the text column at n symbols', wholeNumber(0), 100)
    .option('--utf8', 'print valid UTF-8 in the text column as it is (default: as \\xNN)');
}

export function addFinderOptions(command: Command): Command {
  const alphabet = new Option(
    '--alphabet <name>',
    'the wildcards are all but ACGTU in dna, and X in protein (default: from the symbols)',
  );
  return command
    .optionsGroup('Wildcards:')
    .option(
      '--match-wildcards',
      'treat wildcards as ordinary symbols (default: they match nothing)',
    )
    .addOption(alphabet.choices(['dna', 'protein']))
    .optionsGroup('Resources:')
    .option(...MEMORY_OPTION)
    .option('--tmp-dir <dir>', "for what does not fit in memory (default: the system's)");
}
