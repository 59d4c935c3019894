/** The library. Whatever is not exported here is private to the package. */
export { EgsaError, type ErrorCode } from '../core/errors.js';
export type { Widths } from '../core/rows.js';
export type { Resources, Size } from './job/options.js';
export type { Control, Progress } from './progress.js';
export { DamagedIndexError } from './store/damage.js';
export type { IndexInfo } from './store/info.js';
export type { Source } from './store/manifest.js';
export { openIndex, type GesaIndex, type ScanOptions } from './store/reader.js';
export type { Row, RowBatch } from './store/row-codec.js';
export { verify, type VerifyOptions } from './verify/verify.js';
export type { Input, InputFormat, InputOptions, SequenceRecord } from './input/options.js';
export { build } from './job/build.js';
export { estimateBuild } from './job/estimate.js';
export type { BuildOptions } from './job/options.js';
export type { BuildEstimate, BuildStats } from './job/stats.js';
