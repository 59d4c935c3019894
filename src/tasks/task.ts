/**
 * Tasks, and their kinds. Tasks meet only through *products*: named sets of files, to which each of
 * one or more tasks adds a file. A task starts once the products that it needs are complete.
 */
import type { FileDigest } from '../../core/files/checksum.js';
import type { WrittenRows } from '../../core/records/row-writer.js';
import type { MergeCounters } from '../../phase2/workspace/setup.js';
import type { JobSpec } from './spec.js';

export interface Task {
  /** Such as `sort-3`. Users' scripts name ids and stages, so both stay as they are. */
  id: string;
  /** The name of its `Kind`. */
  kind: string;
  /** The tasks of a stage need only those of earlier stages. */
  stage: string;
  /** Its number among the tasks of its kind and round. */
  index: number;
  /** The round of ties that it belongs to. 0 for the tournament, and for tasks outside the rounds. */
  round: number;
  /** The phase that its time and progress are reported under. */
  phase: 'phase1' | 'phase2' | 'expand';
  /** The products that it reads. */
  needs: string[];
  /** The files that it writes, by the product that each belongs to. */
  makes: Record<string, string>;
  /** Its files take the place of those that it reads, and may be as large. */
  replacesInputs: boolean;
  work: Work;
}

/**
 * What a task counts for, in progress and in the size of a Slurm array. The times are rough weights,
 * in nanoseconds: only their ratios are used.
 */
export interface Work {
  /** The rows that it goes through, as far as the plan can tell. */
  rowCount: number;
  timePerRow?: number;
  /** The time that each request of its round adds to it. Their number shows only as the job runs. */
  timePerRequest?: number;
  /** Its share of the tasks that make the next round's requests. */
  askingShare?: number;
  /** Fewer rows than this are not worth what a process must load before it can run the task. */
  leastRowsPerProcess?: number;
}

/** What a finished task leaves. It is also the content of the task's checkpoint. */
export interface TaskResult {
  /** By product. */
  files: Record<string, FileDigest>;
  /** The rows that it wrote, if any. */
  rows?: WrittenRows;
  /** The most disk that it took for a while, beside those files. */
  scratchBytes?: number;
  /** How long it ran, without the wait for the disk. */
  seconds: number;
  counters: Partial<MergeCounters> & { bytesRead?: number; bytesWritten?: number };
}

/** The part of a result that a kind gives. Time and traffic are measured around it. */
export type Outcome = Omit<TaskResult, 'counters' | 'seconds'> &
  Partial<Pick<TaskResult, 'counters'>>;

/** What a running task has to work with. `Memory` is what each thread of its pool keeps. */
export interface Context<Memory> {
  job: JobSpec;
  memory: Memory;
  /** The files of each product that it needs, in the order of the tasks that made them. */
  inputs: Record<string, string[]>;
  /** Where to write its file of each product that it makes. */
  outputs: Record<string, string>;
}

/** What a kind says of each of its tasks. By default the id is the kind's name and the index. */
export type TaskOutline = Pick<Task, 'stage' | 'needs' | 'makes' | 'work'> &
  Partial<Pick<Task, 'id'>>;

/** All that there is to know of a kind of task. */
export interface Kind<Memory> {
  name: string;
  phase: Task['phase'];
  replacesInputs?: boolean;
  /** Its tasks of one round, by index. */
  outline(job: JobSpec, round: number): TaskOutline[];
  /** It must write the same bytes each time, as `../plan/plan.ts` says: a task may run twice, even at once. */
  run(task: Task, context: Context<Memory>): Outcome | Promise<Outcome>;
}

export function tasksOf<Memory>(kind: Kind<Memory>, job: JobSpec, round = 0): Task[] {
  const { name, phase, replacesInputs = false } = kind;
  return kind.outline(job, round).map(({ id, stage, needs, makes, work }, index) => ({
    id: id ?? `${name}-${index}`,
    kind: name,
    stage,
    index,
    round,
    phase,
    needs,
    makes,
    replacesInputs,
    work,
  }));
}
