/**
 * Upper bounds on the disk that a job takes. It has two periods. While the ties are settled there are
 * only temporary files, and they reach their peak. While the rows are written, the temporary files
 * are deleted band by band. By phrases, those rows are the dictionary's and temporary too, and a third
 * period writes the result's.
 */
import { directoryBytes } from '../../core/records/run-file.js';
import { comparedShare } from '../../core/records/slice.js';
import { bitsFor, rowBytes } from '../../core/rows.js';
import { KIB } from '../../core/sizes.js';
import { Alphabet } from '../../core/text/alphabet.js';
import { countTiles, requestBytes } from '../../phase2/workspace/tiles.js';
import { sectionsOf } from '../../phrases/tables-file.js';
import {
  FEW_ROUNDS,
  LINGERING_BYTES_PER_ROW,
  MAX_LINGERING_BYTES,
  OVERLAP_SHARE,
  TIE_BYTES_PER_MEMBER,
  WRITING_BYTES_PER_ROW,
} from './constants.js';
import { storedRows, type JobPlan } from './job-plan.js';
import { countBands, keyLayoutOf, type Plan, type Written } from './plan.js';
import { leastSampleCount } from './slices.js';

/** Inputs of up to this size may still be on the disk while the next stage of a round writes its files. */
export function lingeringBytes({ collection }: Plan): number {
  return Math.min(LINGERING_BYTES_PER_ROW * collection.rowCount, MAX_LINGERING_BYTES);
}

/** The peak of the first period, in the worst case: every compared row is a member of a tie. */
function mergingBytes(plan: Plan): number {
  const { collection, slices, partitionCount, rounds } = plan;
  const { rowCount, sequenceCount, longestSequence, symbolCounts } = collection;
  const { codeBits, symbolBits } = new Alphabet(symbolCounts);
  const { positionBits, prefixLength } = keyLayoutOf(plan);
  const bytesOf = (bits: number): number => Math.ceil(bits / 8);
  const within = (largest: number): number => Math.min(positionBits, bitsFor(largest));
  // Every row has an identity in its run, and a compared one a key too.
  const identity = bytesOf(codeBits + within(longestSequence) + within(sequenceCount));
  const key = bytesOf(positionBits + 9) + Math.max(4, bytesOf(prefixLength * symbolBits));
  const member = bytesOf(positionBits + bitsFor(partitionCount - 1)) + TIE_BYTES_PER_MEMBER;
  // The compared share is known only from a sample. The margin is four standard deviations, and more
  // with more slices: the planner prefers to compare those that the sample made look small.
  const margin = (2 + Math.sqrt(slices.length) / 8) / Math.sqrt(leastSampleCount(rowCount));
  const share = Math.min(1, comparedShare(slices) + margin);
  // A tied row takes the most in the first round, while its key is still there, or else in the last
  // task, which keeps the ties and requests that it was given beside two rounds of its own. A group
  // that does its own rounds has its keys there instead.
  const asking = member + requestBytes(rounds!.tiling);
  const firstRound = key + asking + lingeringBytes(plan) / rowCount;
  const lastTask = rounds!.count < FEW_ROUNDS ? 3 * asking : 0;
  const settling = rounds!.count === 0 ? key + 2 * asking : lastTask;
  return rowCount * (identity + symbolBits / 8 + share * Math.max(firstRound, settling));
}

/** The directories at the ends of the temporary files. They matter only if the partitions are tiny. */
function tableBytes(plan: Plan): number {
  const { slices, partitionCount, rounds } = plan;
  const { groups, count, tiling } = rounds!;
  const ofRounds = groups.length * (48 * countTiles(tiling) + 24 * (count + 1) * slices.length);
  return (
    directoryBytes(partitionCount, 2 * slices.length + 2 * countBands(plan)) +
    ofRounds +
    KIB * slices.length
  );
}

export interface TemporaryBytes {
  /** The peak. */
  most: number;
  /** The peak from the first row on. */
  whileWriting: number;
}

export function temporaryBytes(plan: Plan): TemporaryBytes {
  if (!plan.rounds) return { most: 0, whileWriting: 0 };
  const whileWriting = plan.collection.rowCount * WRITING_BYTES_PER_ROW + tableBytes(plan);
  const most = Math.max(whileWriting, Math.ceil(mergingBytes(plan)) + tableBytes(plan));
  return { most, whileWriting };
}

export function rowsBytes({ collection, widths }: Written): number {
  return collection.rowCount * rowBytes(widths);
}

/** What a job's tasks write of its result. */
export function resultBytes(job: JobPlan): number {
  const { phrases } = job;
  return rowsBytes(storedRows(job)) + (phrases?.isCompact ? sectionsOf(phrases).end : 0);
}

/**
 * What one disk needs, if it holds `rows` bytes of rows and `share` of the temporary files. In the
 * second period one grows as the other shrinks, so they take the larger of the two and a part of the
 * smaller. `isStaged` says that the tasks run stage by stage: every band then has a slice in a late
 * stage, so none is deleted until nearly all rows are written.
 */
function sortingPeakBytes(plan: Plan, rows: number, share: number, isStaged: boolean): number {
  const { most, whileWriting } = temporaryBytes(plan);
  const [smaller, larger] = [rows, share * whileWriting].sort((left, right) => left - right);
  return Math.ceil(Math.max(share * most, larger + smaller * (isStaged ? 1 : OVERLAP_SHARE)));
}

/** The same of a whole job. The dictionary's text and the parse are not counted, as the input's text is not. */
export function peakBytes(job: JobPlan, rows: number, share: number, isStaged: boolean): number {
  const { sorted, phrases } = job;
  if (!phrases) return sortingPeakBytes(sorted, rows, share, isStaged);
  if (phrases.source) return rows;
  const dictionaryBytes = share * rowsBytes(sorted);
  const tablesBytes = phrases.isCompact ? 0 : share * sectionsOf(phrases).end;
  const whileSorting = sortingPeakBytes(sorted, dictionaryBytes, share, isStaged);
  return Math.max(whileSorting, Math.ceil(dictionaryBytes + tablesBytes + rows));
}
