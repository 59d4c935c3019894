/** What the output holds of a request already: the result, an unfinished job, or nothing. */
import { EgsaError } from '../../core/errors.js';
import { isTaken } from '../../core/files/folders.js';
import type { Control } from '../../core/progress.js';
import { changedInput, changedOptions, hasSameStamps, isSameCollection } from '../job/changes.js';
import type { JobFolder } from '../job/folder.js';
import { resumePublishing } from '../job/publish.js';
import type { Request } from '../job/request.js';
import { RECORD_FILE, type Identity, type JobRecord } from '../job/stored/record.js';
import { readSealed } from '../job/stored/sealed.js';
import type { Finished, Target } from '../job/targets/target.js';
import { finishWidening, widenedRecord } from '../job/widen.js';
import type { Collection } from '../store/manifest.js';

export interface Start {
  folder: JobFolder;
  request: Request;
  /** The job to go on with. */
  stored?: JobRecord;
  /** The result may replace the one that is there. */
  replaces: boolean;
  /** New and empty, one in each `--tmp-dir`. They are made first, to fail before the long work. */
  freshScratch: string[];
}

/** The result that was asked for, if that is plain to see. Its folder may be read-only. */
export async function findWithoutWriting(
  target: Target,
  { options, identity }: Request,
): Promise<Finished | undefined> {
  const finished = options.force || isTaken(target.folder) ? undefined : target.findFinished();
  if (!finished) return undefined;
  if (changedOptions(finished, identity) || !hasSameStamps(finished, identity)) return undefined;
  return (await finished.findDamage(options)) ? undefined : finished;
}

/** Fails on the work of another request, unless this one is forced. The caller must own `folder`. */
export async function findStart(
  folder: JobFolder,
  request: Request,
): Promise<Start | { finished: Finished }> {
  const { target } = folder;
  const { options, identity } = request;
  const { force = false } = options;
  const published = await resumePublishing(folder);
  await finishWidening(folder);
  const freshScratch = await folder.scratch.create(request.tmpDirs, folder.made);
  const start = { folder, request, freshScratch };

  const matches = async (what: string, before: Identity, held: Collection): Promise<boolean> => {
    let change = changedOptions(before, identity);
    if (!change && !hasSameStamps(before, identity)) {
      const isSame = isSameCollection(held, await request.ingest(folder));
      if (!isSame) change = changedInput(before, identity);
    }
    if (!change || force) return !change;
    throw new EgsaError(
      'job',
      `${target.output} holds ${what} of other input or options: ${change}\n` +
        'Give the same as before, or use --force to start over.',
    );
  };

  const stored = readRecord(folder, options);
  if (stored && (!force || stored.forced)) {
    if (
      await matches('an unfinished job', widenedRecord(stored, request), stored.written.collection)
    ) {
      const replaces = force || stored.replaces;
      target.checkVacant(replaces);
      return { ...start, stored, replaces };
    }
  }
  const finished =
    stored || (force && !published) ? undefined : target.findFinished(published?.record);
  if (finished && (await matches('a finished build', finished, finished.collection))) {
    const damaged = await finished.findDamage(options);
    if (!damaged) return { finished };
    options.onWarning?.(`${damaged} is missing or damaged: building the index again`);
    return { ...start, replaces: target.checkVacant(true) };
  }
  return { ...start, replaces: target.checkVacant(force) };
}

function readRecord(folder: JobFolder, { onWarning }: Control): JobRecord | undefined {
  const read = readSealed<JobRecord>(folder.file(RECORD_FILE));
  if ('fault' in read && read.fault !== 'missing') {
    const cause =
      read.fault === 'version' ? 'is from another version of egsa' : 'has a damaged plan';
    onWarning?.(`the unfinished job in ${folder.target.output} ${cause}: starting over`);
  }
  return read.content;
}
