/**
 * The task graph, stage by stage. A job of one partition has only the task `whole`.
 *
 *   sort       `sort` tasks turn partitions into runs, and `pack` packs the text
 *   compare    each group of compared slices goes through the tournament
 *   answer-R   round R: the requests of its ties are answered, by tile,
 *   split-R    and each group's ties are split
 *   settle     all later rounds
 *   place      `slice` tasks write the compared slices' rows,
 *   induce-N   and then those of the slices that they induce
 */
import { range } from '../../core/range.js';
import { slicesInTurn } from '../../core/records/slice.js';
import type { GroupFiles } from '../../phase2/merger.js';
import type { Job } from '../job/job.js';
import type { Task } from '../job/task.js';
import { countBands } from '../plan/plan.js';

/** The products' names. Round 0 is the tournament, and a round's ties are for the next. */
export const PRODUCTS = {
  packedText: 'packed-text',
  keys: 'keys',
  band: (band: number): string => `band-${band}`,
  order: (group: number): string => `order-${group}`,
  ties: (round: number, group: number): string => `ties-${round}-${group}`,
  requests: (round: number): string => `requests-${round}`,
  answers: (round: number): string => `answers-${round}`,
  lastOrders: 'order-last',
  queues: (slice: number): string => `queues-${slice}`,
};

/** Something for each of a group's files, by product. */
export function groupProducts<T>(
  round: number,
  group: number,
  files: GroupFiles<T>,
): Record<string, T> {
  return {
    [PRODUCTS.order(group)]: files.order,
    [PRODUCTS.ties(round, group)]: files.ties,
    [PRODUCTS.requests(round)]: files.requests,
  };
}

type Links = Pick<Task, 'needs' | 'makes'>;

function task(kind: Task['kind'], stage: string, index: number, links: Links, round = 0): Task {
  const id = [kind, ...(kind === 'answer' || kind === 'split' ? [round] : []), index].join('-');
  const phase = stage === 'sort' ? 'phase1' : 'phase2';
  const writesRows = kind === 'whole' || kind === 'slice';
  return { id, kind, stage, index, round, phase, writesRows, ...links };
}

/** Every task comes after those whose products it needs. */
export function listTasks(job: Job): Task[] {
  if (!job.merges) return [task('whole', 'sort', 0, { needs: [], makes: {} })];
  return [...sortTasks(job), ...roundTasks(job), ...sliceTasks(job)];
}

function sortTasks(job: Job): Task[] {
  const bands = range(0, countBands(job.plan));
  const sorts = range(0, job.sortTaskCount).map((index) => {
    const files = bands.map((band) => [PRODUCTS.band(band), job.runPath(index, band)]);
    const makes = { [PRODUCTS.keys]: job.keysPath(index), ...Object.fromEntries(files) };
    return task('sort', 'sort', index, { needs: [], makes });
  });
  const makes = { [PRODUCTS.packedText]: job.packedTextPath };
  return [task('pack', 'sort', 0, { needs: [], makes }), ...sorts];
}

function roundTasks(job: Job): Task[] {
  const { count, groups, answerTaskCount } = job.rounds;
  const groupFiles = (round: number, group: number): Task['makes'] =>
    groupProducts(round, group, job.groupPaths(round, group));
  const tasks = groups.map((_, group) =>
    task('compare', 'compare', group, { needs: [PRODUCTS.keys], makes: groupFiles(0, group) }),
  );
  for (let round = 1; round <= count; round++) {
    for (let index = 0; index < answerTaskCount; index++) {
      const needs = [PRODUCTS.requests(round - 1), PRODUCTS.packedText];
      const makes = { [PRODUCTS.answers(round)]: job.answersPath(round, index) };
      tasks.push(task('answer', `answer-${round}`, index, { needs, makes }, round));
    }
    for (const group of groups.keys()) {
      const needs = [PRODUCTS.answers(round), PRODUCTS.ties(round - 1, group)];
      const makes = groupFiles(round, group);
      tasks.push(task('split', `split-${round}`, group, { needs, makes }, round));
    }
  }
  const ties = groups.map((_, group) => PRODUCTS.ties(count, group));
  const needs = [...ties, PRODUCTS.requests(count), PRODUCTS.packedText];
  const makes = { [PRODUCTS.lastOrders]: job.lastOrdersPath };
  return [...tasks, task('settle', 'settle', 0, { needs, makes }, count + 1)];
}

function sliceTasks(job: Job): Task[] {
  const { slices } = job.plan;
  const isSource = new Uint8Array(slices.length);
  for (const { sources } of slices) if (sources) isSource.fill(1, ...sources);
  /** By slice: the longest chain of induction that leads to it. */
  const depths: number[] = [];
  return slicesInTurn(slices).map((index) => {
    const { band, sources } = slices[index];
    const before = sources ? range(...sources) : [];
    depths[index] = Math.max(0, ...before.map((source) => depths[source] + 1));
    const orders = sources
      ? before.map(PRODUCTS.queues)
      : [PRODUCTS.order(job.groupOf(index)), PRODUCTS.lastOrders];
    const needs = [PRODUCTS.band(band), ...orders];
    const makes = isSource[index] ? { [PRODUCTS.queues(index)]: job.queuePath(index) } : {};
    const stage = depths[index] === 0 ? 'place' : `induce-${depths[index]}`;
    return task('slice', stage, index, { needs, makes });
  });
}
