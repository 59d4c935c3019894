/**
 * The library's functions that take options. JavaScript lets a misspelt option pass, so each first warns
 * of those that it does not know. The compiler holds the lists to the options' types: a new option needs
 * its name here, and a new function one line.
 */
import { CONTROL, checked, type Names } from '../core/option-names.js';
import * as builder from './builder/build.js';
import * as bwt from './builder/bwt.js';
import * as estimate from './builder/estimate.js';
import * as expander from './builder/expand.js';
import * as planner from './builder/plan-job.js';
import * as finish from './cluster/finish.js';
import * as tasks from './cluster/run-tasks.js';
import * as exporter from './export/export.js';
import * as extractor from './extract/extract.js';
import * as common from './finders/common.js';
import * as kmers from './finders/kmers/kmers.js';
import * as mappability from './finders/kmers/mappability.js';
import * as masks from './finders/kmers/mask.js';
import * as markers from './finders/kmers/unique.js';
import * as formats from './finders/mums/formats.js';
import * as mums from './finders/mums/mums.js';
import * as gfa from './finders/overlaps/gfa.js';
import * as overlaps from './finders/overlaps/overlaps.js';
import * as repeats from './finders/repeats/repeats.js';
import type { InputOptions } from './input/sources/options.js';
import * as discard from './job/discard.js';
import * as matches from './match/match.js';
import type { MatchOptions } from './match/options.js';
import type { BuildOptions, PlanOptions } from './plan/options.js';
import type { LayoutOptions } from './print/sequence-writer.js';
import * as plot from './report/mums/mum-plot.js';
import * as report from './report/report.js';
import * as intervals from './scan/interval-batches.js';
import type { FinderOptions } from './scan/options.js';
import * as rows from './scan/row-batches.js';
import * as search from './search/open-index.js';
import type { BatchOptions, SearchOptions } from './search/options.js';
import * as bench from './sorter-bench/bench.js';
import { IndexReader } from './store/index-reader.js';
import * as textOrder from './text-order/in-text-order.js';
import * as verifier from './verify/verify.js';

// Building

const READING = {
  format: 1,
  field: 1,
  maxSequences: 1,
  recursive: 1,
  include: 1,
  qualifyNames: 1,
  onInput: 1,
} as const;
const INPUT: Names<InputOptions> = { ...READING, keepCase: 1, bothStrands: 1, checkNames: 1 };
const JOB: Names<Omit<PlanOptions, 'widths' | 'compact'>> = {
  ...CONTROL,
  ...INPUT,
  input: 1,
  filesFrom: 1,
  output: 1,
  memory: 1,
  threads: 1,
  tmpDirs: 1,
  phrases: 1,
  phraseLength: 1,
  partitionSize: 1,
  sorter: 1,
  prefixLength: 1,
  prefixAssembly: 1,
  lcpComparison: 1,
  induction: 1,
  force: 1,
};
const PLAN: Names<PlanOptions> = { ...JOB, widths: 1, compact: 1 };
const BUILD: Names<BuildOptions> = { ...PLAN, slurm: 1, sbatchArgs: 1 };

export const build = checked(builder, 'build', 0, BUILD);
export const estimateBuild = checked(estimate, 'estimateBuild', 0, BUILD);
export const expandIndex = checked(expander, 'expandIndex', 1, {
  ...CONTROL,
  output: 1,
  memory: 1,
  threads: 1,
  force: 1,
});
export const buildBwt = checked(bwt, 'buildBwt', 0, { ...JOB, terminator: 1 });
export const planJob = checked(planner, 'planJob', 0, PLAN);
export const runJobTasks = checked(tasks, 'runJobTasks', 1, {
  ...CONTROL,
  memory: 1,
  threads: 1,
  tasks: 1,
  stage: 1,
  all: 1,
  share: 1,
});
export const finishJob = checked(finish, 'finishJob', 1, CONTROL);
export const discardJob = checked(discard, 'discardJob', 1, CONTROL);
export const benchSorters = checked(bench, 'benchSorters', 0, {
  ...CONTROL,
  ...INPUT,
  input: 1,
  only: 1,
  skip: 1,
  prefix: 1,
  repetitions: 1,
  timeout: 1,
  memory: 1,
});

// Reading and searching

const LAYOUT: Names<LayoutOptions> = { lineWidth: 1, asInput: 1 };
const SEARCH: Names<SearchOptions> = {
  ...CONTROL,
  strand: 1,
  degenerate: 1,
  mismatches: 1,
  exactStart: 1,
  exactEnd: 1,
};
const BATCH: Names<BatchOptions> = { ...SEARCH, threads: 1, tmpDir: 1, maxHits: 1 };

export const openIndex = checked(search, 'openIndex', 1, { memory: 1, threads: 1 });
export const verify = checked(verifier, 'verify', 1, { ...CONTROL, memory: 1, threads: 1 });
export const extract = checked(extractor, 'extract', 1, {
  ...CONTROL,
  ...LAYOUT,
  memory: 1,
  names: 1,
  bed: 1,
  split: 1,
  sizes: 1,
});
export const exportIndex = checked(exporter, 'exportIndex', 1, {
  ...CONTROL,
  memory: 1,
  threads: 1,
  output: 1,
  format: 1,
  widths: 1,
  terminator: 1,
  inlineBwt: 1,
});

