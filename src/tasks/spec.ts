/** What a job's tasks work on, and where its files lie. */
import { join } from 'node:path';
import type { JobPlan } from '../plan/job-plan.js';
import type { Tuning } from '../plan/settings.js';

/** All that a thread needs to know of a job to run any of its tasks. It is plain data. */
export interface JobSpec extends JobPlan {
  /** Holds the result's files until they are complete, and the checkpoints. */
  folder: string;
  /** Temporary files are dealt out among these. */
  scratchFolders: string[];
  /** Holds the text and the sequence table of what is sorted. */
  sortedFolder: string;
  tuning?: Tuning;
}

const SMALL_ROWS = 1 << 21;
/** On one thread, the memories of all steps stay until the job ends, so by phrases it must be smaller. */
export const SMALL_ROWS_BY_PHRASES = 1 << 16;

/** Whether the whole job takes a fraction of a second: it writes few rows, and merges nothing. */
export function isSmall({ sorted, written, phrases }: JobSpec): boolean {
  const mostRows = phrases ? SMALL_ROWS_BY_PHRASES : SMALL_ROWS;
  return sorted.partitionCount <= 1 && written.collection.rowCount <= mostRows;
}

/** The result's rows, until they are published. */
export const ROWS_FILE = 'rows.partial';

export function rowsPath({ folder }: JobSpec): string {
  return join(folder, ROWS_FILE);
}

/** A compact index's tables, until they are published. */
export const TABLES_FILE = 'tables.partial';

/** The parse lies in the dictionary's folder. */
export function parsePath(dictionaryFolder: string): string {
  return join(dictionaryFolder, 'parse');
}

/** The path of a temporary file. Files of consecutive turns lie in different scratch folders. */
export function scratchPath({ scratchFolders }: JobSpec, name: string, turn = 0): string {
  return join(scratchFolders[turn % scratchFolders.length], name);
}

/** The sorted text at a few bits a symbol, from which phase 2 settles its ties. */
export function packedTextPath(job: JobSpec): string {
  return scratchPath(job, 'packed-text');
}
