/** Shares the buckets of a search for near k-mers among this thread and its workers. */
import { range } from '../../../core/range.js';
import type { Paced } from '../../../core/paced.js';
import { builtPath, type Region } from '../../../core/runtime/kernel.js';
import { startThreads } from '../../../core/runtime/threads.js';
import { KIB, MIB } from '../../../core/sizes.js';
import { Spill, type LentSpill } from '../../../core/spill/spill.js';
import type { Context } from '../../scan/context.js';
import type { Workers } from '../../scan/workspace.js';
import { BucketSearch, Counter, type SearchPlan } from './bucket-search.js';

/** Fewer bytes of records are searched in less time than a thread takes to start. */
const THREAD_RECORD_BYTES = 4 * MIB;
const COPY_BYTES = 64 * KIB;
const NAP_MS = 5;

export interface SearchJob {
  plan: SearchPlan;
  records: Spill;
  bucketCount: number;
  /** Gets what all threads find. */
  terms: Spill;
  /** This thread's memory. */
  region: Region;
  workers: Workers;
}

/** A worker answers it with a spill of its own terms. */
export interface WorkerJob {
  plan: SearchPlan;
  records: LentSpill;
  taskCount: number;
  counters: Int32Array;
  byteCount: number;
  tmpDir: string;
}

export function* searchBuckets(context: Context, job: SearchJob): Paced<never> {
  const { progress } = context;
  const counters = new Int32Array(new SharedArrayBuffer(8));
  const taskCount = job.bucketCount * job.plan.seedCount;
  progress.phase = 'search';
  for (const pause of search(context, job, taskCount, counters)) {
    progress.searched = Atomics.load(counters, Counter.Finished) / taskCount;
    yield pause;
  }
  progress.searched = 1;
}

function* search(
  { workspace: { tmpDir }, tuning }: Context,
  { plan, records, bucketCount, terms, region, workers }: SearchJob,
  taskCount: number,
  counters: Int32Array,
): Paced<never> {
  const own = new BucketSearch(region, plan, terms, tmpDir).run(records, taskCount, counters);
  const recordBytes = range(0, bucketCount).reduce((sum, bucket) => sum + records.size(bucket), 0);
  const worthwhile = tuning.onlyWorkers ? Infinity : Math.floor(recordBytes / THREAD_RECORD_BYTES);
  const count = Math.min(workers.count, worthwhile);
  if (count === 0) return yield* own;

  const starting = startThreads<WorkerJob, LentSpill>({
    script: builtPath('src/finders/kmers/search-worker.js'),
    count,
    heapLimits: { maxYoungGenerationSizeMb: 3 },
  });
  const { byteCount } = workers;
  const job = { plan, records: records.lend(), taskCount, counters, byteCount, tmpDir };
  const answers = starting.then((threads) =>
    Promise.all(range(0, count).map(() => threads.run('a thread of mappability', job))),
  );
  // A worker's failure is thrown once this thread has ended the task that it is at.
  answers.catch(() => Atomics.store(counters, Counter.Taken, taskCount));
  let closing: Promise<void>;
  try {
    if (!tuning.onlyWorkers) yield* own;
    for (const lent of yield* settled(answers)) yield* copyTerms(lent, terms, plan.sums.count);
  } finally {
    closing = starting.then((threads) => threads.close()).catch(() => {});
  }
  // The results need the memory that the workers had.
  yield* settled(closing);
}

/** A worker's spill ends with its thread. */
function* copyTerms(lent: LentSpill, terms: Spill, bucketCount: number): Paced<never> {
  const source = Spill.borrow(lent);
  const buffer = new Uint8Array(COPY_BYTES);
  for (let bucket = 0; bucket < bucketCount; bucket++) {
    for (const piece of source.pieces(bucket, buffer)) {
      terms.append(bucket, piece);
      yield;
    }
  }
}

/** `await`, for a finder: it naps between pauses, in which the event loop turns. */
function* settled<Value>(promise: Promise<Value>): Paced<never, Value> {
  let outcome: PromiseSettledResult<Value> | undefined;
  void Promise.allSettled([promise]).then(([result]) => (outcome = result));
  const never = new Int32Array(new SharedArrayBuffer(4));
  while (!outcome) {
    Atomics.wait(never, 0, 0, NAP_MS);
    yield;
  }
  if (outcome.status === 'rejected') throw outcome.reason;
  return outcome.value;
}
