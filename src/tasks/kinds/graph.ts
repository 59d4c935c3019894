/**
 * A job's tasks, stage by stage. With one partition, the task `whole` is all of the first seven. The
 * last three are only in a job by phrases, where the others sort the dictionary. If no round is
 * shared out, `compare` does the work of the next three too.
 *
 *   sort       `sort` tasks turn partitions into runs, and `pack` packs the text
 *   compare    each group of compared slices goes through the tournament
 *   answer-R   round R: the requests of its ties are answered, by tile,
 *   split-R    and each group's ties are split
 *   settle     all later rounds
 *   place      `slice` tasks write the compared slices' rows,
 *   induce-N   and then those of the slices that they induce
 *   tables     the parse's suffixes are sorted
 *   expand     the dictionary's rows become the result's,
 *   measure    or for a compact index they are joined as they are, and the result's LCPs only summed
 *
 * A new kind of task is a `Kind`, a line in `listTasks`, and a place in the `kinds` of a pool.
 */
import { range } from '../../../core/range.js';
import { slicesInTurn } from '../../../core/records/slice.js';
import type { JobSpec } from '../spec.js';
import { tasksOf, type Task } from '../task.js';
import { expand, measure, tables } from './expanding.js';
import { slice, whole } from './rows.js';
import { pack, sort } from './runs.js';
import { answer, compare, settle, split } from './ties.js';

/** Every task comes after those whose products it needs. Of the ready ones, the earliest starts first. */
export function listTasks(job: JobSpec): Task[] {
  if (!job.phrases) return sortingTasks(job);
  const last = tasksOf(job.phrases.isCompact ? measure : expand, job);
  return job.phrases.source ? last : [...sortingTasks(job), ...tasksOf(tables, job), ...last];
}

function sortingTasks(job: JobSpec): Task[] {
  const { rounds, slices } = job.sorted;
  if (!rounds) return tasksOf(whole, job);
  const sliceTasks = tasksOf(slice, job);
  return [
    ...tasksOf(pack, job),
    ...tasksOf(sort, job),
    ...tasksOf(compare, job),
    ...range(1, rounds.count + 1).flatMap((round) => [
      ...tasksOf(answer, job, round),
      ...tasksOf(split, job, round),
    ]),
    ...(rounds.count === 0 ? [] : tasksOf(settle, job, rounds.count + 1)),
    ...slicesInTurn(slices).map((index) => sliceTasks[index]),
  ];
}
