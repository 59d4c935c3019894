/**
 * The longest substrings that enough sequences share. They are the deepest intervals with so many
 * sequences; the scan passes over all that is shorter than the best so far.
 */
import { checkWhole } from '../../../core/checks.js';
import { EgsaError } from '../../../core/errors.js';
import type { GesaIndex } from '../../search/open-index.js';
import { Target } from '../intervals/kernel.js';
import type { FinderOptions, Tuning } from '../intervals/options.js';
import { Scan } from '../intervals/scan.js';
import { runSearch, type Search, type Steps } from '../intervals/search.js';
import { REPEAT_CODEC, repeatOf, type Repeat } from '../repeats/repeat.js';
import { RESULT_FIELDS } from '../repeats/top.js';

export interface CommonOptions extends FinderOptions {
  /** The least number of input sequences, or files, that share a result. Default: all. */
  minSequences?: number;
  /** Counts input files instead of sequences. */
  byFile?: boolean;
}

/** The longest substrings shared by at least `minSequences` sequences or files: all that tie. */
export function findCommon(
  index: GesaIndex,
  options: CommonOptions = {},
): AsyncGenerator<Repeat, void> {
  return findCommonTuned(index, options, {});
}

export function findCommonTuned(
  index: GesaIndex,
  options: CommonOptions,
  tuning: Tuning,
): AsyncGenerator<Repeat, void> {
  return runSearch(index, options, tuning, (search) => {
    const groups = options.byFile ? 'files' : 'sequences';
    const available = options.byFile ? index.info.sources.length : search.sequences.inputCount;
    const { minSequences: minGroups = available } = options;
    checkWhole('minSequences', minGroups, 1);
    if (minGroups > available) {
      const message = `--min-sequences is ${minGroups}, but the number of ${groups} in ${index.folder} is ${available}`;
      throw new EgsaError('usage', message);
    }
    search.sequences.requireSymmetry();
    const scan = new Scan(search, { target: Target.Maximal, groups, minGroups });
    const passes = [scan.findings((finding) => repeatOf(finding, search.sequences))];
    if (minGroups === 1) passes.unshift(uniqueStretches(search, scan));
    search.passes = passes.length;
    const results = longestOf(search, scan, passes);
    return options.byFile ? withSequenceCounts(search, results) : results;
  });
}

/** One sequence shares with itself all that lies between its wildcards, and most of it only once. */
function* uniqueStretches({ rows, sequences, wildcards }: Search, scan: Scan): Steps<Repeat> {
  for (const row of scan.openings()) {
    if (row === undefined) {
      yield;
      continue;
    }
    const { sequence, offset: start, lcp } = rows.get(row);
    if (sequences.isReverse(sequence)) continue;
    const toEnd = sequences.remaining(sequence, start);
    const length = Math.min(toEnd, wildcards.distance(sequence, start));
    if (length < scan.minLength || lcp >= length || rows.get(row + 1).lcp >= length) continue;
    yield { length, count: 1, sequences: 1, sequence, start, firstRow: row };
  }
}

/** The candidates of the greatest length, which is known only at the end. */
function* longestOf(
  { workspace, store }: Search,
  scan: Scan,
  passes: Steps<Repeat>[],
): Steps<Repeat> {
  const maxRecords = store.manifest.rowCount;
  const ties = workspace.array({ recordBytes: 8 * RESULT_FIELDS, maxRecords, share: 0.1 });
  let tieCount = 0;
  for (const pass of passes) {
    for (const repeat of pass) {
      if (!repeat) {
        yield;
        continue;
      }
      if (repeat.length > scan.minLength) [scan.minLength, tieCount] = [repeat.length, 0];
      REPEAT_CODEC.pack(repeat).forEach((value, field) => ties.set(tieCount, field, value));
      tieCount++;
    }
  }
  for (let tie = 0; tie < tieCount; tie++) {
    yield REPEAT_CODEC.unpack(
      Array.from({ length: RESULT_FIELDS }, (_, field) => ties.get(tie, field)),
    );
  }
}

/** The scan has counted files. No two results share a row, so this reads each row once at most. */
function* withSequenceCounts(search: Search, results: Steps<Repeat>): Steps<Repeat> {
  const { workspace, rows, sequences } = search;
  const maxRecords = sequences.inputCount;
  const lastOwners = workspace.array({ recordBytes: 8, maxRecords, share: 0.4, isRandom: true });
  for (const repeat of results) {
    if (repeat) {
      const { firstRow, count } = repeat;
      repeat.sequences = 0;
      for (let row = firstRow; row < firstRow + count; row++) {
        if (row % 65_536 === 0) yield;
        const input = sequences.inputOf(rows.get(row).sequence);
        if (lastOwners.get(input) === firstRow) continue;
        lastOwners.set(input, 0, firstRow);
        repeat.sequences++;
      }
    }
    yield repeat;
  }
}
