/** Maximal unique matches as one page: a dot plot of two genomes, or synteny ribbons of more. */
import { basename, join, resolve } from 'node:path';
import { EgsaError } from '../../../core/errors.js';
import { formatCount } from '../../../core/figures.js';
import { checkOutputFile, writeOutputFile } from '../../../core/files/output-file.js';
import type { Context, Steps } from '../../finders/intervals/driver.js';
import type { Genomes } from '../../finders/intervals/genomes.js';
import type { Match } from '../../finders/mums/match.js';
import { DEFAULT_MIN_LENGTH, adviseFiles, scanMums, watched } from '../../finders/mums/mums.js';
import type { MumOptions } from '../../finders/mums/mums.js';
import { markup, type Markup } from '../../html/markup.js';
import { facts, note, page, section, table, type Column } from '../../html/page.js';
import type { GesaIndex } from '../../search/open-index.js';
import { INDEX_FILES } from '../../store/manifest.js';
import { DotPlot } from './dots.js';
import { Ribbons } from './ribbons.js';
import { tracksOf, type Track } from './tracks.js';

const MAX_GENOMES = 400;

export interface MumPlotOptions extends MumOptions {
  /** The HTML file to write. A file of that name is replaced. */
  output: string;
  /** The page's heading. Default: the name of the index's folder. */
  title?: string;
}

/** Draws what `findMums` finds. The page has no script and loads nothing. */
export async function writeMumPlot(index: GesaIndex, options: MumPlotOptions): Promise<void> {
  const plot = new MumPlot(index, options);
  const matches = scanMums(index, options, (...scan) => plot.watch(...scan));
  while (!(await matches.next()).done);
  plot.write();
}

/**
 * Gathers the matches of a scan by pixel, in 5 MiB at most. The workspace can spare that: of its shares
 * for colors and for one match, so few genomes use next to nothing.
 */
export class MumPlot {
  private tracks: Track[] = [];
  private figure?: DotPlot | Ribbons;
  private matchCount = 0;
  private longest = 0;

  constructor(
    private readonly index: GesaIndex,
    private readonly options: MumPlotOptions,
  ) {
    const { output } = options;
    if (typeof output !== 'string')
      throw new EgsaError('usage', 'output must be the path of a file');
    checkOutputFile(output, { keep: INDEX_FILES.map((name) => join(index.folder, name)) });
  }

  watch(matches: Steps<Match>, genomes: Genomes, context: Context): Steps<Match> {
    if (genomes.count > MAX_GENOMES) {
      const has = `${this.index.folder} has ${genomes.describe()}`;
      const advice = adviseFiles(context, genomes) ?? 'Build an index of fewer.';
      throw new EgsaError(
        'usage',
        `a plot is for up to ${MAX_GENOMES} genomes, and ${has}\n${advice}`,
      );
    }
    const tracks = (this.tracks = tracksOf(context, genomes));
    const figure = (this.figure = tracks.length === 2 ? new DotPlot(tracks) : new Ribbons(tracks));
    return watched(matches, (match) => {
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
    });
  }

  /** Once the scan has ended. */
  write(): void {
    const { index, options, tracks } = this;
    const { title = basename(resolve(index.folder)), minLength = DEFAULT_MIN_LENGTH } = options;
    const { minSequences = tracks.length } = options;
    const { bothStrands, alphabetKind } = index.info;
    const share = minSequences < tracks.length ? `at least ${minSequences} of` : 'each of';
    const html = page(
      title,
      facts([
        ['Maximal unique matches', formatCount(this.matchCount)],
        ['Sought', `${minLength} symbols or more, in ${share} ${tracks.length} genomes`],
        ['Longest', formatCount(this.longest)],
      ]),
      !bothStrands && alphabetKind === 'dna'
        ? note('The index has one strand, so inversions are missing. Build it with --both-strands.')
        : undefined,
      this.figure!.draw(bothStrands),
      section('Genomes', genomeTable(tracks, bothStrands)),
    );
    options.signal?.throwIfAborted();
    writeOutputFile(options.output, html);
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
