import type { Command } from 'commander';
import { countOf } from '../../../core/figures.js';
import type { ExtractOptions } from '../../extract/extract.js';
import { INDEX_ARGUMENT, LINE_WIDTH_OPTION, MEMORY_OPTION, examples } from '../shared/options.js';
import type { GlobalFlags } from '../shared/options.js';

export function addExtract(program: Command): void {
  const command = program
    .command('extract')
    .description('print the stored sequences, or regions of them, as FASTA, text or JSONL')
    .argument(...INDEX_ARGUMENT)
    .argument(
      '[name...]',
      'only these sequences, in this order; NAME:FROM-TO is a range, from 1 and with both ends',
    )
    .option(
      '--bed <file>',
      "only this file's regions, as bedtools getfasta -s; - is standard input",
    )
    .option('--split', 'join the blocks of BED12, and leave out what lies between them')
    .option('--as-input', "keep each header's description, and the input's own lower case")
    .option('--sizes', "print each sequence's name and length, for bedtools and bigWig")
    .option(...LINE_WIDTH_OPTION)
    .option(...MEMORY_OPTION)
    .addHelpText(
      'after',
      examples(
        'egsa extract index --as-input --line-width 60 > all.fasta',
        'egsa extract index chr1 chr2:1001-2000',
        'egsa locate index GATTACA | egsa extract index --bed -',
      ),
    )
    .action(async (folder: string, given: string[]) => {
      const flags = command.optsWithGlobals<GlobalFlags & ExtractOptions>();
      const { IndexReader, storeOf } = await import('../../store/index-reader.js');
      const { runReported } = await import('../shared/reporter.js');
      const { printChunks } = await import('../shared/output.js');
      const { extractChunks } = await import('../../extract/extract.js');
      const { describeLoss } = await import('../../print/sequence-writer.js');
      const index = new IndexReader(folder);
      const names = given.length > 0 ? given : undefined;
      const counts = { records: 0, symbols: 0 };
      const noun = flags.bed === undefined ? 'sequence' : 'region';
      const loss = flags.sizes ? '' : describeLoss(storeOf(index).manifest, flags);
      await runReported({
        quiet: flags.quiet,
        run: (control) =>
          printChunks(extractChunks(index, { ...flags, ...control, names }, counts)),
        summarize: () =>
          `${countOf(counts.records, noun)}, ${countOf(counts.symbols, 'symbol')}${loss}`,
      }).finally(() => index.close());
    });
}
