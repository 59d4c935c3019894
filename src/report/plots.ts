/** The report's plots. Each has a bounded number of marks, whatever the index. */
import { formatCount, formatDuration, formatRoughly } from '../../core/figures.js';
import type { Markup } from '../html/markup.js';
import { COLORS, Plot, figure } from '../html/plot.js';
import type { Manifest } from '../store/manifest.js';
import { barsOf, binStarts, totalOf, type Bar, type Histogram } from './histogram.js';
import { kmersAt, type Survey } from './survey.js';

const [BLUE, ORANGE] = COLORS;

/** Where a bar for the value 0 starts, on an axis of logarithms. */
const ZERO = 0.5;

/** "1k" for 1,000, and "2.5M". */
function formatTick(value: number): string {
  return value === ZERO ? '0' : formatRoughly(value).replace('.0', '');
}

/** Marks over an axis of logarithms, with as many round ticks as there is room for. */
function overLogAxis(
  label: string,
  least: number,
  most: number,
  marks: Plot.Markish,
): Plot.PlotOptions {
  const decades = Math.log10(most / least);
  const multiples = decades > 3.5 ? [1] : decades > 1 ? [1, 2, 5] : [1, 2, 3, 4, 5, 6, 8];
  const round = Array.from({ length: 16 }, (_, power) => multiples.map((one) => one * 10 ** power));
  const ticks = [ZERO, ...round.flat()].filter((tick) => tick >= least && tick <= most);
  // With `tickFormat` instead of `text`, the scale would leave some ticks without a label.
  const axis = Plot.axisX(ticks, {
    text: formatTick,
    label,
    labelAnchor: 'center',
    labelArrow: 'none',
  });
  return { x: { type: 'log', domain: [least, most] }, marks: [axis, Plot.ruleY([0]), marks] };
}

function shareAxis(label: string): Plot.ScaleOptions {
  return { label, labelArrow: 'none', grid: true, ticks: 5, tickFormat: '~%' };
}

function describeBar({ from, to, total }: Bar): string {
  const range = to - from > 1 ? `${formatCount(from)} to ${formatCount(to - 1)}` : from;
  return `${range}: ${formatCount(total)}`;
}

/** A bar per doubling, so that all are as wide. Two histograms share each bar's place. */
function drawBars(xLabel: string, yLabel: string, ...histograms: Histogram[]): Plot.PlotOptions {
  const series = histograms.map(barsOf);
  const [{ from }, { to }] = [series[0][0], series[0].at(-1)!];
  const marks = series.map((bars, at) => {
    const whole = totalOf(histograms[at]);
    const edge = (bar: Bar, part: number): number =>
      Math.max(ZERO, bar.from) * 2 ** (0.04 + (0.92 * part) / series.length);
    return Plot.rectY(bars, {
      x1: (bar) => edge(bar, at),
      x2: (bar) => edge(bar, at + 1),
      y: (bar) => bar.total / whole,
      fill: COLORS[at],
      title: describeBar,
    });
  });
  return {
    ...overLogAxis(xLabel, from > 1 ? from / 2 : from || ZERO, 2 * to, marks),
    y: shareAxis(yLabel),
  };
}

export function drawLengths({ lengths }: Survey): Markup {
  const histograms = [lengths.sequences, lengths.symbols].filter((one) => totalOf(one) > 0);
  return figure({
    title: 'Sequence lengths',
    note: 'A pair of bars for each doubling of the length.',
    legend: ['sequences', 'symbols in them'],
    plot: drawBars('length', 'share', ...histograms),
  });
}

export function drawLcps({ lcps, manifest }: Survey): Markup {
  const plot = drawBars('LCP', 'share of rows', lcps);
  const tail = binStarts(manifest.maxLcp, 16).map((lcp) => [
    lcp,
    totalOf(lcps, lcp) / manifest.rowCount,
  ]);
  return figure({
    title: 'LCP distribution',
    note: 'The symbols that a suffix shares with the one before it.',
    legend: ['rows in each doubling', 'rows with this LCP or more'],
    plot: {
      ...plot,
      y: { ...plot.y, domain: [0, 1] },
      marks: [plot.marks, Plot.line(tail, { stroke: ORANGE, strokeWidth: 2 })],
    },
  });
}

