/** The library. Whatever is not exported here is private to the package. */
export * from './library.js';
export { EgsaError, type ErrorCode } from '../core/errors.js';
export type { Widths } from '../core/rows.js';
export type { SorterName } from '../phase1/sorters/index.js';
export type { Resources, Size } from '../core/runtime/budget.js';
export type { Control, Progress } from '../core/progress.js';
export { DamagedIndexError } from './store/damage.js';
export type { AlphabetKind } from './store/alphabet.js';
export type { IndexInfo } from './store/info.js';
export type { Source } from './store/manifest.js';
export type { FileCount, GesaIndex, OpenOptions, PatternHit } from './search/open-index.js';
export type { BatchOptions, Hit, Pattern, SearchOptions } from './search/options.js';
export type { IndexReader, ScanOptions } from './store/index-reader.js';
export type { RowRange } from './store/rows.js';
export type { Occurrence } from './store/sequences.js';
export type { Row, RowBatch } from './store/row-codec.js';
export type { VerifyOptions } from './verify/verify.js';
export type {
  Input,
  InputFormat,
  InputOptions,
  InputSummary,
  SequenceRecord,
} from './input/sources/options.js';
export type { RunTasksOptions } from './cluster/run-tasks.js';
export { jobStatus, type JobStatus } from './cluster/status.js';
export type { BuildOptions, BwtOptions, ExpandOptions, PlanOptions } from './plan/options.js';
export type { BuildEstimate, BuildStats } from './job/stats.js';
export type { ExportedFile, ExportOptions } from './export/export.js';
export type { ExportFormat } from './export/formats.js';
export type { CommonOptions } from './finders/common.js';
export { rowsOf, type IntervalBatch, type IntervalOptions } from './scan/interval-batches.js';
export type { SuffixBatch } from './scan/row-batches.js';
export type { FinderOptions } from './scan/options.js';
export type {
  HistogramBin,
  KmerCount,
  KmerOptions,
  KmerTableOptions,
} from './finders/kmers/kmers.js';
export type { UniqueOptions, UniqueRegion } from './finders/kmers/unique.js';
export type {
  BedGraphOptions,
  MappabilityOptions,
  MappabilityRun,
} from './finders/kmers/mappability.js';
export type {
  MaskFormat,
  MaskOptions,
  MaskOutputOptions,
  MaskedRegion,
} from './finders/kmers/mask.js';
export type { TextOrderOptions, ValueBatch, ValuesOf } from './text-order/in-text-order.js';
export type { ExtractOptions } from './extract/extract.js';
export type { MummerOptions } from './finders/mums/formats.js';
export type { Mum, MumOccurrence, MumOptions } from './finders/mums/mums.js';
export type { Link } from './finders/overlaps/links.js';
export type { OverlapOptions, Segment } from './finders/overlaps/overlaps.js';
export type { Pair } from './finders/repeats/pairs.js';
export { occurrencesOf, type Repeat } from './finders/repeats/repeat.js';
export type { PairOptions, RepeatOptions } from './finders/repeats/repeats.js';
export type { BenchOptions } from './sorter-bench/bench.js';
export type { BenchOutcome, BenchResults, BenchRun, SorterResult } from './sorter-bench/results.js';
export type { MumPlotOptions } from './report/mums/mum-plot.js';
export type { ReportOptions } from './report/report.js';
export type { Coverage, ExactMatch, SuperMaximalMatch } from './match/match.js';
export type { CoverageOptions, MatchOptions } from './match/options.js';
