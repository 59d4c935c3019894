import { join } from 'node:path';
import type { Command } from 'commander';
import { countOf } from '../../../core/figures.js';
import { formatSize } from '../../../core/sizes.js';
import { DEFAULT_SORTER, SORTER_NAMES } from '../../../phase1/sorters/index.js';
import type { BuildEstimate, BuildStats } from '../../job/stats.js';
import type { BuildOptions } from '../../plan/options.js';
import { formatJson, printFacts, type Fact } from '../shared/format.js';
import {
  addInputOptions,
  addResourceOptions,
  examples,
  parseWidths,
  parseWords,
  repeatable,
  wholeNumber,
  type GlobalFlags,
} from '../shared/options.js';

/** Commander names most flags as the library names its options. */
export type Flags<Options> = Omit<Options, 'input' | 'tmpDirs'> &
  GlobalFlags & { tmpDir?: string[]; stats?: string };

type BuildFlags = Flags<BuildOptions> & { dryRun?: boolean };

/** Adds the inputs, which may all come from `--files-from`. */
export function addInputArgument(command: Command): Command {
  return command
    .argument('[input...]', 'files, folders of files, indexes, or - for standard input')
    .hook('preAction', () => {
      if (command.args.length > 0 || command.opts().filesFrom !== undefined) return;
      command.error("missing required argument 'input'");
    });
}

export const STATS_OPTION = [
  '--stats <file>',
  'write times, peak memory, disk use and counters as JSON',
] as const;

/** Adds the input and the options that say where the index goes, in a group that stays open. */
export function addIndexOptions(command: Command): Command {
  return addInputArgument(command)
    .usage('<input...> -o <dir> [options]')
    .optionsGroup('Output:')
    .requiredOption('-o, --output <dir>', "the index's folder")
    .option(
      '--widths <s,o,l>',
      'bytes for sequence, offset and LCP, or auto for the narrowest that is safe ' +
        '(default: 4,4,4, wider only where values need it)',
      parseWidths,
    )
    .option(
      '--compact',
      'store phrases in place of the rows and the text: far smaller for a pangenome',
    )
    .option('--force', 'start over, and replace the index or job in the folder');
}

/** Adds what every job takes: the options for input, resources and method. */
export function addJobOptions(command: Command): Command {
  addInputOptions(command).option(
    '--files-from <file>',
    'inputs are also the paths in this file, one a line; - is standard input',
  );
  return addResourceOptions(command)
    .option(
      '--tmp-dir <dir>',
      'folder for temporary files; repeat it to use several disks (default: with the output)',
      repeatable,
    )
    .optionsGroup('Method (never changes the rows):')
    .option(
      '--phrase-length <p>',
      'sort each repeat once, by phrases of about so many symbols (default: chosen, where it pays)',
      wholeNumber(4),
    )
    .option('--no-phrases', 'sort the whole text, however repetitive it is')
    .option('--sorter <name>', `${SORTER_NAMES.join(', ')} (default: ${DEFAULT_SORTER})`)
    .option('--partition-size <n>', 'symbols sorted in memory at a time (default: from --memory)')
    .option(
      '--prefix-length <p>',
      'symbols of each suffix carried into the merge (default and most: 18 of DNA)',
      wholeNumber(0),
    )
    .option('--no-prefix-assembly', 'compare in the text, without those prefixes')
    .option('--no-lcp-comparison', 'do not use LCPs to skip comparisons')
    .option('--no-induction', 'compare every suffix, and induce none');
}

export function addBuild(program: Command): void {
  const command = program
    .command('build')
    .description('build the index of FASTA, FASTQ, text or JSONL files, or resume that');
  addIndexOptions(command)
    .option(...STATS_OPTION)
    .option('--dry-run', 'print the plan: partitions, memory, temporary and final disk');
  addJobOptions(command)
    .optionsGroup('Cluster:')
    .option(
      '--slurm',
      'run the tasks as Slurm job arrays on a shared file system, and wait; ' +
        '--memory and --threads (default: 1) are then per array element',
    )
    .option(
      '--sbatch-args <args>',
      "more options for sbatch, such as '-p long -t 4:00:00'",
      parseWords,
    )
    .addHelpText(
      'after',
      examples(
        'egsa build genomes.fasta -o index',
        'egsa build reads_1.fq.gz reads_2.fq.gz -o index -m 256M --widths auto',
        'egsa build haplotypes/ -o pangenome --compact',
        'egsa build shards/ -o corpus --format jsonl --field content',
        'egsa build assemblies/ -o index --both-strands --dry-run',
      ),
    )
    .action((input: string[]) => run(input, command.optsWithGlobals<BuildFlags>()));
}