const reader = IndexReader.prototype;
reader.rows = checked(reader, 'rows', 0, { ...CONTROL, from: 1, to: 1, batchSize: 1 });
const index = search.GesaIndex.prototype;
index.count = checked(index, 'count', 1, SEARCH);
index.countAll = checked(index, 'countAll', 1, BATCH);
index.countByFile = checked(index, 'countByFile', 1, BATCH);
index.locate = checked(index, 'locate', 1, SEARCH);
index.locateAll = checked(index, 'locateAll', 1, BATCH);

const MATCH: Names<MatchOptions> = {
  ...CONTROL,
  ...READING,
  filesFrom: 1,
  memory: 1,
  threads: 1,
  tmpDir: 1,
  alphabet: 1,
  minLength: 1,
  strand: 1,
  maxOccurrences: 1,
};

export const findMatches = checked(matches, 'findMatches', 2, MATCH);
export const findSuperMaximalMatches = checked(matches, 'findSuperMaximalMatches', 2, MATCH);
export const findCoverage = checked(matches, 'findCoverage', 2, { ...MATCH, byFile: 1 });
export const matchesAsPaf = checked(matches, 'matchesAsPaf', 2, MATCH);
export const matchesAsMummer = checked(matches, 'matchesAsMummer', 2, { ...MATCH, names: 1 });

// Finders

const FINDER: Names<FinderOptions> = {
  ...CONTROL,
  memory: 1,
  threads: 1,
  tmpDir: 1,
  matchWildcards: 1,
  alphabet: 1,
};
const REPEATS = {
  ...FINDER,
  minLength: 1,
  minCount: 1,
  maxCount: 1,
  minSequences: 1,
  top: 1,
} as const;
const MUMS: Names<mums.MumOptions> = { ...FINDER, minLength: 1, byFile: 1, minSequences: 1 };
const OVERLAPS: Names<overlaps.OverlapOptions> = { ...FINDER, minLength: 1, all: 1 };
const MASK: Names<masks.MaskOptions> = {
  ...FINDER,
  minLength: 1,
  minCount: 1,
  keepFirst: 1,
  acrossFiles: 1,
  only: 1,
};
const MAPPABILITY: Names<mappability.MappabilityOptions> = {
  ...FINDER,
  k: 1,
  mismatches: 1,
};
const KMERS: Names<kmers.KmerOptions> = { ...FINDER, k: 1, minCount: 1, maxCount: 1 };
const UNIQUE: Names<markers.UniqueOptions> = { ...FINDER, k: 1, in: 1, notIn: 1 };

export const findRepeats = checked(repeats, 'findRepeats', 1, { ...REPEATS, kind: 1 });
export const findPairs = checked(repeats, 'findPairs', 1, { ...REPEATS, acrossFiles: 1 });
export const findCommon = checked(common, 'findCommon', 1, {
  ...FINDER,
  minSequences: 1,
  byFile: 1,
});
export const findMums = checked(mums, 'findMums', 1, MUMS);
export const mumsAsMummer = checked(formats, 'mumsAsMummer', 1, { ...MUMS, names: 1 });
export const mumsAsMumemto = checked(formats, 'mumsAsMumemto', 1, MUMS);
export const mumemtoLengths = checked(formats, 'mumemtoLengths', 1, MUMS);
export const writeMumPlot = checked(plot, 'writeMumPlot', 1, { ...MUMS, output: 1, title: 1 });
export const findOverlaps = checked(overlaps, 'findOverlaps', 1, OVERLAPS);
export const overlapsAsGfa = checked(gfa, 'overlapsAsGfa', 1, OVERLAPS);
export const findMasked = checked(masks, 'findMasked', 1, MASK);
export const mask = checked(masks, 'mask', 1, { ...MASK, ...LAYOUT, outputFormat: 1 });
export const findMappability = checked(mappability, 'findMappability', 1, MAPPABILITY);
export const mappabilityAsBedGraph = checked(mappability, 'mappabilityAsBedGraph', 1, {
  ...MAPPABILITY,
  counts: 1,
});
export const findKmers = checked(kmers, 'findKmers', 1, KMERS);
export const kmerHistogram = checked(kmers, 'kmerHistogram', 1, KMERS);
export const kmersAsTable = checked(kmers, 'kmersAsTable', 1, {
  ...KMERS,
  histogram: 1,
  outputFormat: 1,
});
export const findUnique = checked(markers, 'findUnique', 1, UNIQUE);
export const uniqueAsBed = checked(markers, 'uniqueAsBed', 1, UNIQUE);
export const writeReport = checked(report, 'writeReport', 1, {
  ...FINDER,
  output: 1,
  title: 1,
  top: 1,
});
export const scanRows = checked(rows, 'scanRows', 1, FINDER);
export const lcpIntervals = checked(intervals, 'lcpIntervals', 1, {
  ...FINDER,
  minLength: 1,
  batchSize: 1,
});
export const inTextOrder = checked(textOrder, 'inTextOrder', 2, { ...FINDER, usualValue: 1 });
