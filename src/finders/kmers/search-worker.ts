/** A worker of `search-threads.ts`. Node closes the file of its terms when the thread ends. */
import { createRegion } from '../../../core/runtime/kernel.js';
import { serve } from '../../../core/runtime/threads.js';
import { Spill, spillIn, type LentSpill } from '../../../core/spill/spill.js';
import { BucketSearch } from './bucket-search.js';
import type { WorkerJob } from './search-threads.js';

export default serve<WorkerJob, LentSpill>(async (job) => {
  const terms = spillIn(job.tmpDir);
  const search = new BucketSearch(createRegion(job.byteCount), job.plan, terms, job.tmpDir);
  const pauses = search.run(Spill.borrow(job.records), job.taskCount, job.counters);
  while (!pauses.next().done);
  return terms.lend();
});
