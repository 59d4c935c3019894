/** A thread that makes the tables, or expands beside others. This is also the script of such a worker. */
import { loadChecksums } from '../../../core/files/checksum.js';
import { withFile } from '../../../core/files/files.js';
import { createRegion } from '../../../core/runtime/kernel.js';
import { meet, type Meeting } from '../../../core/runtime/shared-memory.js';
import { serve } from '../../../core/runtime/threads.js';
import { loadTables, unlessTrapped } from '../../../phrases/expand.js';
import { MERGE_SLOTS } from '../../../phrases/kernels/constants.js';
import { sharedBytes } from '../../../phrases/sizes.js';
import { RangeWriter } from '../../../phrases/write.js';
import { perform, type Assignment, type Runner } from '../pool.js';
import type { JobSpec } from '../spec.js';
import {
  expand,
  measure,
  rowSourceOf,
  tables,
  tablesPath,
  type ExpandingMemory,
} from './expanding.js';

/** What every thread of the pool is told once. */
export interface ExpandingPool {
  job: JobSpec;
  meeting: Meeting;
  /** What each thread has beside the tables. */
  ownBytes: number;
}

/** The shared memory has the tables, and then a part for each thread. One of them loads it for all. */
async function joinExpanders({ job, meeting, ownBytes }: ExpandingPool): Promise<ExpandingMemory> {
  const parse = job.phrases!;
  const source = rowSourceOf(job);
  const commonBytes = sharedBytes(parse);
  const { seat, shared } = await meet(meeting, () => {
    const region = createRegion(commonBytes + meeting.threadCount * ownBytes, { shared: true });
    const common = { ...region, byteCount: commonBytes };
    const loaded = withFile(tablesPath(job), 'r', (file) =>
      unlessTrapped(() => loadTables(common, parse, file), source),
    );
    return { region, loaded };
  });
  const { memory, start } = shared.region;
  const own = { memory, start: start + commonBytes + seat * ownBytes, byteCount: ownBytes };
  const mergeSlots = job.tuning?.phrases?.mergeSlots ?? MERGE_SLOTS;
  const setup = { parse, tables: shared.loaded, dictionaryWidths: job.sorted.widths, mergeSlots };
  return { writer: new RangeWriter(own, setup), source };
}

export function createExpandingRunner(pool: ExpandingPool): Runner {
  let memory: ExpandingMemory | undefined;
  return async (assignment) => {
    await loadChecksums();
    if (assignment.task.kind === tables.name) {
      return perform([tables], assignment, pool.job, async () => undefined);
    }
    return perform(
      [expand, measure],
      assignment,
      pool.job,
      async () => (memory ??= await joinExpanders(pool)),
    );
  };
}

let run: Runner | undefined;

export default serve(async (assignment: Assignment, { shared }) => {
  run ??= createExpandingRunner(shared as ExpandingPool);
  return run(assignment);
});
