import { Option, type Command } from 'commander';
import { INDEX_ARGUMENT, examples, repeatable, wholeNumber } from '../shared/options.js';
import type { SearchFlags } from '../search/search.js';

export function addCount(program: Command): void {
  const command = addSearch(program, 'count')
    .description('count the exact occurrences of patterns; prints TSV: pattern, count')
    .addHelpText('after', examples('egsa count index GATTACA', 'egsa count index -f kmers.txt'));
  command.action(async (folder: string, patterns: string[]) => {
    const { printCounts } = await import('../search/search.js');
    await printCounts(folder, patterns, command.optsWithGlobals<SearchFlags>());
  });
}

export function addLocate(program: Command): void {
  const command = addSearch(program, 'locate')
    .description('list the exact occurrences of patterns as BED6')
    .option('--max-hits <n>', 'list at most n occurrences of each (default: all)', wholeNumber(1))
    .addHelpText(
      'after',
      examples(
        'egsa locate index GATTACA',
        'egsa locate index -f primers.csv --degenerate --strand both',
        'egsa locate index -f primers.fasta | sort -k1,1 -k2,2n > primers.bed',
      ),
    );
  command.action(async (folder: string, patterns: string[]) => {
    const { printOccurrences } = await import('../search/search.js');
    await printOccurrences(folder, patterns, command.optsWithGlobals<SearchFlags>());
  });
}

function addSearch(program: Command, name: string): Command {
  return program
    .command(name)
    .argument(...INDEX_ARGUMENT)
    .argument('[pattern...]', 'upper-cased if the index was')
    .option(
      '-f, --file <file>',
      'patterns as lines, a sheet of names and patterns, FASTA or FASTQ, or - for standard input; can be repeated',
      repeatable,
    )
    .option('--format <name>', 'of those files: text, fasta or fastq (default: from the content)')
    .addOption(
      new Option(
        '--strand <which>',
        'both also finds the reverse complement (default: the strands of the index)',
      ).choices(['forward', 'both']),
    )
    .option('--degenerate', 'IUPAC codes stand for their bases, and T and U for each other')
    .option('-m, --memory <size>', 'cap on the peak memory of the whole process; least 128M');
}
