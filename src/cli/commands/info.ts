import { Option, type Command } from 'commander';
import { countOf } from '../../../core/figures.js';
import { MIB, formatSize } from '../../../core/sizes.js';
import type { JobStatus } from '../../cluster/status.js';
import type { IndexInfo } from '../../store/info.js';
import { escapeSymbol } from '../../print/escape.js';
import { formatJson, printFacts, type Fact } from '../shared/format.js';
import { INDEX_ARGUMENT, examples } from '../shared/options.js';

export function addInfo(program: Command): void {
  program
    .command('info')
    .description(
      'print the counts, alphabet, LCP figures and sizes of an index, or how far its job is',
    )
    .argument(...INDEX_ARGUMENT)
    .option('--json', 'print JSON, with the count of each symbol and sizes in bytes')
    .addOption(
      new Option('--output-format <name>', 'json is as --json')
        .choices(['text', 'json'])
        .conflicts('json'),
    )
    .addHelpText('after', examples('egsa info index', 'egsa info index --json | jq .maxLcp'))
    .action((folder: string, { json, outputFormat }: { json?: boolean; outputFormat?: string }) =>
      run(folder, { json: json ?? outputFormat === 'json' }),
    );
}

/** A folder holds both an index and a job while `--force` builds the replacement. */
async function run(folder: string, { json }: { json?: boolean }): Promise<void> {
  const { hasJob, hasManifest } = await import('../../store/read-manifest.js');
  const status = hasJob(folder)
    ? await (await import('../../cluster/status.js')).jobStatus(folder)
    : undefined;
  const job = status?.state === 'complete' ? undefined : status;
  let info: IndexInfo | undefined;
  if (!job || hasManifest(folder)) {
    const { IndexReader } = await import('../../store/index-reader.js');
    const index = new IndexReader(folder);
    index.close();
    info = index.info;
  }
  if (json) process.stdout.write(formatJson({ ...info, job }));
  else printFacts([...(info ? listFacts(info) : []), ...(job ? listJobFacts(job, !info) : [])]);
}

function listJobFacts(job: JobStatus, withCounts: boolean): Fact[] {
  const { state, sequences, rows, processes } = job;
  const progress = {
    unplanned: 'its input has yet to be read',
    planned: `${job.tasksDone} of ${countOf(job.tasks, 'task')} done`,
    publishing: 'its files are being put in place',
    complete: '',
  }[state];
  const facts: Fact[] = [['job', `unfinished: ${progress}`]];
  if (withCounts && sequences !== null && rows !== null)
    facts.push(['sequences', sequences], ['rows', rows]);
  // The rounds and the inducing stages can be dozens, and share a line for each kind.
  const kindOf = ({ name }: { name: string }): string => name.split('-')[0];
  for (const kind of new Set(job.stages.map(kindOf))) {
    const tasks = job.stages.flatMap((stage) => (kindOf(stage) === kind ? stage.tasks : []));
    facts.push([kind, `${tasks.filter(({ done }) => done).length} of ${tasks.length}`]);
  }
  const [first] = processes;
  const others = processes.length > 1 ? `, and ${processes.length - 1} more` : '';
  const running = first
    ? `process ${first.pid} on ${first.host}${others}`
    : 'no: to continue, run the same command again';
  return [...facts, ['running', running]];
}

function listFacts(info: IndexInfo): Fact[] {
  const { widths, sizes } = info;
  const show = (symbols: string): string =>
    Array.from(Buffer.from(symbols, 'latin1'), escapeSymbol).join('');
  const doubt = info.alphabetDoubtful ? ' (doubtful: the finders take --alphabet)' : '';
  return [
    ['sequences', info.sequences],
    ['rows', info.rows],
    ['longestSequence', info.longestSequence],
    ['alphabet', show(info.alphabet)],
    ['alphabetKind', `${info.alphabetKind}${doubt}`],
    ['wildcards', show(info.wildcards) || '(none)'],
    ['maxLcp', info.maxLcp],
    ['meanLcp', info.meanLcp.toFixed(2)],
    ['bothStrands', info.bothStrands ? 'yes' : 'no'],
    ['caseFolded', info.caseFolded ? 'yes' : 'no'],
    ['widths', `${widths.sequence},${widths.offset},${widths.lcp}`],
    [
      'size',
      `${formatSize(sizes.total)} (rows ${formatSize(sizes.rows)}, text ${formatSize(sizes.text)})`,
    ],
    [
      'compact',
      info.compact ? `yes, read in --memory ${info.leastMemoryBytes / MIB}M or more` : 'no',
    ],
    ['formatVersion', info.formatVersion],
    ...info.sources.map(({ name, format, field, sequenceCount }): Fact => [
      'source',
      `${name} (${field === undefined ? format : `jsonl, field ${JSON.stringify(field)}`}, ${countOf(sequenceCount, 'sequence')})`,
    ]),
  ];
}
