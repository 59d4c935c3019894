/** The distinct k-mers with their counts, and how many have each count: what a k-mer counter gives. */
import { checkWhole } from '../../../core/checks.js';
import { forEach, map, type Paced } from '../../../core/paced.js';
import { asCopies } from '../../print/chunks.js';
import { isPlainSymbol } from '../../print/escape.js';
import { Table } from '../../print/table.js';
import { runFinder, type Context } from '../../scan/context.js';
import { DistinctKmers } from '../../scan/distinct-kmers.js';
import { Orientation } from '../../scan/kernels/constants.js';
import { warnOfOneStrand } from '../../scan/kmer-warnings.js';
import { checkChoice, type FinderOptions } from '../../scan/options.js';
import type { IndexReader } from '../../store/index-reader.js';
import { PlaneCodes, checkPackable } from './plane-codes.js';
import { Spelling } from './spelling.js';

const [TAB, BLANK] = Buffer.from('\t ');
/** The histogram has an array for the counts below this. An index can have only few that are larger. */
const DENSE_COUNTS = 1 << 14;

export interface KmerOptions extends FinderOptions {
  /** The length of the k-mers. */
  k: number;
  /** Only the k-mers that occur so often, or more. Default: 1. */
  minCount?: number;
  /** Only those that occur at most so often. */
  maxCount?: number;
}

export interface KmerTableOptions extends KmerOptions {
  /** Gives `count kmers` instead of `kmer count`. */
  histogram?: boolean;
  /** `jellyfish` has a blank between the columns, and no header. Default: `tsv`. */
  outputFormat?: 'tsv' | 'jellyfish';
}

export interface KmerCount {
  /** A character for each byte. On both strands, the smaller of a k-mer and its reverse complement. */
  kmer: string;
  count: number;
}

export interface HistogramBin {
  count: number;
  /** The distinct k-mers that occur so often. */
  kmers: number;
}

/** The distinct k-mers without a wildcard, in sorted order. */
export function findKmers(
  index: IndexReader,
  options: KmerOptions,
): AsyncGenerator<KmerCount, void> {
  return runFinder(index, options, kmerCounts);
}

/** Each count that some k-mer has, from the least. */
export function kmerHistogram(
  index: IndexReader,
  options: KmerOptions,
): AsyncGenerator<HistogramBin, void> {
  return runFinder(index, options, histogramBins);
}

/** What `egsa kmers` prints, in chunks. */
export function kmersAsTable(
  index: IndexReader,
  options: KmerTableOptions,
): AsyncGenerator<Buffer, void> {
  return runFinder(index, options, (context) => asCopies(kmerText(context, options)));
}

export function* kmerCounts(context: Context, options: KmerOptions): Paced<KmerCount> {
  const spelling = yield* spell(context, options, new PlaneCodes(context));
  if (!spelling) return;
  yield* spelling.results((symbols, count) => ({ kmer: symbols.toString('latin1'), count }));
}

/** It reads no symbol of a k-mer. */
export function* histogramBins(context: Context, options: KmerOptions): Paced<HistogramBin> {
  const distinct = distinctKmers(context, options);
  if (!(yield* distinct.prepare())) return;
  const { counts, orientations } = distinct;
  const dense = context.workspace.takeNumbers(DENSE_COUNTS);
  const sparse = new Map<number, number>();
  // On both strands, every k-mer but a palindrome is listed again as its reverse complement.
  const share = 1 / context.sequences.strands;
  yield* forEach(distinct.lists(), (length) => {
    for (let at = 0; at < length; at++) {
      const count = counts[at];
      const weight = orientations[at] === Orientation.Palindrome ? 1 : share;
      if (count < DENSE_COUNTS) dense[count] += weight;
      else sparse.set(count, (sparse.get(count) ?? 0) + weight);
    }
  });
  for (const bins of [dense.entries(), [...sparse].sort(([one], [other]) => one - other)]) {
    for (const [count, kmers] of bins) if (kmers > 0) yield { count, kmers };
  }
}

/** Each chunk is valid until the next is asked for. It returns the number of distinct k-mers. */
export function* kmerText(context: Context, options: KmerTableOptions): Paced<Buffer, number> {
  const { histogram, outputFormat = 'tsv' } = options;
  checkChoice('outputFormat', outputFormat, ['tsv', 'jellyfish']);
  const isTsv = outputFormat === 'tsv';
  const table = new Table(!isTsv ? [] : histogram ? ['count', 'kmers'] : ['kmer', 'count']);
  const formatted = (chunks: Paced<Buffer, number>): Paced<Buffer, unknown> =>
    isTsv ? chunks : map(chunks, withBlanks);
  if (histogram) {
    let kmerCount = 0;
    yield* formatted(
      table.list(histogramBins(context, options), ({ count, kmers }) => {
        kmerCount += kmers;
        return table.integer(count).integer(kmers).endRow();
      }),
    );
    return kmerCount;
  }
  const codes = new PlaneCodes(context);
  const spelling = yield* spell(context, options, codes);
  if (spelling && !codes.symbols.every(isPlainSymbol)) {
    const rows = spelling.results((symbols, count) =>
      table.symbols(symbols, symbols.length).integer(count).endRow(),
    );
    yield* formatted(table.list(rows, (isFull) => isFull));
  } else {
    yield table.take();
    if (spelling) yield* spelling.lines(isTsv ? TAB : BLANK);
  }
  return spelling?.kmerCount ?? 0;
}

/** A table escapes the tabs in its fields, so those that are left lie between them. */
function withBlanks(chunk: Buffer): Buffer {
  for (let at = 0; at < chunk.length; at++) if (chunk[at] === TAB) chunk[at] = BLANK;
  return chunk;
}

/** Returns nothing if no sequence is long enough. */
function* spell(
  context: Context,
  options: KmerOptions,
  codes: PlaneCodes,
): Paced<never, Spelling | undefined> {
  const distinct = distinctKmers(context, options);
  checkPackable(options.k, 'without --histogram');
  return (yield* distinct.prepare())
    ? new Spelling(context, distinct, codes, options.k)
    : undefined;
}

function distinctKmers(
  context: Context,
  { k, minCount = 1, maxCount }: KmerOptions,
): DistinctKmers {
  checkWhole('k', k, 1);
  checkWhole('minCount', minCount, 1);
  if (maxCount !== undefined) checkWhole('maxCount', maxCount, minCount);
  warnOfOneStrand(
    context,
    'a k-mer and its reverse complement are counted apart; ' +
      'to count them as one, as jellyfish count -C does, build with --both-strands',
  );
  return new DistinctKmers(context, { k, minCount, maxCount: maxCount ?? Infinity });
}
