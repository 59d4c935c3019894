import { afterAll, beforeAll } from 'vitest';
import { system } from '../../core/files/files.js';

/** Skips the waits for the disk, in a file of thousands of tiny builds that test no crash. */
export function skipDiskSyncs() {
  const { sync } = system;
  beforeAll(() => void (system.sync = async () => {}));
  afterAll(() => void (system.sync = sync));
}
