/** The original eGSA's command line, which has no command name: `egsa [-b] [-c] [-v] FILE K`. */
import { Command } from 'commander';
import type { Resources } from '../../../core/runtime/budget.js';
import { countOf, formatCount } from '../../../core/figures.js';
import { formatSize } from '../../../core/sizes.js';
import type { BuildStats } from '../../job/stats.js';
import { addConventions } from '../shared/conventions.js';
import {
  addResourceOptions,
  repeatable,
  wholeNumber,
  type GlobalFlags,
} from '../shared/options.js';
import { describeFiles } from './export.js';

export const ORIGINAL_HELP = `
The original eGSA's command line:
  egsa [-b] [-c] [-v] FILE K   write the rows of the first K sequences (0: all) to FILE.K.gesa;
                               -b adds FILE.K.bwt, -c verifies, -v says more,
                               --inline-bwt writes 13-byte rows, as with BWT=1`;

interface OriginalFlags extends Resources, GlobalFlags {
  bwt?: boolean;
  inlineBwt?: boolean;
  check?: boolean;
  verbose?: boolean;
  tmpDir?: string[];
}

/** Whether arguments name no command, and have the original's options or its FILE and K. */
export function isOriginal(args: readonly string[], program: Command): boolean {
  const takesValue = /^(-[bcvq]*[mt]|--memory|--threads|--tmp-dir)$/;
  const operands = args.filter((arg, at) => !/^-./.test(arg) && !takesValue.test(args[at - 1]));
  const names = ['help', ...program.commands.map((command) => command.name())];
  if (operands.length === 0 || names.includes(operands[0])) return false;
  if (args.some((arg) => /^(-[bcv]+|--inline-bwt)$/.test(arg))) return true;
  return operands.length === 2 && /^\d+$/.test(operands[1]);
}

export function createOriginal(program: Command): Command {
  const command = new Command('egsa')
    .copyInheritedSettings(program)
    .description('write the 12-byte rows of the original eGSA to FILE.K.gesa (FILE.gesa for K = 0)')
    .argument('<FILE>', 'FASTA or FASTQ, or a sequence a line if it ends in .txt; case is kept')
    .argument('<K>', 'how many sequences to read; 0 for all', wholeNumber(0))
    .option('-b, --bwt', 'also write the BWT, to FILE.K.bwt')
    .option('--inline-bwt', 'end each row with its BWT byte, as the original does with BWT=1')
    .option('-c, --check', 'verify the rows before writing them')
    .option('-v, --verbose', "print the build's figures");
  addResourceOptions(command)
    .option('--tmp-dir <dir>', "folder for the build's runs (default: beside FILE)", repeatable)
    .action(run);
  return addConventions(command);
}

async function run(path: string, sequenceCount: number, flags: OriginalFlags): Promise<void> {
  const { quiet, verbose, tmpDir: tmpDirs, ...options } = flags;
  const { runReported } = await import('../shared/reporter.js');
  const { runOriginal } = await import('../../original/original.js');
  const { stats } = await runReported({
    quiet,
    run: (control) => runOriginal(path, sequenceCount, { ...options, tmpDirs, ...control }),
    summarize: ({ files, stats }) =>
      `${describeFiles(files)}, ${countOf(stats.rows, flags.check ? 'verified row' : 'row')} of ` +
      countOf(stats.sequences, 'sequence'),
  });
  if (verbose && !quiet) process.stderr.write(describeBuild(stats));
}

function describeBuild(stats: BuildStats): string {
  return [
    `${countOf(stats.partitions, 'partition')}, ${countOf(stats.threads, 'thread')}`,
    `${formatCount(stats.inducedRows + stats.chainedRows)} rows induced, ${countOf(stats.comparisons, 'comparison')}`,
    `${formatSize(stats.bytesRead)} read, ${formatSize(stats.bytesWritten)} written`,
    '',
  ].join('\n');
}
