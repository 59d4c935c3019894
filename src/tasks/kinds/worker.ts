/** A thread that sorts and merges, in a memory of its own. This is also the script of such a worker. */
import { serve } from '../../../core/runtime/threads.js';
import type { Allocation } from '../../plan/allocation.js';
import { perform, type Assignment, type Runner } from '../pool.js';
import type { JobSpec } from '../spec.js';
import { ThreadMemory } from '../thread-memory.js';
import { slice, whole } from './rows.js';
import { pack, sort } from './runs.js';
import { answer, compare, settle, split } from './ties.js';

export const SORTING_KINDS = [whole, pack, sort, compare, answer, split, settle, slice];

/** What every thread of the pool is told once. */
export interface Shared {
  job: JobSpec;
  allocation: Allocation;
}

export async function createRunner({ job, allocation }: Shared): Promise<Runner> {
  const memory = await ThreadMemory.create(job, allocation);
  return (assignment) => perform(SORTING_KINDS, assignment, job, async () => memory);
}

let run: Runner | undefined;

export default serve(async (assignment: Assignment, { shared }) => {
  run ??= await createRunner(shared as Shared);
  return run(assignment);
});
