import type { Command } from 'commander';
import type { ExpandOptions } from '../../plan/options.js';
import { addResourceOptions, examples, type GlobalFlags } from '../shared/options.js';
import { summarize } from './build.js';

export function addExpand(program: Command): void {
  const command = program
    .command('expand')
    .description('write the full index of a compact one, or resume that')
    .usage('<dir> -o <dir> [options]')
    .argument('<dir>', 'the folder of a compact index')
    .optionsGroup('Output:')
    .requiredOption('-o, --output <dir>', "the full index's folder")
    .option('--force', 'start over, and replace the index or job in the folder');
  addResourceOptions(command)
    .addHelpText(
      'after',
      examples('egsa build genomes/ --compact -o small', 'egsa expand small -o full'),
    )
    .action(async (folder: string) => {
      const { quiet, ...options } = command.optsWithGlobals<GlobalFlags & ExpandOptions>();
      const { runReported } = await import('../shared/reporter.js');
      const { expandIndex } = await import('../../builder/expand.js');
      await runReported({
        quiet,
        run: (control) => expandIndex(folder, { ...options, ...control }),
        summarize: (stats) => summarize(options.output, { ...stats, phrases: 0 }),
        advice: 'to finish the index, run the same command again',
      });
    });
}