/** All inputs, and the files that `--stats` must not overwrite. The list is read now, and only now. */
export async function listInput(
  given: string[],
  filesFrom?: string,
): Promise<{ input: string[]; keep: string[] }> {
  if (filesFrom === undefined) return { input: given, keep: given };
  const { withListedFiles } = await import('../../input/sources/file-list.js');
  const { input } = withListedFiles({ input: given, filesFrom });
  return { input, keep: [...input, filesFrom] };
}

async function run(given: string[], { filesFrom, ...flags }: BuildFlags): Promise<void> {
  const { input, keep } = await listInput(given, filesFrom);
  const { quiet, stats: statsPath, dryRun, tmpDir: tmpDirs, ...sameNames } = flags;
  const options: BuildOptions = { ...sameNames, input, tmpDirs };
  const { runReported } = await import('../shared/reporter.js');
  const writeStats =
    statsPath === undefined ? undefined : await prepareStats(statsPath, keep, flags.output);
  if (dryRun) {
    const { estimateBuild } = await import('../../builder/estimate.js');
    await runReported({
      quiet,
      run: async (control) => printFacts(listPlan(await estimateBuild({ ...options, ...control }))),
      summarize: () => 'dry run: nothing was written',
    });
    return;
  }
  const { build } = await import('../../builder/build.js');
  const stats = await runReported({
    quiet,
    run: (control) => build({ ...options, ...control }),
    summarize: (stats) => summarize(options.output, stats),
    advice: 'to finish the index, run the same command again',
  });
  writeStats?.(stats);
}

/** Checks the file of `--stats` now, and returns what writes it. */
async function prepareStats(
  path: string,
  input: string[],
  output: string,
): Promise<(stats: BuildStats) => void> {
  const { checkOutputFile, writeOutputFile } = await import('../../../core/files/output-file.js');
  const { INDEX_FILES } = await import('../../store/manifest.js');
  const indexFiles = [output, ...input].flatMap((path) =>
    INDEX_FILES.map((name) => join(path, name)),
  );
  checkOutputFile(path, { keep: [...input, ...indexFiles], comingFolder: output });
  return (stats) => writeOutputFile(path, formatJson(stats));
}

export function summarize(output: string, stats: BuildStats): string {
  const { alreadyComplete, rows, sequences, resumedTasks } = stats;
  const resumed = resumedTasks > 0 ? `, resumed after ${countOf(resumedTasks, 'task')}` : '';
  const how = stats.phrases > 0 ? `, by phrases ${describePhrases(stats)}` : '';
  const outcome = alreadyComplete ? `${output} is already complete` : `built ${output}`;
  const kind = stats.compact ? ', compact' : '';
  return `${outcome}: ${countOf(rows, 'row')} of ${countOf(sequences, 'sequence')}${kind}${how}${resumed}`;
}

function describePhrases({
  phraseLength,
  dictionaryRows,
  rows,
}: BuildStats | BuildEstimate): string {
  const percent = Number(((100 * dictionaryRows) / rows).toPrecision(2));
  return `of about ${countOf(phraseLength, 'symbol')}, with ${percent}% as many rows to sort`;
}

function listPlan(plan: BuildEstimate): Fact[] {
  return [
    ['sequences', plan.sequences],
    ['rows', plan.rows],
    ['memory', formatSize(plan.memoryBytes)],
    ['threads', plan.threads],
    ['phrases', plan.phraseLength > 0 ? describePhrases(plan) : 'none'],
    ['partitions', `${plan.partitions}, of up to ${countOf(plan.partitionSize, 'symbol')}`],
    ['slices', plan.slices],
    ['text', plan.textInMemory ? 'in memory' : 'on disk, read in segments'],
    ['temporary disk', formatSize(plan.temporaryBytes)],
    ['final disk', `${formatSize(plan.indexBytes)}${plan.compact ? ', compact' : ''}`],
    ['both at once', formatSize(plan.diskBytes)],
  ];
}
