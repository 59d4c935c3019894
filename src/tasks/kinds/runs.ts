/** The tasks that read the text for phase 2: `sort` makes its runs, and `pack` its packed text. */
import { range } from '../../../core/range.js';
import { Alphabet } from '../../../core/text/alphabet.js';
import { writePackedText } from '../../../core/text/packed-text.js';
import { countBands, countSortTasks } from '../../plan/plan.js';
import { collectionPaths } from '../../store/collection-files.js';
import { findPartitions } from '../partitions.js';
import { packedTextPath, scratchPath } from '../spec.js';
import type { Kind } from '../task.js';
import type { ThreadMemory } from '../thread-memory.js';

export const PACKED_TEXT = 'packed-text';
/** The keys of the runs' records, in the slices that are compared. */
export const KEYS = 'keys';
/** The identities of the runs' records, in one band of slices. */
export const bandOfRuns = (band: number): string => `band-${band}`;

export const SORT_NANOSECONDS_PER_ROW = 40;

export const pack: Kind<ThreadMemory> = {
  name: 'pack',
  phase: 'phase1',
  outline: (job) => [
    {
      stage: 'sort',
      needs: [],
      makes: { [PACKED_TEXT]: packedTextPath(job) },
      // Beside sorting the text, packing it counts for nothing.
      work: { rowCount: 0 },
    },
  ],
  run(_task, { job, memory, outputs }) {
    const textPath = collectionPaths(job.sortedFolder).text;
    const alphabet = new Alphabet(job.sorted.collection.symbolCounts);
    const digest = writePackedText(textPath, outputs[PACKED_TEXT], alphabet, memory.arena());
    return { files: { [PACKED_TEXT]: digest } };
  },
};

/** Turns consecutive partitions into their runs, in a file of keys and one for each band. */
export const sort: Kind<ThreadMemory> = {
  name: 'sort',
  phase: 'phase1',
  outline(job) {
    const { collection, partitionSize, runsPerTask } = job.sorted;
    const taskRows = partitionSize * runsPerTask;
    const bands = range(0, countBands(job.sorted)).map(bandOfRuns);
    return range(0, countSortTasks(job.sorted)).map((index) => ({
      stage: 'sort',
      needs: [],
      makes: Object.fromEntries(
        [KEYS, ...bands].map((name) => [name, scratchPath(job, `runs-${index}-${name}`, index)]),
      ),
      work: {
        rowCount: Math.min(taskRows, collection.rowCount - index * taskRows),
        timePerRow: SORT_NANOSECONDS_PER_ROW,
      },
    }));
  },
  run({ index }, { job, memory, outputs }) {
    const { runsPerTask, partitionCount } = job.sorted;
    const first = index * runsPerTask;
    const partitions = findPartitions(job, first, Math.min(first + runsPerTask, partitionCount));
    const digests = memory.runBuilder().writeRuns(partitions, Object.values(outputs));
    return {
      files: Object.fromEntries(Object.keys(outputs).map((product, at) => [product, digests[at]])),
    };
  },
};
