/** Where the partitions lie. Nothing is stored for them: each task looks up its own. */
import { range } from '../../core/range.js';
import type { Partition } from '../../core/records/run-file.js';
import { KIB } from '../../core/sizes.js';
import { CUT_SLACK } from '../plan/constants.js';
import type { Plan } from '../plan/plan.js';
import type { Sequences } from '../store/sequences.js';
import { withCollection } from '../store/store.js';
import type { JobSpec } from './spec.js';

/** A thread's budget has no room for a cache, and a few binary searches need little. */
const TABLE_CACHE_BYTES = 8 * KIB;

type Cut = Omit<Partition, 'length'>;

/** Where a partition starts: at its nominal place, or at the next sequence if that is near. */
function findCut(sequences: Sequences, { collection, partitionSize }: Plan, index: number): Cut {
  const position = Math.min(index * partitionSize, collection.rowCount);
  const sequence = sequences.at(position);
  const firstOffset = position - sequences.start(sequence);
  if (firstOffset > 0) {
    const next = sequences.start(sequence + 1);
    if (next - position <= partitionSize * CUT_SLACK && next < collection.rowCount) {
      return { start: next, firstSequence: sequence + 1, firstOffset: 0 };
    }
  }
  return { start: position, firstSequence: sequence, firstOffset };
}

/** The sorted collection's partitions from `first` up to `end`. */
export function findPartitions(job: JobSpec, first: number, end: number): Partition[] {
  const cuts = withCollection(job.sortedFolder, job.sorted.collection, (store) => {
    store.cacheSizes.sequences = TABLE_CACHE_BYTES;
    return range(first, end + 1).map((index) => findCut(store.sequences, job.sorted, index));
  });
  return cuts
    .slice(0, -1)
    .map((cut, index) => ({ length: cuts[index + 1].start - cut.start, ...cut }));
}
