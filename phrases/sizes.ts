/** The memory and the disk that a parse takes. The kernels lay their memory out as is counted here. */
import { BATCH_ROWS, KERNEL_ROW_BYTES } from '../core/kernels/constants.js';
import { rowWriterBytes } from '../core/records/row-writer.js';
import { KIB, MIB } from '../core/sizes.js';
import {
  COPY_BYTES,
  CUT_BYTES,
  DICTIONARY_BATCH_ROWS,
  ENTRY_BYTES,
  MEMBER_BYTES,
  MERGE_SLOTS,
  PHRASE_BYTES,
  SLOT_BITS,
} from './kernels/constants.js';

export interface ParseSize {
  /** Those of the text, each of which has one final phrase. */
  sequenceCount: number;
  occurrenceCount: number;
  phraseCount: number;
  /** No class has more members. */
  mostMembers: number;
  /** The job stops before expanding, and keeps what it has made as its index. */
  isCompact?: boolean;
}

/** What steps 4 and 5 must know. */
export interface Parse extends ParseSize {
  windowLength: number;
  /** The rows of the text, and the distance between those at which expanding can begin. */
  rowCount: number;
  spacing: number;
}

/** More would not fit in a WebAssembly memory either. */
export const MAX_OCCURRENCES = 2 ** SLOT_BITS - 1;

/** An occurrence in the parse. */
export const OCCURRENCE_BYTES = 4;

/** The dictionary's rows are read this many at a time. They are at most 13 bytes wide. */
export const READ_ROWS = 32 * DICTIONARY_BATCH_ROWS;
export const READ_BYTES = 13 * READ_ROWS + 8;

/** The structs and the buffers of a task, but for those that are counted apart. */
const FIXED_BYTES = READ_BYTES + 512 * KIB;

/** The levels above so many values, at 4 bytes each. */
function minimaBytes(count: number): number {
  return Math.ceil((4 * count) / 15);
}

/** A name for each phrase that is not final, and for each sequence. */
export function mostNames({ occurrenceCount, phraseCount, sequenceCount }: ParseSize): number {
  return Math.min(occurrenceCount, phraseCount + sequenceCount);
}

/** What step 4 needs, on one thread. It covers step 2 too. */
export function tablesTaskBytes(size: ParseSize): number {
  const { occurrenceCount, phraseCount } = size;
  const nameCount = mostNames(size);
  const surveyBytes = (PHRASE_BYTES + 5) * phraseCount + 4 * nameCount + minimaBytes(nameCount);
  return ENTRY_BYTES * occurrenceCount + surveyBytes + FIXED_BYTES;
}

/** What the threads of step 5 share. */
export function sharedBytes({ occurrenceCount, phraseCount }: ParseSize): number {
  const tableBytes = PHRASE_BYTES * phraseCount + ENTRY_BYTES * occurrenceCount;
  return 64 * Math.ceil((tableBytes + minimaBytes(occurrenceCount) + 4 * KIB) / 64);
}

/** What an `Expander` takes. */
export function expanderBytes({ mostMembers }: ParseSize, mergeSlots: number): number {
  const memberBytes = (MEMBER_BYTES + 8) * (mostMembers + DICTIONARY_BATCH_ROWS);
  const mergeBytes = 8 * mergeSlots + mergeSlots / 4;
  const batchBytes = BATCH_ROWS * KERNEL_ROW_BYTES;
  return 64 * Math.ceil((memberBytes + mergeBytes + batchBytes + READ_BYTES + 4 * KIB) / 64);
}

/** What each thread of a build needs beside the shared tables. */
export function expandingBytes(size: ParseSize): number {
  const copyBytes = size.isCompact ? MEMBER_BYTES * size.mostMembers : 0;
  return expanderBytes(size, MERGE_SLOTS) + 64 * Math.ceil((copyBytes + rowWriterBytes()) / 64);
}

/** The files that steps 1 and 2 write and delete again. A long phrase has a copy for each piece. */
export function cuttingFileBytes(occurrenceCount: number, rowCount: number): number {
  return (CUT_BYTES + COPY_BYTES) * occurrenceCount + Math.ceil(rowCount / KIB) + MIB;
}
