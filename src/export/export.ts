/**
 * Writes an index as other tools' files, in one sequential pass that also checks the rows' checksum.
 *
 * A position in the concatenation needs its sequence's start. Where the budget cannot hold all
 * starts, further passes over the rows and that one file add the rest: no read is ever random.
 */
import { setImmediate as nextTurn } from 'node:timers/promises';
import { Budget, type Resources } from '../../core/runtime/budget.js';
import { formatChecksum, loadChecksums } from '../../core/files/checksum.js';
import { EgsaError } from '../../core/errors.js';
import type { File } from '../../core/files/files.js';
import type { Control } from '../../core/progress.js';
import { MIB } from '../../core/sizes.js';
import { CHECKSUM_FAULT, checkCompactFiles, checkFile } from '../store/checks/file-pass.js';
import { START_BYTES } from '../store/kernels/constants.js';
import type { RowBlock } from '../store/row-block.js';
import { Store } from '../store/store.js';
import { BLOCK_ROWS, Converter } from './converter.js';
import { checkTargets, writeTogether } from './drafts.js';
import { chooseLayout, type FileLayout, type LayoutOptions } from './formats.js';

/** The part of the budget that is not for sequence starts. */
const BUFFER_BYTES = 12 * MIB;

export interface ExportOptions extends LayoutOptions, Resources, Control {
  /** What the files' paths start with. Files that have those names are replaced. */
  output: string;
}

export interface ExportedFile {
  path: string;
  bytes: number;
}

/** Not public. */
export interface ExportTuning {
  /** Chooses among the format's files. */
  keeps?: (suffix: string) => boolean;
  /** Fewer starts at a time than the budget holds, for tests. */
  startCapacity?: number;
}

/** Writes the index in `folder` in another tool's format. No file appears until all are complete. */
export function exportIndex(folder: string, options: ExportOptions): Promise<ExportedFile[]> {
  return exportTuned(folder, options, {});
}

export async function exportTuned(
  folder: string,
  options: ExportOptions,
  tuning: ExportTuning,
): Promise<ExportedFile[]> {
  const { output } = options;
  if (!output || /(^|[\\/])\.{0,2}$/.test(output)) {
    throw new EgsaError('usage', 'the output must be the start of file names, such as out/reads');
  }
  const budget = new Budget(options);
  const store = new Store(folder);
  try {
    const affordable = (store.shareToScan(budget).workBytes(0) - BUFFER_BYTES) / START_BYTES;
    const { sequenceCount, rowCount, symbolCounts } = store.manifest;
    const layout = chooseLayout(store.manifest, options);
    if (symbolCounts.slice(1, layout.terminator).some((count) => count > 0)) {
      options.onWarning?.(
        `the terminator, byte ${layout.terminator}, sorts first but is not the smallest byte ` +
          'of the BWT; a tool that reads it may need a smaller --terminator',
      );
    }
    const files = layout.files.filter(({ suffix }) => tuning.keeps?.(suffix) ?? true);
    const startCapacity = files.some(hasPositions)
      ? Math.min(sequenceCount, tuning.startCapacity ?? Math.floor(affordable))
      : 0;
    const converter = new Converter(store, layout, startCapacity);
    const exported = files.map((file) => ({
      path: output + file.suffix,
      bytes: (file.head?.length ?? 0) + rowCount * converter.rowBytesOf(file),
    }));
    const paths = exported.map(({ path }) => path);
    const byteCount = exported.reduce((sum, { bytes }) => sum + bytes, 0);
    checkTargets(paths, byteCount, folder);
    const passes = new Passes(store, converter, startCapacity, options);
    await writeTogether(paths, (drafts) => passes.run(files, drafts), options.signal);
    return exported;
  } finally {
    store.close();
  }
}

function hasPositions({ columns }: FileLayout): boolean {
  return columns.includes('position');
}

class Passes {
  private readonly passCount: number;

  constructor(
    private readonly store: Store,
    private readonly converter: Converter,
    private readonly startCapacity: number,
    private readonly control: Control,
  ) {
    const { sequenceCount } = store.manifest;
    this.passCount = startCapacity > 0 ? Math.ceil(sequenceCount / startCapacity) : 1;
  }

  async run(files: FileLayout[], drafts: File[]): Promise<void> {
    const { store } = this;
    await loadChecksums();
    if (this.startCapacity > 0) await checkFile(store, 'sequences', () => this.pause());
    await checkCompactFiles(store, () => this.pause());
    await this.convertRows(files, drafts);
    const at = files.findIndex(hasPositions);
    for (let pass = 1; pass < this.passCount; pass++) {
      await this.addStarts(pass, files[at], drafts[at]);
    }
  }

  private async convertRows(files: FileLayout[], drafts: File[]): Promise<void> {
    const { store, converter } = this;
    files.forEach(({ head }, at) => head && drafts[at].write(head, 0));
    const digest = store.manifest.files.rows;
    let sum = 0n;
    await this.forEachBlock(0, (firstRow, rows) => {
      if (digest) sum += rows.checksum();
      files.forEach((file, at) => {
        converter.convert(file);
        if (hasPositions(file)) converter.addStarts();
        drafts[at].write(converter.blockOf(file), this.placeOf(file, firstRow));
      });
    });
    if (digest && formatChecksum(sum) !== digest.checksum) {
      throw store.damaged('rows', CHECKSUM_FAULT);
    }
  }

  private addStarts(pass: number, file: FileLayout, draft: File): Promise<void> {
    return this.forEachBlock(pass, (firstRow) => {
      const block = this.converter.blockOf(file);
      draft.read(block, this.placeOf(file, firstRow));
      this.converter.addStarts();
      draft.write(block, this.placeOf(file, firstRow));
    });
  }

  private async pause(): Promise<void> {
    await nextTurn();
    this.control.signal?.throwIfAborted();
  }

  private placeOf(file: FileLayout, row: number): number {
    return (file.head?.length ?? 0) + row * this.converter.rowBytesOf(file);
  }

  private async forEachBlock(
    pass: number,
    visit: (firstRow: number, rows: RowBlock) => void,
  ): Promise<void> {
    const { converter, control } = this;
    const { rowCount } = this.store.manifest;
    converter.loadStarts(pass * this.startCapacity);
    for (let firstRow = 0; firstRow < rowCount; firstRow += BLOCK_ROWS) {
      await this.pause();
      visit(firstRow, converter.loadRows(firstRow));
      const done = pass * rowCount + Math.min(firstRow + BLOCK_ROWS, rowCount);
      control.onProgress?.({
        phase: 'export',
        done,
        total: this.passCount * rowCount,
        unit: 'rows',
      });
    }
  }
}
