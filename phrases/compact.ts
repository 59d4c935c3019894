/** The disk that a compact index takes, and the memory in which it is read. A build plans by the same figures. */
import { MAX_ROW_BYTES, ROW_FORMAT_BYTES, BATCH_ROWS } from '../core/kernels/constants.js';
import { rowBytes, type Widths } from '../core/rows.js';
import { MIN_MEMORY_BYTES, THREAD_BYTES, mebibytesFor } from '../core/runtime/budget.js';
import type { Budget } from '../core/runtime/budget.js';
import { KIB, MIB } from '../core/sizes.js';
import { OCCURRENCE_BYTES, expanderBytes, sharedBytes } from './sizes.js';
import type { Parse, ParseSize } from './sizes.js';
import { sectionsOf } from './tables-file.js';

/** Between two seams, and two places. Together they then take a twentieth of a byte a row. */
export const COMPACT_SPACING = 512;

/** What stands for the rows and the text of a full index. */
export function compactBytes(parse: Parse, dictionaryRows: number, widths: Widths): number {
  const parseBytes = OCCURRENCE_BYTES * parse.occurrenceCount;
  return dictionaryRows * (1 + rowBytes(widths)) + parseBytes + sectionsOf(parse).end;
}

/** The least in which every command works, beside the process and the store. */
export const READER_BYTES = 42 * MIB;

/** Fewer than a build's, since a reader may want only a few rows of a class. */
export const READING_MERGE_SLOTS = 1 << 14;

/** What each thread that reads rows has in the memory of the tables. */
export function seatBytes(size: ParseSize): number {
  const formatBytes = ROW_FORMAT_BYTES + (BATCH_ROWS + 1) * MAX_ROW_BYTES;
  return expanderBytes(size, READING_MERGE_SLOTS) + 64 * Math.ceil(formatBytes / 64) + KIB;
}

/** The tables, and the first seat. */
export function storeBytes(size: ParseSize): number {
  return sharedBytes(size) + seatBytes(size);
}

/** What each thread of a scan has of the rows that are made ahead of it. */
export const AHEAD_BYTES = 1.5 * MIB;

/** A further thread of a scan. It compiles one small kernel, and makes little garbage. */
export function helperBytes(size: ParseSize): number {
  return 16 * MIB + seatBytes(size) + 2 * AHEAD_BYTES;
}

/** The least `--memory` in which it is read. */
export function leastMemoryBytes(size: ParseSize): number {
  return Math.max(
    MIN_MEMORY_BYTES,
    MIB * mebibytesFor(READER_BYTES + storeBytes(size) - THREAD_BYTES),
  );
}

/** Of what a budget has for data, what a build leaves to such threads. */
const HELPERS_SHARE = 1 / 6;

/** A build leaves room for so many, whatever its own threads. With more, a finder's own work sets the pace. */
const PLANNED_HELPERS = 3;

function affordableHelpers(size: ParseSize, budget: Budget): number {
  return Math.floor((HELPERS_SHARE * budget.workBytes(0)) / helperBytes(size));
}

function spareBytes(size: ParseSize, budget: Budget): number {
  return budget.workBytes(0) - READER_BYTES - storeBytes(size);
}

/** The threads that a scan has beside its own. They take what a build leaves them, or half of what is spare. */
export function countHelpers(size: ParseSize, budget: Budget): number {
  const fitting = Math.max(0, spareBytes(size, budget) / helperBytes(size));
  const allowed = Math.max(affordableHelpers(size, budget), fitting / 2);
  return Math.floor(Math.min(budget.threads - 1, allowed, fitting));
}

/** Whether a build within a budget leaves its readers enough of it. */
export function leavesRoom(size: ParseSize, budget: Budget): boolean {
  const helperCount = Math.min(PLANNED_HELPERS, affordableHelpers(size, budget));
  return spareBytes(size, budget) >= helperCount * helperBytes(size);
}
