/** `npm run bench`: egsa and its peers, side by side. */
import { tmpdir } from 'node:os';
import { fileURLToPath } from 'node:url';
import { Command, Option } from 'commander';
import { DEFAULT_FLAGS, makePlan, type Options } from './plan.js';
import { PRESETS } from './presets.js';
import { runRounds } from './rounds.js';
import { numberFrom, runScript } from './harness/script.js';
import { formatTable, summarize } from './summary.js';

const MAIN = fileURLToPath(new URL('../bundle/src/cli/main.js', import.meta.url));
/** Timers overflow past 2^31 milliseconds. */
const LONGEST_TIMEOUT = 2_000_000;

const repeated = (value: string, values: string[] = []): string[] => [...values, value];
const listed = (value: string, values: string[] = []): string[] => [...values, ...value.split(',')];

async function bench(specs: string[], options: Options): Promise<void> {
  const plan = makePlan(specs, options);
  const stop = new AbortController();
  for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(name, () => stop.abort());
  const results = await runRounds(plan, { ...options, signal: stop.signal });
  console.log(formatTable(results));
  if (stop.signal.aborted || summarize(results).some((line) => line.faulty)) process.exitCode = 1;
}

await runScript(
  new Command('bench')
    .description('Times whole runs, checks their outputs, and prints a Markdown table of medians.')
    .argument('[inputs...]', 'FASTA files, or KIND:SIZE as for "npm run generate"')
    .optionsGroup('Tools:')
    .option('--egsa <[label=]flags>', `a variant; repeatable (default: ${DEFAULT_FLAGS})`, repeated)
    .option('--egsa-main <file>', 'the build of egsa to run', MAIN)
    .option('--peer <name=command>', 'reads {input}, writes rows to {output}; repeatable', repeated)
    .option('--rows <name=command>', "untimed: prints that peer's own files as rows", repeated)
    .option('--gt-memory <size>', "GenomeTools' -memlimit", '256M')
    .option('--only <tools>', 'of egsa, baseline, gt, node, labels and peers, with commas', listed)
    .option('--skip <tools>', 'the same', listed)
    .optionsGroup('Inputs:')
    .addOption(new Option('--preset <name>', 'an experiment').choices(Object.keys(PRESETS)))
    .option('--size <size>', "of a preset's inputs", '64M')
    .option('--seed <n>', 'of generated inputs', numberFrom(0), 1)
    .option('--from <fasta>', 'the real sequence that mutated, haplotypes and coverage copy')
    .option('--copies <n>', 'haplotypes, or the depth of coverage (default: 10)', numberFrom(1))
    .option('--expect <input=sha256>', 'the right hash of its rows; repeatable', repeated)
    .optionsGroup('Runs:')
    .option('--repetitions <n>', 'of each tool on each input', numberFrom(1), 3)
    .option('--timeout <seconds>', 'for one run', numberFrom(0.001, LONGEST_TIMEOUT))
    .option('--reference <tool>', 'for the ratios (default: baseline, or else the first tool)')
    .option('--work-dir <folder>', 'on the disk to measure', tmpdir())
    .option('--json <file>', "every run and egsa's --stats, saved after each run")
    .action(bench),
);
