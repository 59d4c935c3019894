/** The report's sections, words and tables. */
import { basename } from 'node:path';
import { countOf, formatCount } from '../../core/figures.js';
import { formatSize } from '../../core/sizes.js';
import { markup, type Content, type Markup } from '../html/markup.js';
import { facts, figures, note, page, section, table, type Column } from '../html/page.js';
import { guessAlphabet } from '../store/alphabet.js';
import { describeIndex } from '../store/info.js';
import { totalOf } from './histogram.js';
import {
  drawLcps,
  drawLengths,
  drawPhases,
  drawPlaces,
  drawRuns,
  drawUnique,
  noteOnStrands,
} from './plots.js';
import { MAX_PLACES, escapeHigh, type LocatedRepeat, type NamedPlace } from './repeats.js';
import { kmersAt, type Kmers, type Survey } from './survey.js';

/** Each starts a bin of the histograms. */
const TABLE_KS = [1, 2, 4, 6, 8, 12, 16, 21, 25, 31, 50, 75, 100, 150, 250, 500, 1000];

/** The most items of a list that are spelt out. */
const LISTED = { sources: 8, symbols: 30, places: 3 };

export function reportPage(title: string, survey: Survey): string {
  return page(
    title,
    summarize(survey),
    section(
      'Distributions',
      figures(drawLengths(survey), drawLcps(survey), drawUnique(survey), drawRuns(survey)),
    ),
    section('Longest repeats', listRepeats(survey)),
    section('k-mers', listKmers(survey)),
    section('Build', figures(drawPhases(survey.manifest.seconds))),
  );
}

/** Only an exact 0 or 1 is shown as 0% or 100%. */
function formatShare(part: number, whole: number): string {
  const percent = (100 * part) / whole;
  if (part > 0 && percent < 0.01) return '<0.01%';
  return part < whole && percent > 99.99 ? '>99.99%' : `${percent.toFixed(2)}%`;
}

function listSome(items: string[], most: number): string {
  const rest = items.length > most ? ` and ${formatCount(items.length - most)} more` : '';
  return items.slice(0, most).join(', ') + rest;
}

function showSymbol(byte: number): string {
  return byte === 0x20 ? 'space' : escapeHigh(Uint8Array.of(byte));
}

function summarize({ manifest, lengths, runs }: Survey): Markup {
  const { rowCount, sequenceCount, symbolCounts, bothStrands, maxLcp, meanLcp } = manifest;
  const [sequences, symbols] = [totalOf(lengths.sequences), totalOf(lengths.symbols)];
  const composition = [...symbolCounts.keys()]
    .filter((byte) => byte > 0 && symbolCounts[byte] > 0)
    .sort((one, other) => symbolCounts[other] - symbolCounts[one])
    .map((byte) => [showSymbol(byte), formatShare(symbolCounts[byte], rowCount - sequenceCount)])
    .map((words) => words.join('\u00a0'));
  const sources = manifest.sources.map(({ name }) => basename(name));
  const spread = [
    `shortest ${formatCount(lengths.shortest)}`,
    `median ${formatCount(lengths.median)}`,
    `N50 ${formatCount(lengths.n50)}`,
    `longest ${formatCount(manifest.longestSequence)}`,
  ];
  const size = formatSize(describeIndex(manifest).sizes.total);
  const mean = meanLcp < 100 ? meanLcp.toFixed(1) : formatCount(Math.round(meanLcp));
  const runCount = totalOf(runs);
  return facts([
    ['input', listSome(sources, LISTED.sources)],
    ['collection', `${countOf(sequences, 'sequence')}, ${countOf(symbols, 'symbol')}`],
    ['lengths', spread.join(', ')],
    ['symbols', listSome(composition, LISTED.symbols) || 'none'],
    ['index', `${countOf(rowCount, 'row')}${bothStrands ? ', of both strands' : ''}, ${size}`],
    ['LCP', `mean ${mean}, longest ${formatCount(maxLcp)}`],
    ['BWT', `${countOf(runCount, 'run')}, of mean length ${(rowCount / runCount).toFixed(2)}`],
  ]);
}

