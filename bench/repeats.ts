/** `npm run bench:repeats`: the finders' speed and memory, and their results against two peers. */
import { readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Command } from 'commander';
import tmp from 'tmp';
import { EgsaError } from '../core/errors.js';
import { MIB, parseSize } from '../core/sizes.js';
import { openIndex, type GesaIndex } from '../src/search/open-index.js';
import {
  mkvtreeCommand,
  ownPairs,
  pairsOfOccurrences,
  peerPairs,
  suffixeratorCommand,
} from './matches.js';
import { measure, quote, type Figures } from './harness/measure.js';
import { writePrograms } from './own-finder.js';
import { numberFrom, runScript } from './harness/script.js';

interface Options {
  minLength: number;
  memory: string;
  threads: number;
  protein?: boolean;
  gt?: boolean;
  vmatch?: boolean;
  ownFinder?: boolean;
  index?: string;
  query?: string[];
  workDir?: string;
}

const MAIN = fileURLToPath(new URL('../bundle/src/cli/main.js', import.meta.url));
const EGSA = `${quote(process.execPath)} ${quote(MAIN)}`;

/** Runs commands in one folder, and prints a line of a Markdown table for each. */
class Session {
  constructor(
    readonly folder: string,
    private readonly signal: AbortSignal,
  ) {
    console.log('| run | wall s | CPU s | peak RSS MiB | M rows/s |\n| - | - | - | - | - |');
  }

  async run(label: string, command: string, rowCount?: number): Promise<Figures> {
    const result = await measure(`${command} > output`, this.folder, { signal: this.signal });
    if (result.outcome !== 'done') throw new EgsaError('job', `${label}: ${result.detail}`);
    const { wallSeconds, cpuSeconds, peakRssBytes } = result.figures;
    const rate = rowCount ? (rowCount / wallSeconds / 1e6).toFixed(0) : '';
    const seconds = [wallSeconds, cpuSeconds].map((figure) => figure.toFixed(2));
    console.log(`| ${[label, ...seconds, (peakRssBytes / MIB).toFixed(0), rate].join(' | ')} |`);
    return result.figures;
  }

  /** Of the last run. */
  get output(): string {
    return readFileSync(join(this.folder, 'output'), 'utf8');
  }
}

function agreement(what: string, own: string[], peer: string[]): string {
  if (own.length === 0) throw new EgsaError('usage', `${what}: no match to compare; lower -l`);
  if (own.join('\n') === peer.join('\n')) return `${what}: the same ${own.length} matches`;
  throw new EgsaError('job', `${what}: they differ, with ${own.length} and ${peer.length} matches`);
}

/** The medians of three runs each, in turns. */
async function timeOwnFinder(session: Session, { folder, info }: GesaIndex): Promise<string> {
  const { bareScan, finder } = writePrograms(dirname(session.folder));
  const secondsOf = async (label: string, program: string): Promise<number> => {
    const command = [process.execPath, program, folder].map(quote).join(' ');
    return (await session.run(label, command, info.rows)).wallSeconds;
  };
  const [bare, own]: number[][] = [[], []];
  for (let round = 0; round < 3; round++) {
    bare.push(await secondsOf('a bare scan', bareScan));
    own.push(await secondsOf('shortest unique substrings', finder));
  }
  const median = (three: number[]): number => three.sort((one, other) => one - other)[1];
  const ratio = (median(own) / median(bare)).toFixed(2);
  return `shortest unique substrings take ${ratio} times as long as a bare scan`;
}

