import { Option, type Command } from 'commander';
import { countOf, formatCount } from '../../../core/figures.js';
import type { MaskOutputOptions } from '../../finders/kmers/mask.js';
import { addFinderOptions, type FinderFlags } from './options.js';
import {
  INDEX_ARGUMENT,
  LINE_WIDTH_OPTION,
  examples,
  repeatable,
  wholeNumber,
} from '../shared/options.js';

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
    .option('--across-files', 'a string covers only if it also occurs in another input file')
    .optionsGroup('Output:')
    .option(
      '--only <glob>',
      "only these input files' regions or sequences; can be repeated",
      repeatable,
    )
    .addOption(format.choices(['bed', 'soft', 'hard', 'drop']).default('bed'))
    .option('--as-input', "keep each header's description, and the input's own lower case")
    .option(...LINE_WIDTH_OPTION);
  addFinderOptions(command)
    .addHelpText(
      'after',
      examples(
        'egsa mask index -l 50 > repeats.bed',
        'egsa mask index -l 24 --min-count 10 --output-format soft > masked.fasta',
        'egsa mask corpus -l 100 --keep-first --output-format drop > deduplicated.txt',
        "egsa mask both -l 50 --across-files --only 'train*' --output-format drop > clean.jsonl",
      ),
    )
    .action(async (folder: string) => {
      const flags = command.optsWithGlobals<FinderFlags & MaskOutputOptions>();
      const { runFinderCommand } = await import('./run.js');
      const { chosenFiles, maskText } = await import('../../finders/kmers/mask.js');
      const { describeLoss } = await import('../../print/sequence-writer.js');
      const { Genomes } = await import('../../scan/genomes.js');
      await runFinderCommand(folder, flags, function* (context, options) {
        const { runCount, positionCount } = yield* maskText(context, options);
        const { manifest } = context.store;
        const [files, isChosen] = [new Genomes(context.store, true), chosenFiles(context, options)];
        const symbols = manifest.sources.reduce(
          (sum, _, file) => (isChosen?.[file] === false ? sum : sum + files.length(file)),
          0,
        );
        const loss = options.outputFormat === 'bed' ? '' : describeLoss(manifest, options);
        const percent = ((100 * positionCount) / (symbols || 1)).toFixed(1);
        const covered = `${formatCount(positionCount)} of ${countOf(symbols, 'symbol')}`;
        return `${countOf(runCount, 'region')} with ${covered} (${percent}%)${loss}`;
      });
    });
}
