/** The tasks that write the sorted collection's rows: `whole` all of them, or each `slice` a range. */
import { join } from 'node:path';
import { range } from '../../../core/range.js';
import type { RowTarget, WrittenRows } from '../../../core/records/row-writer.js';
import { slicesInTurn, type Slice } from '../../../core/records/slice.js';
import * as phase2 from '../../../phase2/merger.js';
import { findPartitions } from '../partitions.js';
import { RESULT_ROWS } from '../products.js';
import { isSmall, rowsPath, scratchPath, type JobSpec } from '../spec.js';
import type { Context, Kind, Outcome, Task } from '../task.js';
import type { ThreadMemory } from '../thread-memory.js';
import { SORT_NANOSECONDS_PER_ROW, bandOfRuns } from './runs.js';
import { LAST_ORDER, orderOf } from './ties.js';

/** The rows that a slice induces in others, in order. */
const queuesOf = (slice: number): string => `queues-${slice}`;

const SLICE_NANOSECONDS_PER_ROW = 40;

// The sorted rows are the result's. These three functions are all that the tasks know of that.

function rowsFile(job: JobSpec, index: number): Task['makes'] {
  return { [RESULT_ROWS]: join(job.folder, `edges-${index}`) };
}

function rowTarget({ job, outputs }: Context<unknown>): RowTarget {
  return {
    rowsPath: rowsPath(job),
    edgesPath: outputs[RESULT_ROWS],
    widths: job.sorted.widths,
    rowCount: job.sorted.collection.rowCount,
    keepCached: isSmall(job),
  };
}

function rowsOutcome(rows: WrittenRows, otherFiles: Outcome['files'] = {}): Outcome {
  return { files: { ...otherFiles, [RESULT_ROWS]: rows.edges }, rows };
}

/** Sorts the only partition straight into rows. */
export const whole: Kind<ThreadMemory> = {
  name: 'whole',
  phase: 'phase1',
  outline: (job) => [
    {
      stage: 'sort',
      needs: [],
      makes: rowsFile(job, 0),
      work: { rowCount: job.sorted.collection.rowCount, timePerRow: SORT_NANOSECONDS_PER_ROW },
    },
  ],
  async run(_task, context) {
    const [partition] = findPartitions(context.job, 0, 1);
    return rowsOutcome(await context.memory.runBuilder().writeWhole(partition, rowTarget(context)));
  },
};

/** By slice: the length of the longest chain of induction that leads to it. */
function inductionDepths(slices: readonly Slice[]): number[] {
  const depths = slices.map(() => 0);
  for (const index of slicesInTurn(slices)) {
    const { sources } = slices[index];
    if (sources) depths[index] = Math.max(-1, ...depths.slice(...sources)) + 1;
  }
  return depths;
}

/** Takes one slice of every run, in the order that the rounds or its sources' queues give. */
export const slice: Kind<ThreadMemory> = {
  name: 'slice',
  phase: 'phase2',
  outline(job) {
    const { collection, slices, rounds } = job.sorted;
    const depths = inductionDepths(slices);
    const isSource = new Uint8Array(slices.length);
    for (const { sources } of slices) if (sources) isSource.fill(1, ...sources);
    return slices.map(({ band, sources, share }, index) => {
      const order = sources
        ? range(...sources).map(queuesOf)
        : [orderOf(rounds!.groups.findIndex((group) => group.includes(index))), LAST_ORDER];
      const makes = rowsFile(job, index);
      if (isSource[index]) makes[queuesOf(index)] = scratchPath(job, queuesOf(index), index);
      return {
        stage: depths[index] === 0 ? 'place' : `induce-${depths[index]}`,
        needs: [bandOfRuns(band), ...order],
        makes,
        work: { rowCount: share * collection.rowCount, timePerRow: SLICE_NANOSECONDS_PER_ROW },
      };
    });
  },
  run: ({ index, needs: [runs, ...order] }, context) =>
    context.memory.merging(async (workspace) => {
      const { inputs, outputs } = context;
      const { rows, queue } = await phase2.writeSlice(workspace, index, {
        ...rowTarget(context),
        runPaths: inputs[runs],
        sourcePaths: order.flatMap((product) => inputs[product]),
        queuePath: outputs[queuesOf(index)],
      });
      return rowsOutcome(rows, queue && { [queuesOf(index)]: queue });
    }),
};
