/** A benchmark as one page: its table, time by step, memory, and time against memory. */
import { MIB, formatSize } from '../../core/sizes.js';
import type { Markup } from '../html/markup.js';
import { facts, figures, note, page, section, table } from '../html/page.js';
import { COLORS, Plot, figure } from '../html/plot.js';
import { benchColumns } from './columns.js';
import type { BenchResults, BenchRun } from './results.js';

type Finished = BenchRun & { sorter: string };

const BAR_HEIGHT = 38;
const LINE_HEIGHT = 13;
/** A step is named in its bar if it takes this share of the longest bar for each letter. */
const SHARE_PER_LETTER = 0.0075;
/** Dots nearer than these shares of the axes would have their labels overlap. */
const CROWDED = { seconds: 0.05, workingBytes: 0.16 };

export function benchPage(results: BenchResults): string {
  const { input, machine, sorters } = results;
  const finished = sorters.flatMap(({ sorter, median }) => (median ? { sorter, ...median } : []));
  const count = (value: number): string => value.toLocaleString('en-US');
  return page(
    'Suffix sorters side by side',
    facts([
      ['input', input.names.join(', ')],
      ['symbols', `${count(input.symbols)}, of ${input.alphabetSize} kinds`],
      ['sequences', count(input.sequences)],
      ['runs', `${results.repetitions} of each sorter, each in its own process and checked`],
      ['processor', `${machine.cores} × ${machine.processor}; a sorter uses one`],
      ['system', `${machine.system}, ${formatSize(machine.memoryBytes)}, Node ${machine.node}`],
    ]),
    section(
      'Results',
      table(benchColumns(results), sorters),
      note(
        'Working memory and its stated bound are in bytes a symbol, beyond the text and the suffix array.',
      ),
      sorters.map(({ sorter, reason }) => reason && note(`${sorter}: ${reason}.`)),
    ),
    section(
      'Time and memory',
      finished.length === 0
        ? note('No sorter finished, so there is nothing to draw.')
        : figures(
            drawSteps(finished),
            drawMemory(finished, input.symbols),
            drawTradeOff(finished, input.symbols),
          ),
    ),
  );
}

function barLayout(runs: Finished[], label: string): Plot.PlotOptions {
  return {
    height: 70 + BAR_HEIGHT * runs.length,
    marginLeft: 76,
    marginRight: 60,
    x: { label, grid: true },
    y: { label: null, domain: runs.map(({ sorter }) => sorter), tickSize: 0 },
  };
}

function drawSteps(runs: Finished[]): Markup {
  const longest = Math.max(...runs.map(({ seconds }) => seconds));
  const steps = runs.flatMap(({ sorter, steps }) => {
    let end = 0;
    return steps.map(({ name, seconds }, index) => ({
      sorter,
      start: end,
      middle: end + seconds / 2,
      end: (end += seconds),
      color: COLORS[index % COLORS.length],
      label: seconds / longest > SHARE_PER_LETTER * name.length ? name : '',
      title: `${name}: ${seconds.toPrecision(3)} s`,
    }));
  });
  const marks = [
    Plot.barX(steps, {
      y: 'sorter',
      x1: 'start',
      x2: 'end',
      fill: 'color',
      fillOpacity: 0.55,
      title: 'title',
    }),
    Plot.text(steps, { y: 'sorter', x: 'middle', text: 'label', title: 'title' }),
    Plot.text(runs, {
      y: 'sorter',
      x: 'seconds',
      text: ({ seconds }: Finished) => `${seconds.toPrecision(3)} s`,
      dx: 6,
      textAnchor: 'start',
    }),
  ];
  return figure({
    title: 'Time by step',
    note: 'The median run. Point at a step for its name and time.',
    wide: true,
    plot: { ...barLayout(runs, 'seconds'), marks },
  });
}

function drawMemory(runs: Finished[], symbols: number): Markup {
  const legend = ['Node', 'text and suffix array', 'working memory'];
  const parts = runs.flatMap(({ sorter, peakRssBytes, workingBytes }) =>
    [peakRssBytes - 5 * symbols - workingBytes, 5 * symbols, workingBytes].map((bytes, index) => ({
      sorter,
      part: legend[index],
      mebibytes: Math.max(0, bytes) / MIB,
    })),
  );
  const marks = [
    Plot.barX(parts, { y: 'sorter', x: 'mebibytes', fill: 'part' }),
    Plot.text(runs, {
      y: 'sorter',
      x: peakOf,
      text: (run: Finished) => peakOf(run).toFixed(1),
      dx: 6,
      textAnchor: 'start',
    }),
  ];
  return figure({
    title: 'Memory',
    note: 'The peak of the whole process.',
    legend,
    plot: { ...barLayout(runs, 'MiB'), marks },
  });
}

function peakOf({ peakRssBytes }: BenchRun): number {
  return peakRssBytes / MIB;
}

/** The runs that no other beats in both time and memory, from the leanest to the fastest. */
export function paretoFront<Run extends BenchRun>(runs: Run[]): Run[] {
  const byMemory = runs.toSorted(
    (one, other) => one.workingBytes - other.workingBytes || one.seconds - other.seconds,
  );
  return byMemory.filter((run, index) =>
    byMemory.slice(0, index).every((leaner) => leaner.seconds > run.seconds),
  );
}

function drawTradeOff(runs: Finished[], symbols: number): Markup {
  const legend = ['on the Pareto front', 'beaten in both'];
  const front = paretoFront(runs);
  const slowest = Math.max(...runs.map(({ seconds }) => seconds));
  const largest = Math.max(...runs.map(({ workingBytes }) => workingBytes));
  const countCloseAbove = (run: Finished): number =>
    runs.filter(
      (other) =>
        other.seconds > run.seconds &&
        other.seconds - run.seconds < CROWDED.seconds * slowest &&
        Math.abs(other.workingBytes - run.workingBytes) < CROWDED.workingBytes * largest,
    ).length;
  const place = { x: ({ workingBytes }: Finished) => workingBytes / symbols, y: 'seconds' };
  const marks = [
    Plot.line(front, { ...place, curve: 'step-after', stroke: COLORS[0], strokeDasharray: '4 3' }),
    Plot.dot(runs, {
      ...place,
      r: 4.5,
      fill: (run: Finished) => legend[front.includes(run) ? 0 : 1],
    }),
    runs.map((run) =>
      Plot.text([run], {
        ...place,
        text: 'sorter',
        textAnchor: 'start',
        dx: 8,
        dy: LINE_HEIGHT * (countCloseAbove(run) - 0.5),
      }),
    ),
  ];
  const x = {
    label: 'working bytes a symbol',
    grid: true,
    domain: [0, Math.max(1, (1.15 * largest) / symbols)],
  };
  const y = { label: 'seconds', grid: true, domain: [0, 1.05 * slowest] };
  return figure({
    title: 'Time against memory',
    note: 'Lower and further left is better.',
    legend,
    plot: { x, y, marks },
  });
}
