/** Gives a finished job's files their names. The manifest comes last: it is what makes an index. */
import { join } from 'node:path';
import { removeFile, renameFile, syncFile, syncFolder, writeAtomically } from '../../core/files.js';
import { DATA_FILES, MANIFEST_FILE, type Manifest } from '../store/manifest.js';
import type { Job } from './job.js';

export async function publishIndex(job: Job, output: string, manifest: Manifest): Promise<void> {
  const { folder } = job.spec;
  const companions = [DATA_FILES.text, DATA_FILES.sequences, DATA_FILES.names];
  await Promise.all(companions.map((name) => syncFile(join(folder, name))));
  await writeAtomically(join(folder, MANIFEST_FILE), `${JSON.stringify(manifest)}\n`);
  removeFile(join(output, MANIFEST_FILE));
  removeFile(join(output, DATA_FILES.rows));
  for (const name of companions) renameFile(join(folder, name), join(output, name));
  renameFile(job.rowsPath, join(output, DATA_FILES.rows));
  renameFile(join(folder, MANIFEST_FILE), join(output, MANIFEST_FILE));
  await syncFolder(output);
}
