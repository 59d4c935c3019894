/**
 * Gives an unfinished job other widths. Only its rows depend on them, and those that are written
 * must be converted, since the runs that they came from are gone.
 *
 * The new rows, edges and checkpoints are made in a folder of their own, and the new record last.
 * From then on a crash leaves only renames to do, which the next build does first.
 */
import { join } from 'node:path';
import { syncFolder } from '../../core/files/durable.js';
import { File } from '../../core/files/files.js';
import {
  isTaken,
  listFolder,
  makeFolders,
  removeTree,
  renameFile,
} from '../../core/files/folders.js';
import { Arena, createRegion, loadKernel } from '../../core/runtime/kernel.js';
import { BATCH_ROWS } from '../../core/kernels/constants.js';
import type { Control } from '../../core/progress.js';
import { RowWriter, betweenEdges, rowWriterBytes } from '../../core/records/row-writer.js';
import type { Batch, WrittenRows } from '../../core/records/row-writer.js';
import { rowBytes, type Widths } from '../../core/rows.js';
import { Monitor } from '../../core/monitor.js';
import { Checkpoints, type Checkpoint } from './checkpoints.js';
import type { JobFolder } from './folder.js';
import type { Job } from './job.js';
import type { StoredJob } from './open-job.js';
import { RECORD_FILE, jobOf, type JobRecord } from './record.js';
import { checkFree } from './room.js';
import { writeSealed } from './sealed.js';

const WIDENED_FOLDER = 'widened';

const listWidths = ({ sequence, offset, lcp }: Widths): [number, number, number] => [
  sequence,
  offset,
  lcp,
];

/** Copies slices from the files of one job to those of the same job with other widths. */
class Widener {
  private readonly batch: Uint8Array;
  private readonly writer: RowWriter;

  constructor(
    private readonly from: Job,
    private readonly to: Job,
  ) {
    const batchBytes = BATCH_ROWS * rowBytes(from.plan.widths);
    const arena = new Arena(createRegion(batchBytes + rowWriterBytes()));
    const kernel = loadKernel('widen', arena.region.memory);
    const widths = [...listWidths(from.plan.widths), ...listWidths(to.plan.widths)] as const;
    const format = {
      startRows: (): void => {},
      formatRows: (_format: number, source: number, count: number, target: number): void =>
        kernel.widenRows(source, target, count, ...widths),
      maxLcp: (): number => 0,
      lcpSum: (): number => 0,
    };
    this.batch = arena.take(batchBytes);
    this.writer = new RowWriter(format, arena);
  }

  async copy(slice: number, rows: WrittenRows): Promise<WrittenRows> {
    const { from, to, writer } = this;
    const { rowsPath, plan } = to;
    const target = {
      rowsPath,
      edgesPath: to.edgesPath(slice),
      widths: plan.widths,
      rowCount: plan.collection.rowCount,
    };
    const firstRow = rows.byteStart / rowBytes(from.plan.widths);
    const file = File.open(from.rowsPath);
    let edges: File | undefined;
    try {
      edges = File.open(from.edgesPath(slice));
      const written = await writer.write(target, firstRow, this.read(file, edges, rows));
      return { ...written, maxLcp: rows.maxLcp, lcpSum: rows.lcpSum };
    } finally {
      edges?.close();
      file.close();
    }
  }

  /** A slice's bytes are its first edge, its blocks in the file of rows, and its last edge. */
  private *read(file: File, edges: File, { byteStart, byteEnd }: WrittenRows): Iterable<Batch> {
    const { batch, from } = this;
    const [start, end] = betweenEdges(byteStart, byteEnd);
    const parts = [
      { source: edges, first: byteStart, last: start, shift: byteStart },
      { source: file, first: start, last: end, shift: 0 },
      { source: edges, first: end, last: byteEnd, shift: byteStart + end - start },
    ];
    for (let position = byteStart; position < byteEnd; position += batch.length) {
      const batchEnd = Math.min(byteEnd, position + batch.length);
      for (const { source, first, last, shift } of parts) {
        const at = Math.max(first, position);
        const count = Math.min(last, batchEnd) - at;
        if (count > 0) source.read(batch, at - shift, at - position, count);
      }
      yield {
        address: batch.byteOffset,
        count: (batchEnd - position) / rowBytes(from.plan.widths),
      };
    }
  }
}

/** Makes `record` that of the job. `done` must come from an audit, and gets the new checkpoints. */
export async function widenJob(
  { folder, job, tasks }: StoredJob,
  done: Map<string, Checkpoint>,
  record: JobRecord,
  control: Control,
): Promise<void> {
  const written = tasks.filter(({ id }) => done.get(id)?.rows);
  const sizeOf = ({ byteStart, byteEnd }: WrittenRows): number => byteEnd - byteStart;
  const byteCount = written.reduce((sum, { id }) => sum + sizeOf(done.get(id)!.rows!), 0);
  const rowCount = byteCount / rowBytes(job.plan.widths);
  checkFree(folder.path, rowCount * rowBytes(record.plan.widths), 'free some');

  const widened = jobOf(folder.file(WIDENED_FOLDER), record);
  makeFolders(widened.spec.folder);
  try {
    File.open(widened.rowsPath, 'w').close();
    const widener = new Widener(job, widened);
    const checkpoints = new Checkpoints(widened, record.id);
    const monitor = new Monitor(control, byteCount, 'widen');
    for (const task of written) {
      const before = done.get(task.id)!;
      const after = { ...before, rows: await widener.copy(task.index, before.rows!) };
      // The task's temporary files stay as they are.
      await checkpoints.commit({ ...task, makes: {} }, after, before.unchecked);
      done.set(task.id, after);
      monitor.done += sizeOf(before.rows!);
      await monitor.pause();
    }
    folder.checkLock();
    await syncFolder(widened.spec.folder);
    await writeSealed(join(widened.spec.folder, RECORD_FILE), record);
    await syncFolder(folder.path);
  } catch (error) {
    await finishWidening(folder).catch(() => undefined);
    throw error;
  }
  await finishWidening(folder);
}

/** Puts a complete conversion in the place of the job's files, and deletes one that is not. */
export async function finishWidening(folder: JobFolder): Promise<void> {
  const widened = folder.file(WIDENED_FOLDER);
  if (isTaken(join(widened, RECORD_FILE))) {
    const others = listFolder(widened).filter((name) => name !== RECORD_FILE);
    for (const names of [others, [RECORD_FILE]]) {
      for (const name of names) renameFile(join(widened, name), folder.file(name));
      await syncFolder(folder.path);
    }
  }
  removeTree(widened);
}
