import { Option, type Command } from 'commander';
import { countOf } from '../../../core/figures.js';
import { addFinderOptions, addFormatOptions } from './options.js';
import type { MumsFlags } from './mum-listing.js';
import { INDEX_ARGUMENT, SecondName, examples, wholeNumber } from '../shared/options.js';

export function addMums(program: Command): void {
  const format = new Option(
    '--output-format <name>',
    "a table, every occurrence, or another tool's format: mummer is for two genomes; or --format",
  )
    .choices(['tsv', 'bed', 'mummer', 'mumemto'])
    .default('tsv');
  const command = program
    .command('mums')
    .description('find the maximal unique matches of two or more genomes')
    .argument(...INDEX_ARGUMENT)
    .option('-l, --min-length <n>', 'the least length (default: 20)', wholeNumber(1))
    .option('--by-file', 'a genome is an input file (default: a sequence)')
    .option(
      '--min-sequences <k>',
      'in at least k genomes, and twice in none (default: all)',
      wholeNumber(2),
    );
  addFormatOptions(command, format)
    .addOption(new SecondName('--format <name>', format))
    .option('--names', "for mummer: always name the reference's sequence, as mummerplot needs")
    .option('--lengths <file>', "also write the genomes' lengths, which Mumemto's tools need")
    .option('--plot <file>', 'also draw them, as one HTML page: a dot plot, or synteny ribbons');
  addFinderOptions(command)
    .addHelpText(
      'after',
      examples(
        'egsa build genomes/ -o index --both-strands',
        'egsa mums index --by-file --plot synteny.html -o mums.tsv',
        'egsa mums index --by-file --min-sequences 3 -l 50 --bed',
        'egsa mums pair --by-file --output-format mummer --names -o pair.mums',
      ),
    )
    .action(async (folder: string) => {
      const flags = command.optsWithGlobals<MumsFlags>();
      const { runFinderCommand } = await import('./run.js');
      const { listMums, writeLengths } = await import('./mum-listing.js');
      await runFinderCommand(
        folder,
        flags,
        function* (context, options) {
          const count = yield* listMums(context, options);
          return `${countOf(count, 'MUM')}${flags.plot ? `, drawn in ${flags.plot}` : ''}`;
        },
        (options) => writeLengths(folder, options),
      );
    });
}
