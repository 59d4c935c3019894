/** What is stored of a job, and the names in its folder. */
import type { Resources } from '../../core/runtime/budget.js';
import type { Plan } from '../plan/plan.js';
import type { Settings, Tuning } from '../plan/settings.js';
import type { Manifest } from '../store/manifest.js';
import { Job } from './job.js';

export const RECORD_FILE = 'job.json';

/** The record takes one of these names once only renaming is left. */
export const PUBLISHING_FILES = { fresh: 'publishing.json', replacing: 'replacing.json' } as const;

export const STATE_FILES = [RECORD_FILE, ...Object.values(PUBLISHING_FILES)];

export const LOCKS_FOLDER = 'locks';

/** Where the input is read to, so that a refused input leaves an earlier job as it was. */
export const INCOMING_FOLDER = 'incoming';

/** What decides the bytes of the result. */
export interface Identity {
  options: Manifest['options'] & { terminator?: number };
  inputs: Manifest['inputs'];
}

export interface JobRecord extends Identity {
  /** New with every plan. Checkpoints bear it. */
  id: string;
  /** It was started with `--force`, so the same command again must resume it. */
  forced: boolean;
  /** It may replace the result that was there. */
  replaces: boolean;
  /** The options that the plan was made with, and that never change the rows. */
  method: Pick<Settings, 'partitionSize' | 'method'>;
  /** What a task gets unless it is told otherwise. */
  resources: Resources;
  /** One in each `--tmp-dir`. None if temporary files lie in the job's folder, which may move. */
  scratchFolders: string[];
  plan: Plan;
}

export function jobOf(folder: string, { scratchFolders, plan }: JobRecord, tuning?: Tuning): Job {
  return new Job({
    folder,
    scratchFolders: scratchFolders.length > 0 ? scratchFolders : [folder],
    plan,
    tuning,
  });
}
