import { Option, type Command } from 'commander';
import { formatSize } from '../../../core/sizes.js';
import type { ExportedFile, ExportOptions } from '../../export/export.js';
import {
  INDEX_ARGUMENT,
  SecondName,
  examples,
  parseTerminator,
  parseWidths,
  scanThreadsOption,
  type GlobalFlags,
} from '../shared/options.js';

type ExportFlags = Omit<ExportOptions, 'format'> &
  GlobalFlags & { outputFormat: ExportOptions['format'] };

export function addExport(program: Command): void {
  const format = new Option('--output-format <name>', 'egsa, egap, bcr or gsufsort; or --format');
  const command = program
    .command('export')
    .description("write an index as another tool's files")
    .usage('<dir> --output-format <name> -o <prefix> [options]')
    .argument(...INDEX_ARGUMENT)
    .addOption(format.makeOptionMandatory())
    .addOption(new SecondName('--format <name>', format))
    .requiredOption('-o, --output <prefix>', "what the files' paths start with")
    .option(
      '--widths <s,o,l>',
      'bytes for sequence, offset and LCP, or auto for the narrowest of 1, 2, 4 and 8 ' +
        '(default: 4,4,4; for egap 4,4,2; for bcr 4,1,1)',
      parseWidths,
    )
    .option(
      '--terminator <byte>',
      "the BWT's terminator: a character, or a number such as 0 or 0x24 " +
        '(default: 0; for bcr #; for gsufsort 1)',
      parseTerminator,
    )
    .option('--inline-bwt', 'for egsa: end each row with its BWT byte, as a build with BWT=1 does')
    .option('-m, --memory <size>', 'cap on the peak memory of the whole process; least 128M')
    .addOption(scanThreadsOption())
    .addHelpText(
      'after',
      examples(
        'egsa export index --output-format egap -o reads --widths 4,4,4',
        "egsa export index --output-format bcr -o reads --terminator '$'",
      ),
    );
  command.action(async (folder: string) => {
    const { quiet, outputFormat, ...options } = command.optsWithGlobals<ExportFlags>();
    const { runReported } = await import('../shared/reporter.js');
    const { exportIndex } = await import('../../export/export.js');
    await runReported({
      quiet,
      run: (control) => exportIndex(folder, { ...options, format: outputFormat, ...control }),
      summarize: describeFiles,
    });
  });
}

export function describeFiles(files: ExportedFile[]): string {
  const byteCount = files.reduce((sum, { bytes }) => sum + bytes, 0);
  return `wrote ${files.map(({ path }) => path).join(', ')}: ${formatSize(byteCount)}`;
}
