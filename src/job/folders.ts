/** The folders of a job. Only what is made here is ever deleted. */
import fs from 'node:fs';
import { join, resolve } from 'node:path';
import { EgsaError, ioError } from '../../core/errors.js';
import { DATA_FILES, JOB_FOLDER, MANIFEST_FILE } from '../store/manifest.js';

function making<T>(path: string, make: () => T): T {
  try {
    return make();
  } catch (error) {
    throw ioError('write to', path, error);
  }
}

export class JobFolders {
  readonly output: string;
  readonly folder: string;
  scratchFolders: string[] = [];
  private madeOutput = false;

  constructor(output: string) {
    this.output = resolve(output);
    this.folder = join(this.output, JOB_FOLDER);
  }

  async create(tmpDirs: readonly string[], force: boolean): Promise<void> {
    const names = [MANIFEST_FILE, ...Object.values(DATA_FILES)];
    const taken = names.find((name) => fs.existsSync(join(this.output, name)));
    if (taken && !force) {
      throw new EgsaError(
        'job',
        `${this.output} already holds ${taken}; use --force to replace it`,
      );
    }
    making(this.output, () => {
      this.madeOutput = fs.mkdirSync(this.output, { recursive: true }) !== undefined;
      fs.rmSync(this.folder, { recursive: true, force: true });
      fs.mkdirSync(this.folder);
    });
    if (tmpDirs.length === 0) this.scratchFolders = [this.folder];
    for (const tmpDir of tmpDirs) {
      const [{ default: fse }, { default: tmp }] = await Promise.all([
        import('fs-extra'),
        import('tmp'),
      ]);
      making(tmpDir, () => {
        fse.ensureDirSync(tmpDir);
        this.scratchFolders.push(
          tmp.dirSync({ tmpdir: resolve(tmpDir), prefix: 'egsa', keep: true }).name,
        );
      });
    }
  }

  remove(): void {
    for (const path of [...this.scratchFolders, this.folder]) {
      if (fs.existsSync(path)) fs.rmSync(path, { recursive: true });
    }
    if (this.madeOutput && fs.readdirSync(this.output).length === 0) fs.rmdirSync(this.output);
  }
}
