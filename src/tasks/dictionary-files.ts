/** The dictionary's rows lie in a temporary file for each slice, or in a compact index. This reads them as one. */
import { EgsaError } from '../../core/errors.js';
import { withFile } from '../../core/files/files.js';
import { range } from '../../core/range.js';
import { rowBytes, type Widths } from '../../core/rows.js';
import type { DictionaryRows } from '../../phrases/dictionary-rows.js';
import { indexPaths } from '../store/collection-files.js';
import { scratchPath, type JobSpec } from './spec.js';

export function dictionaryRowsPath(job: JobSpec, slice: number): string {
  return scratchPath(job, `dictionary-rows-${slice}`, slice);
}

export class DictionaryFiles implements DictionaryRows {
  readonly rowCount: number;
  readonly widths: Widths;
  /** Each with the place of its bytes among all. */
  private readonly files: { path: string; start: number; end: number }[];

  constructor(job: JobSpec) {
    const { collection, widths, slices } = job.sorted;
    this.rowCount = collection.rowCount;
    this.widths = widths;
    let end = 0;
    const source = job.phrases!.source;
    const paths = source
      ? [indexPaths(source.folder).dictionaryRows]
      : range(0, Math.max(1, slices.length)).map((slice) => dictionaryRowsPath(job, slice));
    this.files = paths.map((path) => {
      const start = end;
      end += withFile(path, 'r', ({ size }) => size);
      return { path, start, end };
    });
    if (end !== this.rowCount * rowBytes(widths)) {
      throw new EgsaError('job', `${this.files[0].path} or a file like it has the wrong size`);
    }
  }

  read(firstRow: number, bytes: Uint8Array): void {
    const position = firstRow * rowBytes(this.widths);
    for (const { path, start, end } of this.files) {
      const [from, to] = [Math.max(start, position), Math.min(end, position + bytes.length)];
      if (from >= to) continue;
      withFile(path, 'r', (file) => file.read(bytes, from - start, from - position, to - from));
    }
  }
}
