import type { Allocation } from '../budget.js';
import type { Job } from '../job.js';
import type { TaskResult } from '../tasks.js';
import type { Checkpoints } from './checkpoints.js';
import type { JobRecord } from './record.js';

/** A planned job that this process is ready to work on. */
export interface OpenJob {
  job: Job;
  record: JobRecord;
  allocation: Allocation;
  checkpoints: Checkpoints;
  /** The finished tasks, by id. */
  results: Map<string, TaskResult>;
}
