/** The table of a benchmark, for the terminal and for the page. */
import { MIB } from '../../core/sizes.js';
import type { BenchResults, BenchRun, SorterResult } from './results.js';

export interface BenchColumn {
  name: string;
  heading: string;
  kind: 'text' | 'number';
  cell(result: SorterResult): string;
}

export function describeSteps({ steps }: BenchRun): string {
  return steps.map(({ name, seconds }) => `${name}=${seconds.toFixed(4)}`).join(',');
}

/** A figure that was not measured is `NA`. */
export function benchColumns({ input: { symbols } }: BenchResults): BenchColumn[] {
  const measured = (
    name: string,
    heading: string,
    decimals: number,
    value: (median: BenchRun, times: number[]) => number,
  ): BenchColumn => ({
    name,
    heading,
    kind: 'number',
    cell: ({ median, runs }) =>
      median
        ? value(
            median,
            runs.map(({ seconds }) => seconds),
          ).toFixed(decimals)
        : 'NA',
  });
  return [
    { name: 'sorter', heading: 'sorter', kind: 'text', cell: ({ sorter }) => sorter },
    { name: 'outcome', heading: 'outcome', kind: 'text', cell: ({ outcome }) => outcome },
    measured('seconds', 'median s', 4, ({ seconds }) => seconds),
    measured('fastest', 'fastest s', 4, (_, times) => Math.min(...times)),
    measured('slowest', 'slowest s', 4, (_, times) => Math.max(...times)),
    measured('cpuSeconds', 'CPU s', 4, ({ cpuSeconds }) => cpuSeconds),
    measured('nsPerSymbol', 'ns a symbol', 1, ({ seconds }) => (1e9 * seconds) / symbols),
    measured('peakMiB', 'peak MiB', 1, ({ peakRssBytes }) => peakRssBytes / MIB),
    measured('working', 'working', 2, ({ workingBytes }) => workingBytes / symbols),
    {
      name: 'stated',
      heading: 'stated',
      kind: 'number',
      cell: ({ statedBytes }) => (statedBytes / symbols).toFixed(2),
    },
  ];
}
