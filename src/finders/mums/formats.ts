/** Maximal unique matches as the files of MUMmer 3.23 and Mumemto 1.4. */
import { isAbsolute, resolve } from 'node:path';
import { EgsaError } from '../../../core/errors.js';
import { flatMap, forEach, type Paced } from '../../../core/paced.js';
import { findStoredInput } from '../../input/sources/stored-input.js';
import { CHUNK_BYTES, asBytes, inChunks } from '../../print/chunks.js';
import { runFinder, type Context } from '../../scan/context.js';
import { Genomes } from '../../scan/genomes.js';
import type { IndexReader } from '../../store/index-reader.js';
import type { Match } from './match.js';
import { adviseFiles, searchMums, type MumOptions, type MumSearch } from './mums.js';

/** A line of MUMmer's, in the order that sorts it. `QUERY` is the strand's sequence in the index. */
const [QUERY, REFERENCE, REFERENCE_START, QUERY_START, LENGTH] = [0, 1, 2, 3, 4];

/** From here on a position fills its column, and `mummerplot` wants a line to start with a blank. */
const UNINDENTED_START = 10_000_000;

export interface MummerOptions extends MumOptions {
  /** Names the reference's sequence even if it has only one, as `mummer -F` does. */
  names?: boolean;
}

/** As `mummer -mum -n` prints them, with `-b -c` on both strands. The first genome is the reference. */
export function mumsAsMummer(
  index: IndexReader,
  options: MummerOptions = {},
): AsyncGenerator<Uint8Array, void> {
  return runFinder(index, options, (context) =>
    asMummer(context, searchMums(context, options), options),
  );
}

/** As Mumemto's `.mums` file. */
export function mumsAsMumemto(
  index: IndexReader,
  options: MumOptions = {},
): AsyncGenerator<Uint8Array, void> {
  return runFinder(index, options, (context) => asMumemto(context, searchMums(context, options)));
}

/** As the `.lengths` file that Mumemto's tools read beside it: each genome, then its sequences. */
export function mumemtoLengths(
  index: Pick<IndexReader, 'folder'>,
  options: Omit<MumOptions, 'minLength' | 'minSequences'> = {},
): AsyncGenerator<Uint8Array, void> {
  // It reads no rows, so it has no progress to report.
  return runFinder(index, { ...options, onProgress: undefined }, (context) =>
    asBytes(inChunks(lengthLines(context, new Genomes(context.store, options.byFile ?? false)))),
  );
}

export function asMummer(
  context: Context,
  search: MumSearch,
  { names = false }: MummerOptions = {},
): Paced<Buffer> {
  const { genomes } = search;
  if (genomes.count === 2) return asBytes(inChunks(mummerLines(context, search, names)));
  const has = `${context.store.folder} has ${genomes.describe()}`;
  const advice =
    (context.store.manifest.sources.length === 2 && adviseFiles(context, genomes)) ||
    'Build an index of the two, or choose another format.';
  throw new EgsaError('usage', `MUMmer's format is for two genomes, and ${has}\n${advice}`);
}

export function asMumemto(_: Context, { genomes, matches }: MumSearch): Paced<Buffer> {
  return asBytes(inChunks(flatMap(matches, (match) => mumemtoLine(match, genomes))));
}

/**
 * A heading for each strand of each query sequence, and its matches in the order of the reference.
 * Positions count from 1. On the reverse strand, the query's is that of the match's last symbol.
 */
