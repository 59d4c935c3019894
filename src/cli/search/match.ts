/** Runs `match`: with progress, warnings and a summary, and its chunks on standard output. */
import { EgsaError } from '../../../core/errors.js';
import { countOf, formatCount } from '../../../core/figures.js';
import type { Paced } from '../../../core/paced.js';
import { asMummer, asPaf, asSmems, asSummary } from '../../match/formats.js';
import type { CoverageOptions } from '../../match/options.js';
import { runSearch, type Search } from '../../match/search.js';
import type { GlobalFlags } from '../shared/options.js';
import { printChunks } from '../shared/output.js';
import { runReported } from '../shared/reporter.js';

export interface MatchFlags extends GlobalFlags, CoverageOptions {
  outputFormat?: 'paf' | 'mummer' | 'smem';
  names?: boolean;
  summary?: boolean;
}

/** Yields the output, and returns what it held. */
function* print(search: Search, flags: MatchFlags): Paced<Buffer, string> {
  const { summary, outputFormat, names } = flags;
  if (summary) return `${countOf(yield* asSummary(search), 'line')} of coverage by matches`;
  if (outputFormat === 'smem') return matches(yield* asSmems(search), 'super-maximal ');
  return matches(yield* outputFormat === 'mummer' ? asMummer(search, names) : asPaf(search));
}

function matches(count: number, kind = ''): string {
  return `${formatCount(count)} ${kind}${count === 1 ? 'match' : 'matches'}`;
}

function describeRules({ rules, queries }: Search): string {
  const { minLength, alphabet, isBothStrands, maxOccurrences } = rules;
  const { count } = queries.sequences;
  return [
    `of at least ${countOf(minLength, 'symbol')}`,
    `for ${formatCount(count)} ${count === 1 ? 'query' : 'queries'}`,
    `alphabet ${alphabet}`,
    alphabet === 'dna' && (isBothStrands ? 'both strands' : 'forward strand only'),
    maxOccurrences < Infinity &&
      `leaving out those that occur more than ${countOf(maxOccurrences, 'time')}`,
  ]
    .filter(Boolean)
    .join(', ');
}

export async function runMatch(folder: string, paths: string[], flags: MatchFlags): Promise<void> {
  if (paths.length === 0 && flags.filesFrom === undefined) {
    throw new EgsaError('usage', 'name the files of the queries, or give --files-from');
  }
  if (flags.byFile && !flags.summary) throw new EgsaError('usage', '--by-file needs --summary');
  if (flags.names && flags.outputFormat !== 'mummer') {
    throw new EgsaError('usage', '--names needs --output-format mummer');
  }
  let summary = '';
  function* find(search: Search): Paced<Buffer> {
    summary = `${yield* print(search, flags)} ${describeRules(search)}`;
  }
  await runReported({
    quiet: flags.quiet,
    run: ({ signal, onProgress, onWarning }) =>
      printChunks(runSearch({ folder }, paths, { ...flags, signal, onProgress, onWarning }, find)),
    summarize: () => summary,
  });
}