function countColumn<Row>(heading: string, count: (row: Row) => number): Column<Row> {
  return { heading, kind: 'number', cell: (row) => formatCount(count(row)) };
}

function listKmers(survey: Survey): Content {
  const rows = TABLE_KS.map((k) => kmersAt(survey, k)).filter(({ positions }) => positions > 0);
  if (rows.length === 0) return note('Every sequence is empty.');
  const columns: Column<Kmers>[] = [
    countColumn('k', ({ k }) => k),
    countColumn('positions', ({ positions }) => positions),
    countColumn('distinct k-mers', ({ distinct }) => distinct),
    countColumn('unique k-mers', ({ unique }) => unique),
    {
      heading: 'positions that are unique',
      kind: 'number',
      cell: ({ unique, positions }) => formatShare(unique, positions),
    },
  ];
  const rule =
    'A position counts if k symbols of its sequence start there. A unique k-mer occurs once' +
    `${survey.manifest.bothStrands ? ' over both strands' : ''}. N and X are ordinary symbols here.` +
    noteOnStrands(survey);
  return [note(rule), table(columns, rows)];
}

function listRepeats(survey: Survey): Content {
  const { repeats, whyNoRepeats, wildcards, manifest } = survey;
  if (whyNoRepeats) return note(`None were sought: ${whyNoRepeats}.`);
  const unmatched = listSome(wildcards.map(showSymbol), LISTED.symbols);
  const isDnaStrand = !manifest.bothStrands && guessAlphabet(manifest).kind === 'dna';
  const rule =
    (unmatched && ` Wildcards (${unmatched}) match nothing.`) +
    (isDnaStrand ? ' One strand was searched: inverted copies need --both-strands.' : '');
  if (repeats.length === 0) return note(`No string occurs twice.${rule}`);
  const columns: Column<LocatedRepeat>[] = [
    countColumn('rank', (repeat) => repeats.indexOf(repeat) + 1),
    countColumn('length', ({ length }) => length),
    countColumn('occurrences', ({ count }) => count),
    countColumn('sequences', ({ sequences }) => sequences),
    { heading: 'where', cell: (repeat) => listPlaces(repeat, manifest.bothStrands) },
    { heading: 'text', kind: 'code', cell: ({ text }) => unbroken(text) },
  ];
  const isSample = repeats.some(({ count }) => count > MAX_PLACES);
  return [
    figures(drawPlaces(survey, isSample ? MAX_PLACES : undefined)),
    note(`Maximal repeats. Positions count from 0, and ranges exclude their end.${rule}`),
    table(columns, repeats),
  ];
}

function unbroken(text: string): Markup {
  return markup`<span style="white-space: pre">${text}</span>`;
}

/** A line per sequence, since a name can be long. */
function listPlaces({ places, length, count }: LocatedRepeat, bothStrands: boolean): Content {
  const listed = places.slice(0, LISTED.places);
  const showRange = ({ start, strand }: NamedPlace): Markup => {
    const range = `${formatCount(start)}–${formatCount(start + length)}`;
    return markup` ${unbroken(bothStrands ? `${range} (${strand})` : range)}`;
  };
  const lines = [...new Set(listed.map(({ sequence }) => sequence))].map((sequence) => {
    const own = listed.filter((place) => place.sequence === sequence);
    const ranges = own.map((place, at) => [at > 0 ? ';' : '', showRange(place)]);
    return markup`<div><bdi class="code">${own[0].name}</bdi>${ranges}</div>`;
  });
  const rest = count - listed.length;
  return [lines, rest > 0 ? markup`<div class="note">and ${formatCount(rest)} more</div>` : ''];
}
