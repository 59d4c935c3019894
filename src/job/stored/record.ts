/** What is stored of a job, and the names in its folder. */
import type { Resources } from '../../../core/runtime/budget.js';
import type { JobPlan } from '../../plan/job-plan.js';
import type { Settings } from '../../plan/settings.js';
import { DATA_FILES, type Manifest } from '../../store/manifest.js';

export const RECORD_FILE = 'job.json';

/** The record takes one of these names once only renaming is left. */
export const PUBLISHING_FILES = { fresh: 'publishing.json', replacing: 'replacing.json' } as const;

export const STATE_FILES = [RECORD_FILE, ...Object.values(PUBLISHING_FILES)];

export const LOCKS_FOLDER = 'locks';

/** Where the input is read to, so that a refused input leaves an earlier job as it was. */
export const INCOMING_FOLDER = 'incoming';

export const INGESTED_FILES = [
  DATA_FILES.text,
  DATA_FILES.sequences,
  DATA_FILES.names,
  DATA_FILES.extras,
];

/** Has the dictionary, which is a collection of its own, and the parse. It is made in `INCOMING_FOLDER`. */
export const DICTIONARY_FOLDER = 'dictionary';

/** What decides the bytes of the result. */
export interface Identity {
  options: Manifest['options'] & { terminator?: number };
  inputs: Manifest['inputs'];
}

export interface JobRecord extends Identity, JobPlan {
  /** Checkpoints bear it. It changes whenever those of an earlier record would be wrong. */
  id: string;
  /** It was started with `--force`, so the same command again must resume it. */
  forced: boolean;
  /** It may replace the result that was there. */
  replaces: boolean;
  /** The options that the plan was made with, and that never change the rows. */
  method: Pick<Settings, 'partitionSize' | 'method' | 'phrases'>;
  /** What a task gets unless it is told otherwise. */
  resources: Resources;
  /** One in each `--tmp-dir`. None if temporary files lie in the job's folder, which may move. */
  scratchFolders: string[];
}

export function newJobId(): string {
  return Math.random().toString(36).slice(2);
}
