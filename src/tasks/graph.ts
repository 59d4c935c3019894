/**
 * The task graph. `sort` tasks turn partitions into runs and `pack` packs the text; once all of
 * those are done, `slice` tasks make the rows. A job of one partition has the one task `whole`.
 */
import { range } from '../../core/range.js';
import { slicesInTurn } from '../../core/slice.js';
import type { Job } from '../job/job.js';
import type { Task } from '../job/task.js';
import { countBands } from '../plan/plan.js';

export const PACKED_TEXT = 'packed-text';
export const bandProduct = (band: number): string => `band-${band}`;
export const queueProduct = (slice: number): string => `queues-${slice}`;

const TRAITS: Record<Task['kind'], Pick<Task, 'phase' | 'writesRows'>> = {
  whole: { phase: 'phase1', writesRows: true },
  pack: { phase: 'phase1', writesRows: false },
  sort: { phase: 'phase1', writesRows: false },
  slice: { phase: 'phase2', writesRows: true },
};

function task(kind: Task['kind'], index: number, needs: string[], makes: Task['makes']): Task {
  return { id: `${kind}-${index}`, kind, index, ...TRAITS[kind], needs, makes };
}

/** Every task comes after those whose products it needs. */
export function listTasks(job: Job): Task[] {
  const { slices } = job.plan;
  if (slices.length === 0) return [task('whole', 0, [], {})];

  const bands = range(0, countBands(job.plan));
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