function* mummerLines(
  context: Context,
  { genomes, matches }: MumSearch,
  names: boolean,
): Paced<string> {
  const { sequences, store } = context;
  const lines = context.workspace.sortedList(5, store.rows.count);
  let lastStart = 0;
  yield* forEach(matches, (match) => {
    lastStart = Math.max(lastStart, match.start(0) + 1);
    const [length, isReverse] = [match.length, match.strand(1) === '-'];
    const query = match.sequence(1) + Number(isReverse);
    const queryStart = match.start(1) + (isReverse ? length : 1);
    lines.add(query, match.sequence(0), match.start(0) + 1, queryStart, length);
  });
  yield* lines.sort();

  const firstQuery = genomes.firstSequence(1);
  const hasNames = names || firstQuery > sequences.strands;
  if (!hasNames && lastStart >= UNINDENTED_START) {
    context.warn('mummerplot cannot read positions from 10,000,000 without --names; mgaps can');
  }
  const labelOf = hasNames ? yield* referenceLabels(context, firstQuery) : () => '';
  let rank = 0;
  const column = (field: number): string => digits(lines.get(rank, field)).padStart(8);
  for (let query = firstQuery; query < genomes.firstSequence(2); query++) {
    const isReverse = sequences.isReverse(query);
    yield `> ${nameOf(context, query - Number(isReverse))}${isReverse ? ' Reverse' : ''}\n`;
    for (; rank < lines.count && lines.get(rank, QUERY) === query; rank++) {
      const label = labelOf(lines.get(rank, REFERENCE));
      yield `${label}${column(REFERENCE_START)}  ${column(QUERY_START)}  ${column(LENGTH)}\n`;
    }
  }
}

/** What a line of four columns starts with: a name, as wide as the reference's longest. */
function* referenceLabels(
  context: Context,
  end: number,
): Paced<never, (sequence: number) => string> {
  const { strands } = context.sequences;
  let width = 0;
  for (let sequence = 0; sequence < end; sequence += strands) {
    width = Math.max(width, nameOf(context, sequence).length);
    if (context.tick()) yield;
  }
  let [last, label] = [-1, ''];
  return (sequence) => {
    if (sequence !== last) label = `  ${nameOf(context, sequence).padEnd(width)}  `;
    last = sequence;
    return label;
  };
}

/** A character per byte. */
function nameOf({ sequences }: Context, sequence: number): string {
  return asWord(sequences.name(sequence));
}

/** The readers of both formats end a name at white space, so that becomes `_`. */
function asWord(name: Buffer): string {
  return name.toString('latin1').replace(/[\t-\r ]/g, '_');
}

/** The absolute path of each genome, if each is a file. Mumemto's tools open them, from any folder. */
function pathsOfGenomes(context: Context, genomes: Genomes): string[] | undefined {
  const { folder, manifest } = context.store;
  if (genomes.count !== manifest.sources.length) return undefined;
  // What had no file is said to lie in the index, and keeps its name.
  const paths = findStoredInput(folder, [])!.sources.map(({ name, path }) =>
    path === resolve(folder) ? name : path,
  );
  if (!genomes.areFiles && !paths.every((path) => isAbsolute(path))) return undefined;
  const broken = paths.find((path) => /[\t-\r ]/.test(path));
  if (broken) {
    context.warn(`Mumemto's tools cannot open ${broken}: in their files, white space ends a path`);
  }
  return paths;
}

function* lengthLines(context: Context, genomes: Genomes): Paced<string> {
  const { sequences } = context;
  const paths = pathsOfGenomes(context, genomes);
  for (let genome = 0; genome < genomes.count; genome++) {
    const [first, end] = [genomes.firstSequence(genome), genomes.firstSequence(genome + 1)];
    const name = paths ? asWord(Buffer.from(paths[genome])) : nameOf(context, first);
    yield `${name} * ${genomes.length(genome)}\n`;
    for (let sequence = first; sequence < end; sequence += sequences.strands) {
      yield `${name} ${nameOf(context, sequence)} ${sequences.remaining(sequence, 0)}\n`;
    }
  }
}

/** The length, each genome's position, and each one's strand. A genome without the match has neither. */
function* mumemtoLine(match: Match, genomes: Genomes): Generator<string, void> {
  let text = String(match.length);
  for (const isStrands of [false, true]) {
    let at = 0;
    for (let genome = 0; genome < genomes.count; genome++) {
      text += genome === 0 ? '\t' : ',';
      if (at < match.count && match.genome(at) === genome) {
        text += isStrands ? match.strand(at) : digits(match.position(at));
        at++;
      }
      if (text.length < CHUNK_BYTES) continue;
      yield text;
      text = '';
    }
  }
  yield `${text}\n`;
}

/** `String` would keep each result alive in V8's cache of numbers, and so fill the old generation. */
function digits(value: number): string {
  return value.toFixed(0);
}
