import { File, withFile } from './files.js';

/**
 * Reads from more files than may be open at once. A merge goes round all of them, so evicting
 * would gain nothing: the first few stay open, and the others are opened for each use.
 */
export class OpenFiles {
  private readonly files: (File | undefined)[] = [];

  constructor(
    readonly paths: readonly string[],
    private readonly limit: number,
  ) {}

  use<T>(index: number, action: (file: File) => T): T {
    if (index >= this.limit) return withFile(this.paths[index], 'r', action);
    return action((this.files[index] ??= File.open(this.paths[index])));
  }

  close(): void {
    for (const file of this.files.splice(0)) file?.close();
  }
}