async function compare(
  session: Session,
  fasta: string,
  index: GesaIndex,
  buildSeconds: number | undefined,
  { minLength, memory, protein, gt, vmatch, query, ownFinder }: Options,
): Promise<string[]> {
  const runQuery = (words: string): Promise<Figures> =>
    session.run(
      words,
      `${EGSA} ${words} ${quote(index.folder)} -q -m ${quote(memory)}`,
      index.info.rows,
    );
  const nameOf = (sequence: number): string => index.name(sequence);
  const alphabet = protein ? 'protein' : 'dna';
  const notes: string[] = [];
  for (const words of query ?? [`repeats -l ${minLength}`, 'repeats -l 1 --top 10'])
    await runQuery(words);
  if (ownFinder) notes.push(await timeOwnFinder(session, index));
  if (gt) {
    const search = await runQuery(`repeats -l ${minLength} --kind pairs`);
    const own = ownPairs(session.output);
    const limit = `-memlimit ${Math.ceil(parseSize(memory, '--memory') / MIB)}MB`;
    const sort = await session.run(
      'gt suffixerator',
      `${suffixeratorCommand(fasta, alphabet)} ${limit}`,
    );
    const find = await session.run('gt repfind', `gt repfind -l ${minLength} -ii gt`);
    notes.push(agreement('pairs and gt repfind', own, peerPairs(session.output, nameOf)));
    if (buildSeconds !== undefined) {
      const ratio = (sort.wallSeconds + find.wallSeconds) / (buildSeconds + search.wallSeconds);
      notes.push(
        `gt suffixerator and repfind take ${ratio.toFixed(2)} times as long as build and pairs`,
      );
    }
  }
  if (vmatch) {
    await runQuery(`repeats -l ${minLength} --kind supermaximal --bed`);
    const own = pairsOfOccurrences(session.output);
    await session.run('mkvtree', mkvtreeCommand(fasta, alphabet));
    await session.run('vmatch -supermax', `vmatch -supermax -l ${minLength} vm`);
    notes.push(agreement('supermaximal and vmatch', own, peerPairs(session.output, nameOf)));
  }
  return notes;
}

async function benchmark(fasta: string, options: Options): Promise<void> {
  const controller = new AbortController();
  for (const name of ['SIGINT', 'SIGTERM']) {
    process.once(name, () => controller.abort(new EgsaError('job', `stopped by ${name}`)));
  }
  const tmpdir = options.workDir && resolve(options.workDir);
  const scratch = tmp.dirSync({ tmpdir, prefix: 'egsa-bench', unsafeCleanup: true });
  try {
    const folder = tmp.dirSync({ tmpdir: scratch.name, keep: true }).name;
    const session = new Session(folder, controller.signal);
    const flags = `-q -m ${quote(options.memory)} -t ${options.threads}`;
    const built = options.index
      ? undefined
      : await session.run('build', `${EGSA} build ${quote(fasta)} -o index ${flags}`);
    const index = await openIndex(resolve(options.index ?? join(folder, 'index')));
    const notes = await compare(session, fasta, index, built?.wallSeconds, options).finally(() =>
      index.close(),
    );
    for (const note of notes) console.log(`\n${note}`);
  } finally {
    scratch.removeCallback();
  }
}

await runScript(
  new Command('bench:repeats')
    .description('Times the finders, each as a whole process, and compares them with peers.')
    .argument('<fasta>', 'an uncompressed FASTA file')
    .option('-l, --min-length <n>', 'of the repeats', numberFrom(1), 200)
    .option(
      '--query <words>',
      'a finder to time, such as "overlaps -l 40"; repeatable',
      (words: string, earlier: string[] = []) => [...earlier, words],
    )
    .option('--gt', 'compare pairs with gt suffixerator and gt repfind')
    .option('--vmatch', 'compare supermaximal repeats with vmatch -supermax')
    .option('--own-finder', 'time the finder of docs/architecture.md against a bare scan')
    .option('--protein', 'tell the peers that the input is protein')
    .option('--index <dir>', 'an index of the file, instead of building one')
    .option('--memory <size>', 'for egsa and gt suffixerator', '256M')
    .option('--threads <n>', 'for the build', numberFrom(1), 2)
    .option('--work-dir <dir>', "default: the system's temporary folder")
    .action((fasta: string, options: Options) => benchmark(resolve(fasta), options)),
);
