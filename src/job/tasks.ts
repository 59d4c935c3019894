/**
 * The task graph. `sort` tasks turn partitions into runs and `pack` packs the text; once all of
 * those are done, `slice` tasks make the rows. A job of one partition has the one task `whole`.
 */
import type { FileDigest } from '../../core/checksum.js';
import { range } from '../../core/range.js';
import type { WrittenRows } from '../../core/row-writer.js';
import { slicesInTurn } from '../../core/slice.js';
import type { MergeCounters } from '../../phase2/merger.js';
import type { Job } from './job.js';

export interface Task {
  /** Such as `sort-3`. */
  id: string;
  kind: 'whole' | 'pack' | 'sort' | 'slice';
  index: number;
  /** The products that it reads. */
  needs: string[];
  /** The temporary files that it writes, by the product that each belongs to. */
  makes: Record<string, string>;
}

/** What a finished task leaves. It is also the task's checkpoint. */
export interface TaskResult {
  /** By product. */
  files: Record<string, FileDigest>;
  rows?: WrittenRows;
  counters: Partial<MergeCounters> & { bytesRead?: number; bytesWritten?: number };
}

/** A *product* is a set of temporary files that are needed, and then deleted, together. */
export const PACKED_TEXT = 'packed-text';
export const bandProduct = (band: number): string => `band-${band}`;
export const queueProduct = (slice: number): string => `queues-${slice}`;

function task(kind: Task['kind'], index: number, needs: string[], makes: Task['makes']): Task {
  return { id: `${kind}-${index}`, kind, index, needs, makes };
}

/** Every task comes after those whose products it needs. */
export function listTasks(job: Job): Task[] {
  const { slices } = job.plan;
  if (slices.length === 0) return [task('whole', 0, [], {})];

  const bands = range(0, job.bandCount);
  const sorts = range(0, job.sortTaskCount).map((index) => {
    const files = bands.map((band) => [bandProduct(band), job.runPath(index, band)]);
    return task('sort', index, [], Object.fromEntries(files));
  });
  const isSource = new Uint8Array(slices.length);
  for (const { sources } of slices) if (sources) isSource.fill(1, ...sources);
  const merges = slicesInTurn(slices).map((index) => {
    const { band, sources } = slices[index];
    const needs = sources ? range(...sources).map(queueProduct) : [PACKED_TEXT];
    const makes = isSource[index] ? { [queueProduct(index)]: job.queuePath(index) } : {};
    return task('slice', index, [bandProduct(band), ...needs], makes);
  });
  return [task('pack', 0, [], { [PACKED_TEXT]: job.packedTextPath }), ...sorts, ...merges];
}

export function writesRows({ kind }: Task): boolean {
  return kind === 'slice' || kind === 'whole';
}
