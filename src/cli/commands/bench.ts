import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { InvalidArgumentError, type Command } from 'commander';
import { EgsaError } from '../../../core/errors.js';
import { countOf } from '../../../core/figures.js';
import { SORTERS, SORTER_NAMES, importSorter } from '../../../phase1/sorters/index.js';
import type { BenchOptions } from '../../sorter-bench/bench.js';
import type { BenchResults } from '../../sorter-bench/results.js';
import { formatJson } from '../shared/format.js';
import { MEMORY_OPTION, addInputOptions, examples, wholeNumber } from '../shared/options.js';
import type { GlobalFlags } from '../shared/options.js';

interface BenchFlags extends Omit<BenchOptions, 'input'>, GlobalFlags {
  list?: boolean;
  json?: string;
  html?: string;
}

function parseNames(text: string, earlier: string[] = []): string[] {
  return [...earlier, ...text.split(',').map((name) => name.trim())];
}

function parseSeconds(text: string): number {
  if (/^\d*\.?\d+$/.test(text) && Number(text) > 0) return Number(text);
  throw new InvalidArgumentError('It must be a number of seconds above 0.');
}

export function addBench(program: Command): void {
  const command = program
    .command('bench')
    .description('time the in-memory suffix sorters side by side, and check their results')
    .usage('<input...> [options]')
    .argument('[input...]', 'files, folders of files, or - for standard input')
    .optionsGroup('Sorters:')
    .option('--list', 'print the sorters, and run none')
    .option('--only <names>', 'run these, with commas between them (default: all)', parseNames)
    .option('--skip <names>', 'leave these out', parseNames)
    .optionsGroup('Runs:')
    .option('--repetitions <n>', 'runs of each sorter (default: 3)', wholeNumber(1))
    .option('--timeout <seconds>', 'stop a sort that takes longer (default: 600)', parseSeconds)
    .option(...MEMORY_OPTION)
    .optionsGroup('Output:')
    .option('--json <file>', 'save the figures of every run, and the machine')
    .option('--html <file>', 'draw time by step, memory, and time against memory');
  addInputOptions(command)
    .option('--prefix <n>', 'sort only the first n symbols, such as 10M (default: all, up to 128M)')
    .addHelpText(
      'after',
      examples(
        'egsa bench genomes.fasta --prefix 10M --html sorters.html',
        'egsa bench genomes.fasta --only sais,splitter --repetitions 5 --json sorters.json',
      ),
    )
    .action((input: string[]) => {
      const flags = command.optsWithGlobals<BenchFlags>();
      if (flags.list) return listSorters();
      if (input.length === 0) command.error("missing required argument 'input'");
      return run(input, flags);
    });
}

async function printTable(columns: string[], rows: string[][]): Promise<void> {
  const { TableWriter } = await import('../shared/output.js');
  const table = new TableWriter(columns);
  for (const row of rows) {
    for (const field of row) table.text(field);
    table.endRow();
  }
  await table.flush();
}

async function listSorters(): Promise<void> {
  const length = 2 ** 27;
  const rows = SORTER_NAMES.map(async (name) => {
    const stated = (await importSorter(name)).scratchBytes(length) / length;
    return [name, stated.toFixed(2), SORTERS[name].worstCase, SORTERS[name].method];
  });
  await printTable(['sorter', 'stated', 'worstCase', 'method'], await Promise.all(rows));
}

async function run(input: string[], { quiet, json, html, ...options }: BenchFlags): Promise<void> {
  const { checkOutputFile, writeOutputFile } = await import('../../../core/files/output-file.js');
  const { listInputs } = await import('../../input/sources/listing.js');
  const keep = listInputs(input, options).map(({ path }) => path);
  for (const path of [json, html]) if (path !== undefined) checkOutputFile(path, { keep });
  if (json && html && resolve(json) === resolve(html)) {
    throw new EgsaError('usage', '--json and --html name the same file');
  }
  const { benchSorters } = await import('../../sorter-bench/bench.js');
  const { runReported } = await import('../shared/reporter.js');
  const results = await runReported({
    quiet,
    run: async (control) => {
      const results = await benchSorters({ ...options, input, ...control });
      for (const { sorter, reason } of results.sorters) {
        if (reason) control.onWarning(`${sorter}: ${reason}`);
      }
      return results;
    },
    summarize: ({ sorters, input }) =>
      `ran ${countOf(sorters.length, 'sorter')} on ${countOf(input.symbols, 'symbol')}`,
  });
  // The files come first, since a closed pipe ends the process.
  try {
    if (json !== undefined) writeOutputFile(json, formatJson(results));
    if (html !== undefined) writeOutputFile(html, await drawPage(results));
  } finally {
    await printResults(results);
  }
  const broken = results.sorters.find(({ outcome }) => ['wrong', 'crashed'].includes(outcome));
  if (broken)
    throw new EgsaError('job', `${broken.sorter} failed: ${broken.reason}; please report it`);
}

/** The page's code is a script of its own, so that no other command has to parse it. */
async function drawPage(results: BenchResults): Promise<string> {
  const { builtPath } = await import('../../../core/runtime/kernel.js');
  const { href } = pathToFileURL(builtPath('src/sorter-bench/page.js'));
  const { benchPage } = (await import(href)) as typeof import('../../sorter-bench/page.js');
  return benchPage(results);
}

async function printResults(results: BenchResults): Promise<void> {
  const { benchColumns, describeSteps } = await import('../../sorter-bench/columns.js');
  const columns = benchColumns(results);
  const rows = results.sorters.map((result) => [
    ...columns.map(({ cell }) => cell(result)),
    result.median ? describeSteps(result.median) : 'NA',
  ]);
  await printTable([...columns.map(({ name }) => name), 'steps'], rows);
}
