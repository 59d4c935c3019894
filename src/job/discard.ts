import { isTaken } from '../../core/files/folders.js';
import type { Control } from '../../core/progress.js';
import { JobFolder } from './folder.js';
import { resumePublishing } from './publish.js';
import { BwtTarget } from './targets/bwt-target.js';
import { IndexTarget } from './targets/index-target.js';

/**
 * Deletes the unfinished job of an index or a BWT file, with its scratch folders, and returns
 * whether there was one. A complete index stays, and one that lacks only its names gets them.
 */
export async function discardJob(output: string, control: Control = {}): Promise<boolean> {
  const targets = [new IndexTarget(output), new BwtTarget(output)];
  const target = targets.find(({ folder }) => isTaken(folder));
  if (!target) return false;
  await JobFolder.use(target, { ...control, role: 'owner' }, async (folder) => {
    await resumePublishing(folder);
    await folder.clear();
  });
  return true;
}
