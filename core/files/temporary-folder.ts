import os from 'node:os';
import { ioError } from '../errors.js';

/** Runs `work` in a new folder within `parent`, by default the system's, and then removes it. */
export async function withTemporaryFolder<T>(
  { prefix, parent }: { prefix: string; parent?: string },
  work: (folder: string) => Promise<T>,
): Promise<T> {
  const { default: tmp } = await import('tmp');
  let folder;
  try {
    folder = tmp.dirSync({ prefix, tmpdir: parent, unsafeCleanup: true });
  } catch (error) {
    const action = parent ? 'write to' : 'write to the temporary folder';
    throw ioError(action, parent ?? os.tmpdir(), error);
  }
  try {
    return await work(folder.name);
  } finally {
    folder.removeCallback();
  }
}
