import os from 'node:os';
import { ioError } from '../errors.js';
import type { Control } from '../progress.js';
import { removeTree } from './folders.js';

/**
 * Runs `work` in a new folder within `parent`, by default the system's, and then removes it. What cannot
 * be removed does not undo the work, and is only warned of.
 */
export async function withTemporaryFolder<T>(
  { prefix, parent, onWarning }: { prefix: string; parent?: string } & Pick<Control, 'onWarning'>,
  work: (folder: string) => Promise<T>,
): Promise<T> {
  const { default: tmp } = await import('tmp');
  let folder;
  try {
    folder = tmp.dirSync({ prefix, tmpdir: parent, keep: true });
  } catch (error) {
    const action = parent ? 'write to' : 'write to the temporary folder';
    throw ioError(action, parent ?? os.tmpdir(), error);
  }
  try {
    return await work(folder.name);
  } finally {
    try {
      removeTree(folder.name);
    } catch (error) {
      onWarning?.((error as Error).message);
    }
  }
}
