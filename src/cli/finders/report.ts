import type { Command } from 'commander';
import type { ReportOptions } from '../../report/report.js';
import { addFinderOptions } from './options.js';
import { INDEX_ARGUMENT, examples, wholeNumber, type GlobalFlags } from '../shared/options.js';

export function addReport(program: Command): void {
  const command = program
    .command('report')
    .description('write one self-contained page of plots and tables about an index')
    .usage('<dir> -o <file> [options]')
    .argument(...INDEX_ARGUMENT)
    .requiredOption('-o, --output <file>', 'the HTML file to write')
    .option('--title <text>', "the page's heading (default: the folder's name)")
    .option('--top <n>', 'show the n longest repeats, up to 100 (default: 10)', wholeNumber(1));
  addFinderOptions(command)
    .addHelpText(
      'after',
      examples(
        'egsa report index -o report.html',
        'egsa report index -o report.html --top 50 --memory 128M',
      ),
    )
    .action(async (folder: string) => {
      const { quiet, ...options } = command.optsWithGlobals<ReportOptions & GlobalFlags>();
      const { runReported } = await import('../shared/reporter.js');
      const { writeReport } = await import('../../report/report.js');
      await runReported({
        quiet,
        run: (control) => writeReport(folder, { ...options, ...control }),
        summarize: () => `wrote ${options.output}`,
      });
    });
}
