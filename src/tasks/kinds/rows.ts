/** The tasks that write the sorted collection's rows: `whole` all of them, or each `slice` a range. */
import { range } from '../../../core/range.js';
import { slicesInTurn, type Slice } from '../../../core/records/slice.js';
import * as phase2 from '../../../phase2/merger.js';
import { findPartitions } from '../partitions.js';
import { scratchPath } from '../spec.js';
import type { Kind } from '../task.js';
import type { ThreadMemory } from '../thread-memory.js';
import { sortedRows } from './row-files.js';
import { SORT_NANOSECONDS_PER_ROW, bandOfRuns } from './runs.js';
import { ordersOf } from './ties.js';

/** The rows that a slice induces in others, in order. */
const queuesOf = (slice: number): string => `queues-${slice}`;

const SLICE_NANOSECONDS_PER_ROW = 40;

/** Sorts the only partition straight into rows. */
export const whole: Kind<ThreadMemory> = {
  name: 'whole',
  phase: 'phase1',
  outline: (job) => [
    {
      stage: 'sort',
      needs: [],
      makes: sortedRows(job).makes(job, 0),
      work: { rowCount: job.sorted.collection.rowCount, timePerRow: SORT_NANOSECONDS_PER_ROW },
    },
  ],
  async run(_task, { job, memory, outputs }) {
    const [partition] = findPartitions(job, 0, 1);
    const { target, outcome } = sortedRows(job);
    return outcome(await memory.runBuilder().writeWhole(partition, target(job, outputs)));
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
        : ordersOf(
            job,
            rounds!.groups.findIndex((group) => group.includes(index)),
          );
      const makes = sortedRows(job).makes(job, index);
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
      const { job, inputs, outputs } = context;
      const { rows, queue } = await phase2.writeSlice(workspace, index, {
        ...sortedRows(job).target(job, outputs),
        runPaths: inputs[runs],
        sourcePaths: order.flatMap((product) => inputs[product]),
        queuePath: outputs[queuesOf(index)],
      });
      const outcome = sortedRows(job).outcome(rows);
      if (queue) outcome.files[queuesOf(index)] = queue;
      return outcome;
    }),
};
