/** Writing so that a crash loses nothing: waiting for the disk, and drafts that are renamed. */
import { dirname } from 'node:path';
import { systemCode } from '../errors.js';
import { File } from './files.js';
import { removeFile, renameFile } from './folders.js';

async function syncPath(path: string, flags: 'r' | 'r+'): Promise<void> {
  const file = File.open(path, flags);
  try {
    await file.sync();
  } finally {
    file.close();
  }
}

/** Waits until a file's bytes are on the disk, whichever thread wrote them. */
export function syncFile(path: string): Promise<void> {
  return syncPath(path, 'r+');
}

/** Waits until a folder's names are on the disk, on the systems that can be asked to. */
export async function syncFolder(path: string): Promise<void> {
  try {
    await syncPath(path, 'r');
  } catch (error) {
    const unsupported = ['EBADF', 'EINVAL', 'EISDIR', 'ENOSYS', 'ENOTSUP', 'EPERM'];
    if (!unsupported.includes(systemCode(error) ?? '')) throw error;
  }
}

/** Waits until these names are on the disk, or off it. Their folders may be gone, or closed to us. */
export function syncParents(paths: readonly string[]): Promise<void> {
  const tolerate = (error: unknown): void => {
    if (!['ENOENT', 'EACCES'].includes(systemCode(error) ?? '')) throw error;
  };
  const parents = new Set(paths.map((path) => dirname(path)));
  return allEnded([...parents].map((path) => syncFolder(path).catch(tolerate)));
}

/** Like `Promise.all`, but leaves nothing under way when it rejects. */
export async function allEnded(promises: readonly Promise<unknown>[]): Promise<void> {
  await Promise.allSettled(promises);
  await Promise.all(promises);
}

export const DRAFT_SUFFIX = '.draft';

/** A name beside `path` that no other thread, process or host writes to. tmp's names resolve links. */
export function draftPath(path: string): string {
  return `${path}.${Math.random().toString(36).slice(2)}${DRAFT_SUFFIX}`;
}

/** Writes a small file, and waits until its bytes are on the disk. Its name may not be yet. */
export async function writeDurably(path: string, content: string): Promise<void> {
  const file = File.open(path, 'w');
  try {
    file.write(Buffer.from(content), 0);
    await file.sync();
  } finally {
    file.close();
  }
}

/** Replaces a small file so that a crash leaves either the old content or the new. */
export async function writeAtomically(path: string, content: string): Promise<void> {
  const draft = draftPath(path);
  try {
    await writeDurably(draft, content);
    renameFile(draft, path);
  } catch (error) {
    removeFile(draft);
    throw error;
  }
  await syncFolder(dirname(path));
}
