import type { Command } from 'commander';
import { countOf } from '../../../core/figures.js';
import type { ExtractOptions } from '../../extract/extract.js';
import { INDEX_ARGUMENT, LINE_WIDTH_OPTION, MEMORY_OPTION, examples } from '../shared/options.js';
import type { GlobalFlags } from '../shared/options.js';

export function addExtract(program: Command): void {
  const command = program
    .command('extract')
    .description('print the stored sequences, or regions of them, as FASTA or lines of text')
    .argument(...INDEX_ARGUMENT)
    .argument('[name...]', 'only these sequences, in this order')
    .option(
      '--bed <file>',
      "only this file's regions, as bedtools getfasta -s; - is standard input",
    )
    .option(...LINE_WIDTH_OPTION)
    .option(...MEMORY_OPTION)
    .addHelpText(
      'after',
      examples(
        'egsa extract index --line-width 60 > all.fasta',
        'egsa extract index chr1 chr2',
        'egsa locate index GATTACA | egsa extract index --bed -',
      ),
    )
    .action(async (folder: string, given: string[]) => {
      const flags = command.optsWithGlobals<GlobalFlags & ExtractOptions>();
      const { IndexReader } = await import('../../store/index-reader.js');
      const { runReported } = await import('../shared/reporter.js');
      const { printChunks } = await import('../shared/output.js');
      const { extractChunks } = await import('../../extract/extract.js');
      const index = new IndexReader(folder);
      const names = given.length > 0 ? given : undefined;
      const counts = { records: 0, symbols: 0 };
      const noun = flags.bed === undefined ? 'sequence' : 'region';
      await runReported({
        quiet: flags.quiet,
        run: (control) =>
          printChunks(extractChunks(index, { ...flags, ...control, names }, counts)),
        summarize: () => `${countOf(counts.records, noun)}, ${countOf(counts.symbols, 'symbol')}`,
      }).finally(() => index.close());
    });
}
