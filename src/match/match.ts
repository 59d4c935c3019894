/** `match` in the library. */
import { map, type Paced } from '../../core/paced.js';
import type { Input } from '../input/sources/options.js';
import { asCopies } from '../print/chunks.js';
import type { IndexReader } from '../store/index-reader.js';
import type { SequenceCursor } from '../store/sequence-cursor.js';
import type { Occurrence } from '../store/sequences.js';
import { genomeCoverage } from './coverage.js';
import { asMummer, asPaf, queryName } from './formats.js';
import { maximalMatches, superMaximalMatches } from './matches.js';
import type { CoverageOptions, MatchOptions } from './options.js';
import { runSearch, type Search } from './search.js';

export interface QueryResult {
  /** The query's number among all queries, from 0. */
  query: number;
  queryName: string;
  queryLength: number;
}

export interface QueryStretch extends QueryResult {
  /** On the query's forward strand. */
  queryStart: number;
  queryEnd: number;
}

/** A maximal exact match: a stretch of a query, and its occurrence in the index. */
export interface ExactMatch extends QueryStretch, Occurrence {}

export interface SuperMaximalMatch extends QueryStretch {
  /** Its occurrences, on the strands that are searched. */
  count: number;
}

export interface Coverage extends QueryResult {
  /** The number of an input sequence of the index, or with `byFile` an index into `info.sources`. */
  genome: number;
  /** The query's symbols that lie in some match with the genome. */
  covered: number;
}

/** The maximal exact matches of the queries with the index, by query and start. */
export function findMatches(
  index: IndexReader,
  queries: Input,
  options: MatchOptions = {},
): AsyncGenerator<ExactMatch, void> {
  return runSearch(index, queries, options, matchObjects);
}

/** Each stretch of a query that matches and lies in no longer one that does, once. */
export function findSuperMaximalMatches(
  index: IndexReader,
  queries: Input,
  options: MatchOptions = {},
): AsyncGenerator<SuperMaximalMatch, void> {
  return runSearch(index, queries, options, superMaximalObjects);
}

/** For each query, the genomes that it has a match with: those that cover most of it first. */
export function findCoverage(
  index: IndexReader,
  queries: Input,
  options: CoverageOptions = {},
): AsyncGenerator<Coverage, void> {
  return runSearch(index, queries, options, coverageObjects);
}

/** `findMatches` as PAF. */
export function matchesAsPaf(
  index: IndexReader,
  queries: Input,
  options: MatchOptions = {},
): AsyncGenerator<Uint8Array, void> {
  return runSearch(index, queries, options, (search) => asCopies(asPaf(search)));
}

/** `findMatches` as `mummer -maxmatch -n -b -c` prints them, and with `names` as its `-F` does. */
export function matchesAsMummer(
  index: IndexReader,
  queries: Input,
  options: MatchOptions & { names?: boolean } = {},
): AsyncGenerator<Uint8Array, void> {
  return runSearch(index, queries, options, (search) => asMummer(search, options.names));
}

function describe(query: SequenceCursor): QueryResult {
  const name = queryName(query).toString();
  return { query: query.sequence, queryName: name, queryLength: query.length };
}

/** Moves the cursor to the query of a stretch. */
function describeStretch(query: SequenceCursor, start: number, end: number): QueryStretch {
  query.advanceTo(start);
  return { ...describe(query), queryStart: start - query.start, queryEnd: end - query.start };
}

export function matchObjects(search: Search): Paced<ExactMatch> {
  const query = search.queries.sequences.walk();
  return map(maximalMatches(search), ({ start, end, target }) => ({
    ...describeStretch(query, start, end),
    ...target,
    end: target.start + end - start,
  }));
}

export function superMaximalObjects(search: Search): Paced<SuperMaximalMatch> {
  const query = search.queries.sequences.walk();
  return map(superMaximalMatches(search), ({ start, end, count }) => ({
    ...describeStretch(query, start, end),
    count,
  }));
}

export function coverageObjects(search: Search): Paced<Coverage> {
  return map(genomeCoverage(search), ({ query, genome, covered }) => ({
    ...describe(query),
    genome,
    covered,
  }));
}
