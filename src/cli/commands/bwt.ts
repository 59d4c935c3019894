import type { Command } from 'commander';
import type { BwtOptions } from '../../plan/options.js';
import { formatJson } from '../shared/format.js';
import { examples, parseTerminator } from '../shared/options.js';
import {
  STATS_OPTION,
  addInputArgument,
  addJobOptions,
  listInput,
  summarize,
  type Flags,
} from './build.js';

export function addBwt(program: Command): void {
  const command = addInputArgument(program.command('bwt'))
    .description('write only the BWT, a byte a row, at less time and disk than an index')
    .usage('<input...> -o <file> [options]')
    .optionsGroup('Output:')
    .requiredOption('-o, --output <file>', 'the file to write')
    .option(
      '--terminator <byte>',
      'what stands for the end of a sequence: a character, or a number such as 0x24 (default: 0)',
      parseTerminator,
    )
    .option('--force', 'start over, and replace the file')
    .option(...STATS_OPTION);
  addJobOptions(command)
    .addHelpText(
      'after',
      examples(
        'egsa bwt reads.fq.gz -o reads.bwt',
        "egsa bwt genomes/ -o all.bwt --terminator '$'",
      ),
    )
    .action((input: string[]) => run(input, command.optsWithGlobals<Flags<BwtOptions>>()));
}

async function run(given: string[], { filesFrom, ...flags }: Flags<BwtOptions>): Promise<void> {
  const { input, keep } = await listInput(given, filesFrom);
  const { quiet, stats: statsPath, tmpDir: tmpDirs, ...options } = flags;
  const { checkOutputFile, writeOutputFile } = await import('../../../core/files/output-file.js');
  // The library guards its inputs, but is not told of their list.
  if (filesFrom !== undefined) checkOutputFile(options.output, { keep: [filesFrom] });
  if (statsPath !== undefined) checkOutputFile(statsPath, { keep: [...keep, options.output] });
  const { runReported } = await import('../shared/reporter.js');
  const { buildBwt } = await import('../../builder/bwt.js');
  const stats = await runReported({
    quiet,
    run: (control) => buildBwt({ ...options, input, tmpDirs, ...control }),
    summarize: (stats) => summarize(options.output, stats),
    advice: 'to finish the BWT, run the same command again',
  });
  if (statsPath !== undefined) writeOutputFile(statsPath, formatJson(stats));
}
