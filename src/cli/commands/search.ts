import { Option, type Command } from 'commander';
import { INDEX_ARGUMENT, examples, repeatable, wholeNumber } from '../shared/options.js';
import type { SearchFlags } from '../search/search.js';

export function addCount(program: Command): void {
  const command = addSearch(program, 'count')
    .description('count the occurrences of patterns; prints TSV: pattern, count')
    .option('--by-file', 'a line for each input file that has it: pattern, file, count')
    .addHelpText(
      'after',
      examples(
        'egsa count index GATTACA',
        'egsa count index -f kmers.txt',
        'egsa count index -f primers.csv --strand both --mismatches 2 --exact-end 5 --by-file',
      ),
    );
  command.action(async (folder: string, patterns: string[]) => {
    const { printCounts } = await import('../search/search.js');
    await printCounts(folder, patterns, command.optsWithGlobals<SearchFlags>());
  });
}

export function addLocate(program: Command): void {
  const command = addSearch(program, 'locate')
    .description('list the occurrences of patterns as BED6; the score is their mismatches')
    .option(
      '--max-hits <n>',
      'list at most n occurrences of each, those with the fewest mismatches (default: all)',
      wholeNumber(1),
    )
    .addHelpText(
      'after',
      examples(
        'egsa locate index GATTACA',
        'egsa locate index -f primers.csv --degenerate --strand both',
        'egsa locate index -f guides.txt --degenerate --strand both --mismatches 3 --exact-end 3',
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
    .option('--mismatches <k>', 'allow up to k substitutions, 0 to 4', wholeNumber(0))
    .option('--exact-end <n>', "none of them among a pattern's last n symbols", wholeNumber(0))
    .option('--exact-start <n>', 'nor among its first n', wholeNumber(0))
    .option('-t, --threads <n>', 'with --mismatches (default: the cores available)', wholeNumber(1))
    .option('--tmp-dir <dir>', "for hits that do not fit in memory (default: the system's)")
    .option('-m, --memory <size>', 'cap on the peak memory of the whole process; least 128M');
}
