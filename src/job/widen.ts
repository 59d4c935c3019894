/**
 * Gives an unfinished job other widths. Only its rows depend on them, and those that are written
 * must be converted, since the runs that they came from are gone.
 *
 * The job is first opened and audited in the widths that it has. Its new rows, edges and checkpoints
 * are then made in a folder of their own, and the new record last. From then on a crash leaves only
 * renames to do, which the next build does first. The new record has a new id, so that meanwhile no
 * checkpoint of one width can pass for one of the other.
 */
import { join } from 'node:path';
import { syncFile, syncFolder } from '../../core/files/durable.js';
import { File } from '../../core/files/files.js';
import {
  isTaken,
  listFolder,
  makeFolders,
  removeTree,
  renameFile,
} from '../../core/files/folders.js';
import { BATCH_ROWS } from '../../core/kernels/constants.js';
import { Monitor } from '../../core/monitor.js';
import type { Control } from '../../core/progress.js';
import { RowWriter, betweenEdges, rowWriterBytes } from '../../core/records/row-writer.js';
import type { Batch, WrittenRows } from '../../core/records/row-writer.js';
import { rowBytes, type Widths } from '../../core/rows.js';
import { Arena, createRegion, loadKernel } from '../../core/runtime/kernel.js';
import { widerWidths } from '../plan/widths.js';
import { RESULT_ROWS } from '../tasks/products.js';
import { rowsPath, type JobSpec } from '../tasks/spec.js';
import type { JobFolder } from './folder.js';
import { Job } from './job.js';
import type { Request } from './request.js';
import { checkFree } from './room.js';
import { RECORD_FILE, newJobId, type JobRecord } from './stored/record.js';
import { writeSealed } from './stored/sealed.js';

const WIDENED_FOLDER = 'widened';

const listWidths = ({ sequence, offset, lcp }: Widths): [number, number, number] => [
  sequence,
  offset,
  lcp,
];

/** The record that a request would widen a job's to. The same one, unless it gives the LCPs more room. */
export function widenedRecord(record: JobRecord, { settings, identity }: Request): JobRecord {
  const widths = widerWidths(record.written, settings.widths);
  if (!widths) return record;
  return {
    ...record,
    // No file of a compact index's job depends on them.
    id: record.phrases?.isCompact ? record.id : newJobId(),
    options: { ...record.options, widths: identity.options.widths },
    sorted: record.phrases ? record.sorted : { ...record.sorted, widths },
    written: { ...record.written, widths },
  };
}

/** Copies tasks' rows from the files of one job to those of the same job with other widths. */
class Widener {
  private readonly batch: Uint8Array;
  private readonly writer: RowWriter;

  constructor(
    private readonly from: JobSpec,
    private readonly to: JobSpec,
  ) {
    const batchBytes = BATCH_ROWS * rowBytes(from.written.widths);
    const arena = new Arena(createRegion(batchBytes + rowWriterBytes()));
    const kernel = loadKernel('widen', arena.region.memory);
    const widths = [...listWidths(from.written.widths), ...listWidths(to.written.widths)] as const;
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

  async copy(rows: WrittenRows, edgesPath: string, newEdgesPath: string): Promise<WrittenRows> {
    const { from, to, writer } = this;
    const {
      collection: { rowCount },
      widths,
    } = to.written;
    const target = { rowsPath: rowsPath(to), edgesPath: newEdgesPath, widths, rowCount };
    const firstRow = rows.byteStart / rowBytes(from.written.widths);
    const file = File.open(rowsPath(from));
    let edges: File | undefined;
    try {
      edges = File.open(edgesPath);
      const written = await writer.write(target, firstRow, this.read(file, edges, rows));
      return { ...written, maxLcp: rows.maxLcp, lcpSum: rows.lcpSum };
    } finally {
      edges?.close();
      file.close();
    }
  }

  /** A task's bytes are its first edge, its blocks in the file of rows, and its last edge. */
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
        count: (batchEnd - position) / rowBytes(from.written.widths),
      };
    }
  }
}

const sizeOf = ({ byteStart, byteEnd }: WrittenRows): number => byteEnd - byteStart;

/** Gives `widened` every finished task of `job`, with its rows converted. */
async function convert(job: Job, widened: Job, control: Control): Promise<void> {
  const { spec, results } = job;
  const writers = job.graph.filesOf(RESULT_ROWS).map(({ maker }) => results.get(maker.id));
  const byteCount = writers.reduce((sum, result) => sum + (result ? sizeOf(result.rows!) : 0), 0);
  const rowCount = byteCount / rowBytes(spec.written.widths);
  checkFree(spec.folder, rowCount * rowBytes(widened.spec.written.widths), 'free some');

  makeFolders(widened.spec.folder);
  File.open(rowsPath(widened.spec), 'w').close();
  const widener = new Widener(spec, widened.spec);
  const monitor = new Monitor(control, byteCount, 'widen');
  for (const [at, task] of job.tasks.entries()) {
    const checkpoint = job.checkpoints.read(task);
    if (!checkpoint) continue;
    if (RESULT_ROWS in task.makes) {
      const edgesPath = widened.tasks[at].makes[RESULT_ROWS];
      monitor.done += sizeOf(checkpoint.rows!);
      checkpoint.rows = await widener.copy(checkpoint.rows!, task.makes[RESULT_ROWS], edgesPath);
      checkpoint.files[RESULT_ROWS] = checkpoint.rows.edges;
      await syncFile(edgesPath);
    }
    await widened.checkpoints.write(task, checkpoint);
    widened.results.set(task.id, checkpoint);
    await monitor.pause();
  }
  await syncFile(rowsPath(widened.spec));
}

/** Returns the job in the widths that `request` asks for. It must have been audited. */
export async function widenJob(folder: JobFolder, job: Job, request: Request): Promise<Job> {
  const record = widenedRecord(job.record, request);
  if (record === job.record) return job;
  await folder.saved();
  if (record.id === job.record.id) {
    await folder.writeRecord(record);
    return resumed(folder, record, request, job);
  }
  const widened = new Job(folder.file(WIDENED_FOLDER), record);
  try {
    await convert(job, widened, request.options);
    folder.checkLock();
    await syncFolder(widened.spec.folder);
    await writeSealed(join(widened.spec.folder, RECORD_FILE), record);
    await syncFolder(folder.path);
  } catch (error) {
    await finishWidening(folder).catch(() => undefined);
    throw error;
  }
  await finishWidening(folder);
  return resumed(folder, record, request, widened);
}

/** The job of `record`, with the tasks that `earlier` has done. */
function resumed(folder: JobFolder, record: JobRecord, { tuning }: Request, earlier: Job): Job {
  const job = new Job(folder.path, record, tuning);
  for (const [id, result] of earlier.results) job.results.set(id, result);
  return job;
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
