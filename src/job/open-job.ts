import type { Allocation } from '../plan/allocation.js';
import type { Checkpoints } from './checkpoints.js';
import type { JobFolder } from './folder.js';
import type { Job } from './job.js';
import type { JobRecord } from './record.js';
import type { Task, TaskResult } from './task.js';

/** A planned job whose folder this process has a lock on. */
export interface StoredJob {
  folder: JobFolder;
  job: Job;
  record: JobRecord;
  /** All of them, each after those whose products it needs. */
  tasks: readonly Task[];
  checkpoints: Checkpoints;
}

/** The same, ready to be worked on. */
export interface OpenJob extends StoredJob {
  allocation: Allocation;
  /** The finished tasks, by id. */
  results: Map<string, TaskResult>;
}
