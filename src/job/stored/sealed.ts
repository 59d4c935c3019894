/** A job's small JSON files. Each carries a checksum, so that damage is never read as a value. */
import { systemCode } from '../../../core/errors.js';
import { formatChecksum, sumBlocks } from '../../../core/files/checksum.js';
import { writeAtomically } from '../../../core/files/durable.js';
import { readWhole } from '../../../core/files/files.js';

/** Goes up with every change to a plan, a checkpoint or the bytes of a temporary file. */
export const JOB_VERSION = 8;

export type Unsealed<T> =
  { content: T } | { content?: never; fault: 'missing' | 'damaged' | 'version' };

function checksumOf(content: unknown): string {
  return formatChecksum(sumBlocks(Buffer.from(JSON.stringify(content ?? null)), 0));
}

export function writeSealed(path: string, content: unknown): Promise<void> {
  const sealed = { jobVersion: JOB_VERSION, checksum: checksumOf(content), content };
  return writeAtomically(path, JSON.stringify(sealed));
}

export function readSealed<T>(path: string): Unsealed<T> {
  try {
    const { jobVersion, checksum, content } = Object(JSON.parse(readWhole(path).toString()));
    if (typeof jobVersion === 'number' && jobVersion !== JOB_VERSION) return { fault: 'version' };
    return checksum === checksumOf(content) ? { content } : { fault: 'damaged' };
  } catch (error) {
    if (error instanceof SyntaxError) return { fault: 'damaged' };
    if (systemCode(error) === 'ENOENT') return { fault: 'missing' };
    throw error;
  }
}
