/** Maximal unique matches as one page: a dot plot of two genomes, or synteny ribbons of more. */
import { basename, resolve } from 'node:path';
import { EgsaError } from '../../../core/errors.js';
import { formatCount } from '../../../core/figures.js';
import { MIB } from '../../../core/sizes.js';
import { forEach } from '../../../core/paced.js';
import { checkOutputFile, writeOutputFile } from '../../../core/files/output-file.js';
import { runFinder, type Context } from '../../scan/context.js';
import type { Genomes } from '../../scan/genomes.js';
import { guessAlphabet } from '../../store/alphabet.js';
import type { IndexReader } from '../../store/index-reader.js';
import { filesOfIndex } from '../../input/sources/kept-files.js';
import type { Match } from '../../finders/mums/match.js';
import { DEFAULT_MIN_LENGTH, adviseFiles, searchMums } from '../../finders/mums/mums.js';
import type { MumOptions } from '../../finders/mums/mums.js';
import { markup, type Markup } from '../../html/markup.js';
import { facts, note, page, section, table, type Column } from '../../html/page.js';
import { DotPlot } from './dots.js';
import { Ribbons } from './ribbons.js';
import { tracksOf, type Track } from './tracks.js';

const MAX_GENOMES = 400;
/** The most that either figure holds. */
const FIGURE_BYTES = 5 * MIB;

export interface MumPlotOptions extends MumOptions {
  /** The HTML file to write. A file of that name is replaced. */
  output: string;
  /** The page's heading. Default: the name of the index's folder. */
  title?: string;
}

/** Draws what `findMums` finds. The page has no script and loads nothing. */
export async function writeMumPlot(index: IndexReader, options: MumPlotOptions): Promise<void> {
  const pages = runFinder(index, options, function* (context) {
    const { genomes, matches } = searchMums(context, options);
    const plot = new MumPlot(context, genomes, options);
    yield* forEach(matches, (match) => plot.add(match));
    yield plot.draw();
  });
  // The finder's last report of progress may still abort it, so the file is written after its end.
  let html = '';
  for await (html of pages);
  writeOutputFile(options.output, html);
}

/** Gathers the matches of a scan by pixel. */
export class MumPlot {
  private readonly tracks: Track[];
  private readonly figure: DotPlot | Ribbons;
  private matchCount = 0;
  private longest = 0;

  constructor(
    private readonly context: Context,
    genomes: Genomes,
    private readonly options: MumPlotOptions,
  ) {
    const { output } = options;
    const { folder } = context.store;
    if (typeof output !== 'string')
      throw new EgsaError('usage', 'output must be the path of a file');
    checkOutputFile(output, { keep: filesOfIndex(folder) });
    if (genomes.count > MAX_GENOMES) {
      const has = `${folder} has ${genomes.describe()}`;
      const advice = adviseFiles(context, genomes) ?? 'Build an index of fewer.';
      throw new EgsaError(
        'usage',
        `a plot is for up to ${MAX_GENOMES} genomes, and ${has}\n${advice}`,
      );
    }
    context.workspace.claim(FIGURE_BYTES);
    this.tracks = tracksOf(context, genomes);
    this.figure = genomes.count === 2 ? new DotPlot(this.tracks) : new Ribbons(this.tracks);
  }

  add(match: Match): void {
    const { tracks, figure } = this;
    const { length } = match;
    this.matchCount++;
    this.longest = Math.max(this.longest, length);
    for (let at = 0; at < match.count; at++) {
      const genome = match.genome(at);
      tracks[genome].matches++;
      tracks[genome].matchedSymbols += length;
      if (match.strand(at) === '-') tracks[genome].reverseMatches++;
      if (at === 0 || match.genome(at - 1) !== genome - 1) continue;
      const isInverted = match.strand(at) !== match.strand(at - 1);
      const [from, to] = [match.position(at - 1), match.position(at)];
      figure.add({ genome: genome - 1, from, to, length, isInverted });
    }
  }

  /** The page, once the scan has ended. */
  draw(): string {
    const { options, tracks } = this;
    const { folder, manifest } = this.context.store;
    const { title = basename(resolve(folder)), minLength = DEFAULT_MIN_LENGTH } = options;
    const { minSequences = tracks.length } = options;
    const { bothStrands } = manifest;
    const share = minSequences < tracks.length ? `at least ${minSequences} of` : 'each of';
    return page(
      title,
      facts([
        ['Maximal unique matches', formatCount(this.matchCount)],
        ['Sought', `${minLength} symbols or more, in ${share} ${tracks.length} genomes`],
        ['Longest', formatCount(this.longest)],
      ]),
      !bothStrands && guessAlphabet(manifest).kind === 'dna'
        ? note('The index has one strand, so inversions are missing. Build it with --both-strands.')
        : undefined,
      this.figure.draw(bothStrands),
      section('Genomes', genomeTable(tracks, bothStrands)),
    );
  }
}

function genomeTable(tracks: readonly Track[], bothStrands: boolean): Markup {
  const counts = (heading: string, countOf: (track: Track) => number): Column<Track> => ({
    heading,
    kind: 'number',
    cell: (track) => formatCount(countOf(track)),
  });
  const columns: Column<Track>[] = [
    { heading: 'Genome', cell: ({ name }) => markup`<bdi>${name}</bdi>` },
    counts('Sequences', (track) => track.sequenceCount),
    counts('Symbols', (track) => track.length),
    counts('Matches', (track) => track.matches),
    ...(bothStrands ? [counts('On the reverse strand', (track) => track.reverseMatches)] : []),
    counts('Sum of their lengths', (track) => track.matchedSymbols),
  ];
  return table(columns, tracks);
}
