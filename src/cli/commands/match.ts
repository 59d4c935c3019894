import { Option, type Command } from 'commander';
import type { MatchFlags } from '../search/match.js';
import { INDEX_ARGUMENT, addResourceOptions, examples } from '../shared/options.js';
import { repeatable, wholeNumber } from '../shared/options.js';

export function addMatch(program: Command): void {
  const strand = new Option('--strand <which>', 'of the queries (default: both on DNA and RNA)');
  const alphabet = new Option(
    '--alphabet <name>',
    'the wildcards are all but ACGTU in dna, and X in protein (default: from the index)',
  );
  const format = new Option(
    '--output-format <name>',
    'smem lists each match that no other contains in the query, once (default: paf)',
  );
  const command = program
    .command('match')
    .description('find the maximal exact matches of new sequences with an index')
    .argument(...INDEX_ARGUMENT)
    .argument('[query...]', 'files, folders or indexes, as for build; - is standard input')
    .option('-l, --min-length <n>', 'the least length (default: 20)', wholeNumber(1))
    .addOption(strand.choices(['both', 'forward']))
    .option(
      '--max-occurrences <n>',
      'leave out matches whose string occurs more than n times in the index',
      wholeNumber(1),
    )
    .addOption(alphabet.choices(['dna', 'protein']))
    .optionsGroup('Output:')
    .addOption(format.choices(['paf', 'mummer', 'smem']).conflicts('summary'))
    .option('--names', "in mummer's format, name the index's sequence even if it is the only one")
    .option('--summary', 'print how many symbols of each query each genome covers')
    .option('--by-file', 'with --summary, a genome is an input file (default: a sequence)')
    .optionsGroup('Queries:')
    .option('--format <name>', 'as for build (default: from the content)')
    .option('--field <name>', 'the string of each line of jsonl that is matched (default: text)')
    .option('--files-from <file>', 'queries are also the paths in this file, one a line')
    .option('--max-sequences <k>', 'read only the first k sequences (default: all)', wholeNumber(1))
    .option('-r, --recursive', "read a folder's subfolders too, in name order")
    .option('--include <glob>', 'read only those files of a folder; can be repeated', repeatable)
    .option('--qualify-names', 'names become FILE#NAME, for files that share names');
  addResourceOptions(command)
    .option('--tmp-dir <dir>', "for the queries and unsorted results (default: the system's)")
    .addHelpText(
      'after',
      examples(
        'egsa match index assembly.fa -l 31 > matches.paf',
        'egsa match index assembly.fa --summary --by-file',
        'egsa match pangenome reads.fq.gz -l 31 --output-format smem',
      ),
    )
    .action(async (folder: string, queries: string[]) => {
      const { runMatch } = await import('../search/match.js');
      await runMatch(folder, queries, command.optsWithGlobals<MatchFlags>());
    });
}