export function drawUnique(survey: Survey): Markup {
  const points = binStarts(survey.manifest.maxLcp + 1, 16)
    .map((k) => kmersAt(survey, k))
    .filter(({ positions }) => positions > 0);
  const line = (count: 'unique' | 'distinct', stroke: string): Plot.Markish =>
    Plot.line(points, {
      x: 'k',
      y: (point) => point[count] / point.positions,
      stroke,
      strokeWidth: 2,
      marker: points.length < 10 ? 'dot' : 'none',
    });
  return figure({
    title: 'Unique positions at each k',
    note: `Of the positions that have k symbols left in their sequence.${noteOnStrands(survey)}`,
    legend: ['k-mer occurs once', 'distinct k-mers'],
    plot: {
      ...overLogAxis('k', 1, Math.max(2, points.at(-1)?.k ?? 0), [
        line('distinct', ORANGE),
        line('unique', BLUE),
      ]),
      y: { ...shareAxis('share of positions'), domain: [0, 1] },
    },
  });
}

export function drawRuns({ runs, runRows }: Survey): Markup {
  return figure({
    title: 'BWT runs',
    note: 'Stretches of one symbol. The longer they are, the better the BWT compresses.',
    legend: ['runs', 'rows in them'],
    plot: drawBars('run length', 'share', runs, runRows),
  });
}

/** `sampleSize` is the most occurrences of a repeat that are known, if some repeat has more. */
export function drawPlaces({ repeats, lengths }: Survey, sampleSize?: number): Markup {
  const copies = repeats.flatMap(({ places, length }, at) =>
    places.map((place) => ({ ...place, rank: at + 1, end: place.position + length })),
  );
  return figure({
    title: 'Where they lie',
    note: `A mark for each occurrence${sampleSize ? `, up to ${sampleSize} of a repeat` : ''}.`,
    wide: true,
    plot: {
      height: 72 + 18 * repeats.length,
      marginTop: 10,
      x: {
        label: 'position in the input sequences, set end to end',
        labelAnchor: 'center',
        labelArrow: 'none',
        domain: [0, totalOf(lengths.symbols)],
        tickFormat: (tick: number) => (Number.isInteger(tick) ? formatTick(tick) : ''),
      },
      y: { label: 'rank', type: 'band', grid: true, padding: 0.35, tickSize: 0 },
      marks: [
        Plot.barX(copies, {
          x1: 'position',
          x2: 'end',
          y: 'rank',
          fill: BLUE,
          fillOpacity: 0.5,
          stroke: BLUE,
          strokeWidth: 2.5,
          title: ({ start, strand }) => `from ${formatCount(start)} (${strand}) in its sequence`,
        }),
      ],
    },
  });
}

export function drawPhases({ ingest, phase1, phase2, total }: Manifest['seconds']): Markup {
  const phases = [
    { name: 'reading', seconds: ingest },
    { name: 'sorting', seconds: phase1 },
    { name: 'merging', seconds: phase2 },
  ];
  const place = { x: 'seconds', y: 'name' };
  const text = ({ seconds }: { seconds: number }): string =>
    seconds < 1 ? `${Math.round(1000 * seconds)} ms` : formatDuration(seconds);
  return figure({
    title: 'Time by phase',
    note: `${text({ seconds: total })} of wall time. Of a resumed build, only the last part counts.`,
    plot: {
      height: 110,
      marginTop: 6,
      marginBottom: 6,
      marginLeft: 64,
      marginRight: 90,
      x: { axis: null, domain: [0, Math.max(ingest, phase1, phase2) || 1] },
      y: { label: null, domain: phases.map(({ name }) => name), tickSize: 0 },
      marks: [
        Plot.barX(phases, { ...place, fill: BLUE }),
        Plot.text(phases, { ...place, text, textAnchor: 'start', dx: 6 }),
      ],
    },
  });
}

/** For beside any count of k-mers. Counters such as `jellyfish count -C` give about half as many. */
export function noteOnStrands({ manifest }: Survey): string {
  return manifest.bothStrands
    ? ' Both strands are counted, so a k-mer and its reverse complement are two distinct k-mers.'
    : '';
}
