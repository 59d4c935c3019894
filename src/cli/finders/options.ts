/** Options that the finders share. */
import { Option, type Command } from 'commander';
import type { FinderOptions } from '../../scan/options.js';
import {
  MEMORY_OPTION,
  scanThreadsOption,
  wholeNumber,
  type GlobalFlags,
} from '../shared/options.js';

export type FinderFlags = GlobalFlags &
  Pick<FinderOptions, 'memory' | 'threads' | 'tmpDir' | 'matchWildcards' | 'alphabet'> & {
    /** Whether its summary says that an index has only one strand. It is no option. */
    notesOneStrand?: boolean;
  };

/** The commands that miss reverse complements unless the index has them, and have no warning of their own. */
const NOTE_ONE_STRAND = ['repeats', 'common', 'mums', 'overlaps', 'mask'];

export interface ListingFlags {
  outputFormat?: 'tsv' | 'bed';
  maxText: number;
  utf8?: boolean;
}

/** Adds `format` and its short form `--bed`, in a group that stays open. */
export function addFormatOptions(command: Command, format: Option): Command {
  const bed = new Option('--bed', 'list every occurrence, as BED6: short for --output-format bed');
  return command
    .optionsGroup('Output:')
    .addOption(format)
    .addOption(bed.conflicts('outputFormat'))
    .hook('preAction', () => {
      if (command.opts().bed) command.setOptionValue('outputFormat', 'bed');
    });
}

export function addListingOptions(command: Command): Command {
  const format = new Option('--output-format <name>', 'a table, or every occurrence');
  return addFormatOptions(command, format.choices(['tsv', 'bed']).default('tsv'))
    .option('--max-text <n>', 'cut the text column at n symbols', wholeNumber(0), 100)
    .option('--utf8', 'print valid UTF-8 in the text column as it is (default: as \\xNN)');
}

/** `threadUse` says what threads are for. */
export function addFinderOptions(command: Command, threadUse?: string): Command {
  const alphabet = new Option(
    '--alphabet <name>',
    'the wildcards are all but ACGTU in dna, and X in protein (default: from the symbols)',
  );
  return command
    .setOptionValue('notesOneStrand', NOTE_ONE_STRAND.includes(command.name()))
    .optionsGroup('Wildcards:')
    .option(
      '--match-wildcards',
      'treat wildcards as ordinary symbols (default: they match nothing)',
    )
    .addOption(alphabet.choices(['dna', 'protein']))
    .optionsGroup('Resources:')
    .option(...MEMORY_OPTION)
    .addOption(scanThreadsOption(threadUse))
    .option('--tmp-dir <dir>', "for what does not fit in memory (default: the system's)");
}
