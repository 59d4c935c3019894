/** The library. Whatever is not exported here is private to the package. */
export { EgsaError, type ErrorCode } from '../core/errors.js';
export type { Widths } from '../core/rows.js';
export type { SorterName } from '../phase1/sorters/index.js';
export type { Resources, Size } from './job/options.js';
export type { Control, Progress } from './progress.js';
export { DamagedIndexError } from './store/damage.js';
export type { IndexInfo } from './store/info.js';
export type { Source } from './store/manifest.js';
export { openIndex, type GesaIndex, type OpenOptions, type ScanOptions } from './store/reader.js';
export type { RowRange } from './query/search/range-finder.js';
export type { Occurrence, Pattern } from './query/search/searcher.js';
export type { Row, RowBatch } from './store/row-codec.js';
export { verify, type VerifyOptions } from './verify/verify.js';
export type { Input, InputFormat, InputOptions, SequenceRecord } from './input/options.js';
export { build } from './job/build.js';
export { estimateBuild } from './job/estimate.js';
export { buildBwt } from './job/bwt.js';
export { discardJob, finishJob, planJob } from './job/cluster/lifecycle.js';
export { runJobTasks, type RunTasksOptions } from './job/cluster/run-tasks.js';
export { jobStatus, type JobStatus } from './job/cluster/status.js';
export type { BuildOptions, BwtOptions, PlanOptions } from './job/options.js';
export type { BuildEstimate, BuildStats } from './job/stats.js';
export { exportIndex, type ExportedFile, type ExportOptions } from './export/export.js';
export type { ExportFormat } from './export/formats.js';
export { findCommon, type CommonOptions } from './query/common/common.js';
export {
  lcpIntervals,
  type IntervalBatch,
  type IntervalOptions,
} from './query/intervals/intervals.js';
export type { FinderOptions } from './query/intervals/options.js';
export { overlapsAsGfa } from './query/overlaps/gfa.js';
export type { Link } from './query/overlaps/links.js';
export { findOverlaps, type OverlapOptions, type Segment } from './query/overlaps/overlaps.js';
export type { Pair } from './query/repeats/pairs.js';
export { occurrencesOf, type Repeat } from './query/repeats/repeat.js';
export {
  findPairs,
  findRepeats,
  type PairOptions,
  type RepeatOptions,
} from './query/repeats/repeats.js';
export { benchSorters, type BenchOptions } from './bench/bench.js';
export type { BenchOutcome, BenchResults, BenchRun, SorterResult } from './bench/results.js';
export { writeReport, type ReportOptions } from './report/report.js';
