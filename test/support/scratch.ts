import tmp from 'tmp';
import { onTestFinished } from 'vitest';

/** An empty folder that is removed when the running test ends. */
export function scratchFolder() {
  const folder = tmp.dirSync({ prefix: 'egsa-test', unsafeCleanup: true });
  onTestFinished(folder.removeCallback);
  return folder.name;
}
