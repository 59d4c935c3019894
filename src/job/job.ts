/** A planned job: its record, and all that follows from that. */
import { join } from 'node:path';
import type { Budget } from '../../core/runtime/budget.js';
import type { Allocation } from '../plan/allocation.js';
import { allocateJob } from '../plan/job-plan.js';
import type { Tuning } from '../plan/settings.js';
import { listTasks } from '../tasks/kinds/graph.js';
import { TaskGraph } from '../tasks/products.js';
import type { JobSpec } from '../tasks/spec.js';
import type { Task, TaskResult } from '../tasks/task.js';
import { Checkpoints } from './stored/checkpoints.js';
import { DICTIONARY_FOLDER, RECORD_FILE, type JobRecord } from './stored/record.js';
import { readSealed } from './stored/sealed.js';

export class Job {
  readonly spec: JobSpec;
  readonly graph: TaskGraph;
  readonly checkpoints: Checkpoints;
  /** By id: the tasks that an audit found done, and those that this process has finished. */
  readonly results = new Map<string, TaskResult>();

  /** The job that is stored in `folder`, unless its record is missing, damaged or another version's. */
  static read(folder: string, tuning?: Tuning, recordName = RECORD_FILE): Job | undefined {
    const record = readSealed<JobRecord>(join(folder, recordName)).content;
    return record && new Job(folder, record, tuning);
  }

  constructor(
    folder: string,
    readonly record: JobRecord,
    tuning?: Tuning,
  ) {
    const { sorted, written, phrases } = record;
    const scratchFolders = record.scratchFolders.length > 0 ? record.scratchFolders : [folder];
    const sortedFolder = phrases ? join(folder, DICTIONARY_FOLDER) : folder;
    this.spec = { folder, scratchFolders, sorted, sortedFolder, written, phrases, tuning };
    this.graph = new TaskGraph(listTasks(this.spec));
    this.checkpoints = new Checkpoints(this.spec, record.id);
  }

  /** All of them, each after those whose products it needs. */
  get tasks(): readonly Task[] {
    return this.graph.tasks;
  }

  get tasksLeft(): Task[] {
    return this.tasks.filter(({ id }) => !this.results.has(id));
  }

  /** The threads that it uses of a budget, and their memory. Fails if the budget is too small. */
  allocate(budget: Budget): Promise<Allocation> {
    return allocateJob(this.spec, budget, this.spec.tuning);
  }
}
