import { Option, type Command } from 'commander';
import { countOf, formatCount } from '../../../core/figures.js';
import type { MaskOutputOptions } from '../../finders/kmers/mask.js';
import { addFinderOptions, type FinderFlags } from './options.js';
import { INDEX_ARGUMENT, LINE_WIDTH_OPTION, examples, wholeNumber } from '../shared/options.js';

export function addMask(program: Command): void {
  const format = new Option(
    '--output-format <name>',
    'the regions as BED3; or the sequences, with the regions in lower case, as N (X in protein), or left out',
  );
  const command = program
    .command('mask')
    .description('find the regions that repeats cover, and mark them or leave them out')
    .argument(...INDEX_ARGUMENT)
    .requiredOption('-l, --min-length <n>', 'the length of the strings that cover', wholeNumber(1))
    .option('--min-count <n>', 'how often such a string must occur', wholeNumber(1), 2)
    .option('--keep-first', "a string's first occurrence does not cover")
    .optionsGroup('Output:')
    .addOption(format.choices(['bed', 'soft', 'hard', 'drop']).default('bed'))
    .option(...LINE_WIDTH_OPTION);
  addFinderOptions(command)
    .addHelpText(
      'after',
      examples(
        'egsa mask index -l 50 > repeats.bed',
        'egsa mask index -l 24 --min-count 10 --output-format soft > masked.fasta',
        'egsa mask corpus -l 100 --keep-first --output-format drop > deduplicated.txt',
      ),
    )
    .action(async (folder: string) => {
      const flags = command.optsWithGlobals<FinderFlags & MaskOutputOptions>();
      const { runFinder } = await import('./listing.js');
      const { printChunks } = await import('../shared/output.js');
      const { maskChunks } = await import('../../finders/kmers/mask.js');
      await runFinder(folder, flags, async (index, control) => {
        const counts = { runs: 0, positions: 0 };
        await printChunks(maskChunks(index, { ...flags, ...control }, counts));
        const { rows, sequences, bothStrands } = index.info;
        const symbols = (rows - sequences) / (bothStrands ? 2 : 1);
        const percent = ((100 * counts.positions) / (symbols || 1)).toFixed(1);
        const covered = `${formatCount(counts.positions)} of ${countOf(symbols, 'symbol')}`;
        return `${countOf(counts.runs, 'region')} with ${covered} (${percent}%)`;
      });
    });
}
