/** A task, as the job's folder knows it. `src/tasks/` lists a job's tasks and runs them. */
import type { FileDigest } from '../../core/files/checksum.js';
import type { WrittenRows } from '../../core/records/row-writer.js';
import type { MergeCounters } from '../../phase2/setup.js';

export interface Task {
  /** Such as `sort-3`. */
  id: string;
  kind: 'whole' | 'pack' | 'sort' | 'compare' | 'answer' | 'split' | 'settle' | 'slice';
  /** The tasks of a stage need only those of earlier stages. */
  stage: string;
  index: number;
  /** Of a task that answers or splits ties, from 1. Otherwise 0. */
  round: number;
  phase: 'phase1' | 'phase2';
  /** It writes its part of the job's rows, and the edges of that part. */
  writesRows: boolean;
  /** The products that it reads: sets of temporary files that are needed, and deleted, together. */
  needs: string[];
  /** The temporary files that it writes, by the product that each belongs to. */
  makes: Record<string, string>;
}

/** What a finished task leaves. It is also the task's checkpoint. */
export interface TaskResult {
  /** By product. */
  files: Record<string, FileDigest>;
  rows?: WrittenRows;
  /** The most disk that it took for a while, beside those files. */
  scratchBytes?: number;
  /** How long it ran, without the wait for the disk. */
  seconds: number;
  counters: Partial<MergeCounters> & { bytesRead?: number; bytesWritten?: number };
}
