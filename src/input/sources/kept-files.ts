/** The files that a command's output must not replace. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { EgsaError } from '../../../core/errors.js';
import { listFolder } from '../../../core/files/folders.js';
import { INDEX_FILES, JOB_FOLDER } from '../../store/manifest.js';
import { hasJob, hasManifest, readManifest } from '../../store/read-manifest.js';
import { STANDARD_INPUT, listInputs } from './listing.js';
import type { InputOptions } from './options.js';

/** An index's own files, those of its job, and the files that it was built from, if they are still there. */
export function filesOfIndex(folder: string): string[] {
  const job = join(folder, JOB_FOLDER);
  const { inputs = [] } = unlessFaulty(() => readManifest(folder)) ?? {};
  return [
    ...INDEX_FILES.map((name) => join(folder, name)),
    ...(hasJob(folder) ? listFolder(job).map((name) => join(job, name)) : []),
    ...inputs.map(({ path }) => path).filter((path) => existsSync(path)),
  ];
}

/** What a path that is given to a command stands for: itself, and the index or the inputs in it. */
export function filesBehind(path: string, options: InputOptions): string[] {
  if (path === STANDARD_INPUT) return ['/dev/stdin'];
  const ofIndex = hasManifest(path) || hasJob(path) ? filesOfIndex(path) : [];
  const { recursive, include } = options;
  const listed = unlessFaulty(() => listInputs(path, { recursive, include })) ?? [];
  return [path, ...ofIndex, ...listed.map((input) => input.path)];
}

/** The command itself reports what is wrong with its input. */
function unlessFaulty<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof EgsaError) return undefined;
    throw error;
  }
}
