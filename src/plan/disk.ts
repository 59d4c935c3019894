/** The disk that a job takes at most. */
import { Alphabet } from '../../core/text/alphabet.js';
import { bitsFor, rowBytes } from '../../core/rows.js';
import { directoryBytes } from '../../core/records/run-file.js';
import { KIB, MIB } from '../../core/sizes.js';
import { comparedShare } from '../../core/records/slice.js';
import { countTiles, requestBytes } from '../../phase2/ties/tiles.js';
import { countBands, keyLayoutOf, type Plan, type Written } from './plan.js';
import { leastSampleCount } from './slices/slices.js';

/** What the identities, the orders and the queues stay within while the rows are written. */
const WRITING_BYTES_PER_ROW = 10;

/** A member's part of its tie's size, depth and pivot, and of that tie's place in an order. */
const TIE_BYTES_PER_MEMBER = 4;

/**
 * After fewer shared rounds, most ties may be left to the task that settles them. It keeps what it
 * was given beside two rounds of its own.
 */
const FEW_ROUNDS = 8;

/** Files of up to this size may still be on the disk while the next stage of a round writes its own. */
export function lingeringBytes({ collection }: Plan): number {
  return Math.min(5 * collection.rowCount, 1024 * MIB);
}

/** The temporary files until the ties are settled, if every compared row is in one. No row is written yet. */
function mergingBytes(plan: Plan): number {
  const { collection, slices, partitionCount, rounds } = plan;
  const { rowCount, sequenceCount, longestSequence, symbolCounts } = collection;
  const { codeBits, symbolBits } = new Alphabet(symbolCounts);
  const { positionBits, prefixLength } = keyLayoutOf(plan);
  const bytesOf = (bits: number): number => Math.ceil(bits / 8);
  const within = (largest: number): number => Math.min(positionBits, bitsFor(largest));
  const identity = bytesOf(codeBits + within(longestSequence) + within(sequenceCount));
  const key = bytesOf(positionBits + 9) + Math.max(4, bytesOf(prefixLength * symbolBits));
  const member = bytesOf(positionBits + bitsFor(partitionCount - 1)) + TIE_BYTES_PER_MEMBER;
  // The share comes from a sample. The margin is four standard deviations, and a part that grows with
  // the slices, since those that the sample made look small were chosen to be compared.
  const margin = (2 + Math.sqrt(slices.length) / 8) / Math.sqrt(leastSampleCount(rowCount));
  const share = Math.min(1, comparedShare(slices) + margin);
  const asking = member + requestBytes(rounds!.tiling);
  const firstRound = key + asking + lingeringBytes(plan) / rowCount;
  const settling = rounds!.count < FEW_ROUNDS ? 3 * asking : 0;
  return rowCount * (identity + symbolBits / 8 + share * Math.max(firstRound, settling));
}

/** The tables at the ends of the files. They count only with tiny partitions. */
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

/**
 * What a disk needs for so many bytes of rows and a share of the temporary files. Those are deleted
 * as the rows are written, so it is the larger of the two, and a band or two of the other. Stage by
 * stage, no band is done until near the end.
 */
export function peakBytes(plan: Plan, rows: number, share: number, isStaged: boolean): number {
  const { most, whileWriting } = temporaryBytes(plan);
  const [smaller, larger] = [rows, share * whileWriting].sort((left, right) => left - right);
  return Math.ceil(Math.max(share * most, larger + smaller / (isStaged ? 1 : 4)));
}
