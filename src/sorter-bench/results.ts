/** What a benchmark of the sorters finds. */
import type { SorterName } from '../../phase1/sorters/index.js';

/** One sort whose result was checked and right. */
export interface BenchRun {
  /** Of the sort alone, without reading, compiling and checking. */
  seconds: number;
  /** Well below `seconds` if other work had the processor. */
  cpuSeconds: number;
  steps: { name: string; seconds: number }[];
  /** Of the whole process. */
  peakRssBytes: number;
  /** The memory that the sort touched beyond the text and the suffix array. */
  workingBytes: number;
}

export type BenchOutcome = 'ok' | 'wrong' | 'timeout' | 'out-of-memory' | 'crashed';

export interface SorterResult {
  sorter: SorterName;
  /** The first failure ends a sorter's repetitions. */
  outcome: BenchOutcome;
  /** What went wrong, unless the outcome is `ok`. */
  reason?: string;
  /** The sorter's bound on `workingBytes`, with which a build plans. */
  statedBytes: number;
  runs: BenchRun[];
  /** The run of median time (the faster of two), if the outcome is `ok`. */
  median?: BenchRun;
}

export interface BenchResults {
  /** `symbols` counts terminators; `alphabetSize` does not. */
  input: { names: string[]; symbols: number; sequences: number; alphabetSize: number };
  machine: { processor: string; cores: number; memoryBytes: number; system: string; node: string };
  repetitions: number;
  timeoutSeconds: number;
  memoryBytes: number;
  sorters: SorterResult[];
}
