/** How far a job is. Nothing is locked, written or checked against its checksum here. */
import { join } from 'node:path';
import { EgsaError } from '../../core/errors.js';
import { loadChecksums } from '../../core/files/checksum.js';
import { isTaken } from '../../core/files/folders.js';
import { Job } from '../job/job.js';
import { activeHolders } from '../job/lock/lock.js';
import { LOCKS_FOLDER, RECORD_FILE, STATE_FILES } from '../job/stored/record.js';
import { IndexTarget } from '../job/targets/index-target.js';
import { readManifest } from '../store/read-manifest.js';
import { listStages } from './stages.js';

/** What `egsa job list` prints. */
export interface JobStatus {
  /**
   * - `unplanned`: the input has not been read to its end, or the plan is one that cannot be used
   * - `planned`: it has tasks, done or not
   * - `publishing`: its files are being given their names
   * - `complete`: there is an index, and no job
   */
  state: 'unplanned' | 'planned' | 'publishing' | 'complete';
  /** Null while the job is unplanned. */
  sequences: number | null;
  rows: number | null;
  /** The length of the job's phrases, if it is planned and has any. */
  phraseLength?: number;
  tasks: number;
  tasksDone: number;
  /** The processes that are at work on it. */
  processes: { host: string; pid: number }[];
  /** In order. The tasks of a stage may run at once, when those of the stages before are done. */
  stages: { name: string; tasks: { id: string; done: boolean }[] }[];
}

export function noJob(output: string): EgsaError {
  return new EgsaError('job', `there is no planned job in ${output}: run egsa job plan first`);
}

/** Describes the job in the folder `output`, or the index that it has become. */
export async function jobStatus(output: string): Promise<JobStatus> {
  await loadChecksums();
  const target = new IndexTarget(output);
  const { folder } = target;
  const hasFolder = isTaken(folder);
  const holders = hasFolder ? activeHolders(join(folder, LOCKS_FOLDER)) : [];
  const processes = holders.map(({ host, pid }) => ({ host, pid }));
  const blank = { sequences: null, rows: null, tasks: 0, tasksDone: 0, processes, stages: [] };
  const name = STATE_FILES.find((name) => isTaken(join(folder, name)));
  if (!name && target.hasManifest()) {
    const { sequenceCount, rowCount } = readManifest(output);
    return { state: 'complete', ...blank, sequences: sequenceCount, rows: rowCount };
  }
  if (!hasFolder) throw noJob(output);
  const job = name && Job.read(folder, undefined, name);
  if (!job) return { state: 'unplanned', ...blank };

  const { sequenceCount, rowCount } = job.spec.written.collection;
  const state = name === RECORD_FILE ? 'planned' : 'publishing';
  const done = job.checkpoints.list();
  const stages = listStages(job.tasks).map(({ name, tasks }) => ({
    name,
    tasks: tasks.map(({ id }) => ({ id, done: state === 'publishing' || done.has(id) })),
  }));
  const tasks = stages.flatMap((stage) => stage.tasks);
  return {
    state,
    sequences: sequenceCount,
    rows: rowCount,
    ...(job.spec.phrases && { phraseLength: job.spec.phrases.phraseLength }),
    tasks: tasks.length,
    tasksDone: tasks.filter((task) => task.done).length,
    processes,
    stages,
  };
}
