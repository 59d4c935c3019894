/** The library. Whatever is not exported here is private to the package. */
export { EgsaError, type ErrorCode } from '../core/errors.js';
export type { Widths } from '../core/rows.js';
export type { SorterName } from '../phase1/sorters/index.js';
export type { Resources, Size } from '../core/runtime/budget.js';
export type { Control, Progress } from '../core/progress.js';
export { DamagedIndexError } from './store/damage.js';
export type { AlphabetKind } from './store/alphabet.js';
export type { IndexInfo } from './store/info.js';
export type { Source } from './store/manifest.js';
export { openIndex, type GesaIndex, type OpenOptions } from './search/open-index.js';
export type { IndexReader, ScanOptions } from './store/index-reader.js';
export type { RowRange } from './store/rows.js';
export type { Occurrence } from './store/sequences.js';
export type { Pattern, SearchOptions } from './search/searcher.js';
export type { Row, RowBatch } from './store/row-codec.js';
export { verify, type VerifyOptions } from './verify/verify.js';
export type {
  Input,
  InputFormat,
  InputOptions,
  InputSummary,
  SequenceRecord,
} from './input/sources/options.js';
export { build } from './builder/build.js';
export { estimateBuild } from './builder/estimate.js';
export { buildBwt } from './builder/bwt.js';
export { planJob } from './builder/plan-job.js';
export { finishJob } from './cluster/finish.js';
export { discardJob } from './job/discard.js';
export { runJobTasks, type RunTasksOptions } from './cluster/run-tasks.js';
export { jobStatus, type JobStatus } from './cluster/status.js';
export type { BuildOptions, BwtOptions, PlanOptions } from './plan/options.js';
export type { BuildEstimate, BuildStats } from './job/stats.js';
export { exportIndex, type ExportedFile, type ExportOptions } from './export/export.js';
export type { ExportFormat } from './export/formats.js';
export { findCommon, type CommonOptions } from './finders/common.js';
export {
  lcpIntervals,
  rowsOf,
  type IntervalBatch,
  type IntervalOptions,
} from './scan/interval-batches.js';
export { scanRows, type SuffixBatch } from './scan/row-batches.js';
export type { FinderOptions } from './scan/options.js';
export {
  findMappability,
  mappabilityAsBedGraph,
  type BedGraphOptions,
  type MappabilityOptions,
  type MappabilityRun,
} from './finders/kmers/mappability.js';
export {
  findMasked,
  mask,
  type MaskFormat,
  type MaskOptions,
  type MaskOutputOptions,
  type MaskedRegion,
} from './finders/kmers/mask.js';
export {
  inTextOrder,
  type TextOrderOptions,
  type ValueBatch,
  type ValuesOf,
} from './text-order/in-text-order.js';
export { extract, type ExtractOptions } from './extract/extract.js';
export { mumemtoLengths, mumsAsMumemto, mumsAsMummer } from './finders/mums/formats.js';
export { findMums, type Mum, type MumOccurrence, type MumOptions } from './finders/mums/mums.js';
export { overlapsAsGfa } from './finders/overlaps/gfa.js';
export type { Link } from './finders/overlaps/links.js';
export { findOverlaps, type OverlapOptions, type Segment } from './finders/overlaps/overlaps.js';
export type { Pair } from './finders/repeats/pairs.js';
export { occurrencesOf, type Repeat } from './finders/repeats/repeat.js';
export {
  findPairs,
  findRepeats,
  type PairOptions,
  type RepeatOptions,
} from './finders/repeats/repeats.js';
export { benchSorters, type BenchOptions } from './sorter-bench/bench.js';
export type { BenchOutcome, BenchResults, BenchRun, SorterResult } from './sorter-bench/results.js';
export { writeMumPlot, type MumPlotOptions } from './report/mums/mum-plot.js';
export { writeReport, type ReportOptions } from './report/report.js';
