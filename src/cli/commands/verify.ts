import type { Command } from 'commander';
import type { Resources } from '../../../core/runtime/budget.js';
import { countOf } from '../../../core/figures.js';
import {
  INDEX_ARGUMENT,
  addResourceOptions,
  examples,
  type GlobalFlags,
} from '../shared/options.js';

export function addVerify(program: Command): void {
  const command = program
    .command('verify')
    .description('check every row and file of an index; exit 1 with the first that is wrong')
    .argument(...INDEX_ARGUMENT);
  addResourceOptions(command)
    .addHelpText('after', examples('egsa verify index', 'egsa verify index -q -m 128M -t 4'))
    .action(async (folder: string) => {
      const { memory, threads, quiet } = command.optsWithGlobals<Resources & GlobalFlags>();
      const { runReported } = await import('../shared/reporter.js');
      const { verify } = await import('../../verify/verify.js');
      await runReported({
        quiet,
        run: (control) => verify(folder, { memory, threads, ...control }),
        summarize: ({ rows, sequences }) =>
          `${folder} is correct: ${countOf(rows, 'row')} of ${countOf(sequences, 'sequence')}`,
      });
    });
}
