/**
 * The tasks that order the compared slices' rows. The tournament, which is round 0, leaves each group
 * of slices with ties, and with requests for the text that would split them. Each later round answers
 * the requests of the round before, splits its ties, and leaves fewer of both.
 */
import { range } from '../../../core/range.js';
import { comparedShare } from '../../../core/records/slice.js';
import * as phase2 from '../../../phase2/merger.js';
import { tilesOfTask } from '../../../phase2/workspace/tiles.js';
import { scratchPath, type JobSpec } from '../spec.js';
import type { Kind, Task } from '../task.js';
import type { ThreadMemory } from '../thread-memory.js';
import { KEYS, PACKED_TEXT } from './runs.js';

/** The rows of a group that the tournament and each shared round have settled. */
const orderOf = (group: number): string => `order-${group}`;
/** The rows of all groups that the last task settled. */
const LAST_ORDER = 'order-last';
const tiesOf = (round: number, group: number): string => `ties-${round}-${group}`;
const requestsOf = (round: number): string => `requests-${round}`;
const answersOf = (round: number): string => `answers-${round}`;

const COMPARE_NANOSECONDS_PER_ROW = 50;
const ANSWER_NANOSECONDS_PER_REQUEST = 25;
const SPLIT_NANOSECONDS_PER_REQUEST = 45;
const SETTLE_NANOSECONDS_PER_REQUEST =
  ANSWER_NANOSECONDS_PER_REQUEST + SPLIT_NANOSECONDS_PER_REQUEST;

/** Something for each of the files that a round leaves of a group, by product. */
function byProduct<T>(
  round: number,
  group: number,
  files: phase2.GroupFiles<T>,
): Record<string, T> {
  return {
    [orderOf(group)]: files.order,
    [tiesOf(round, group)]: files.ties,
    [requestsOf(round)]: files.requests,
  };
}

function groupFiles(job: JobSpec, round: number, group: number): Task['makes'] {
  const path = (name: string): string => scratchPath(job, `${name}-${round}-${group}`, group);
  const paths = { order: path('order'), ties: path('ties'), requests: path('requests') };
  return byProduct(round, group, paths);
}

function groupTask({ index: group, round }: Task, outputs: Task['makes']): phase2.GroupTask {
  const paths = {
    order: outputs[orderOf(group)],
    ties: outputs[tiesOf(round, group)],
    requests: outputs[requestsOf(round)],
  };
  return { group, round, paths };
}

/** The rows that a round counts for: it has about half the work of the one before. */
function rowsOfRound({ sorted }: JobSpec, round: number): number {
  return sorted.collection.rowCount / 2 ** round;
}

/** The products that have a group's rows in order. */
export function ordersOf({ sorted }: JobSpec, group: number): string[] {
  return sorted.rounds!.count === 0 ? [orderOf(group)] : [orderOf(group), LAST_ORDER];
}

/** Takes a group's rows through the tournament, and through all rounds if none is shared out. */
export const compare: Kind<ThreadMemory> = {
  name: 'compare',
  phase: 'phase2',
  replacesInputs: true,
  outline(job) {
    const { groups, count } = job.sorted.rounds!;
    const hasOwnRounds = count === 0;
    const work = {
      rowCount: rowsOfRound(job, 0) / groups.length,
      timePerRequest: hasOwnRounds ? SETTLE_NANOSECONDS_PER_REQUEST / groups.length : 0,
      timePerRow: COMPARE_NANOSECONDS_PER_ROW * comparedShare(job.sorted.slices),
      askingShare: 1 / groups.length,
    };
    return groups.map((_, group) => ({
      stage: 'compare',
      needs: [KEYS, PACKED_TEXT],
      makes: hasOwnRounds
        ? { [orderOf(group)]: scratchPath(job, orderOf(group), group) }
        : groupFiles(job, 0, group),
      work,
    }));
  },
  run: (task, { memory, inputs, outputs }) =>
    memory.merging((workspace) => {
      if (workspace.setup.rounds.count === 0) {
        const order = orderOf(task.index);
        const digest = phase2.orderGroup(workspace, task.index, inputs[KEYS], outputs[order]);
        return { files: { [order]: digest } };
      }
      const files = phase2.compareGroup(workspace, groupTask(task, outputs), inputs[KEYS]);
      return { files: byProduct(0, task.index, files) };
    }),
};

/** Answers all groups' requests in some tiles of the text. */
export const answer: Kind<ThreadMemory> = {
  name: 'answer',
  phase: 'phase2',
  replacesInputs: true,
  outline(job, round) {
    const { answerTaskCount } = job.sorted.rounds!;
    const work = {
      rowCount: rowsOfRound(job, round) / answerTaskCount,
      timePerRequest: ANSWER_NANOSECONDS_PER_REQUEST / answerTaskCount,
    };
    return range(0, answerTaskCount).map((index) => ({
      id: `answer-${round}-${index}`,
      stage: `answer-${round}`,
      needs: [requestsOf(round - 1), PACKED_TEXT],
      makes: { [answersOf(round)]: scratchPath(job, `answers-${round}-${index}`, index) },
      work,
    }));
  },
  run: ({ index, round }, { job, memory, inputs, outputs }) =>
    memory.merging((workspace) => {
      const { tiling, answerTaskCount } = job.sorted.rounds!;
      const tiles = tilesOfTask(tiling, index, answerTaskCount);
      const requests = inputs[requestsOf(round - 1)];
      const digest = phase2.answer(workspace, requests, tiles, outputs[answersOf(round)]);
      return { files: { [answersOf(round)]: digest } };
    }),
};

/** Splits a group's ties by a round's answers. */
export const split: Kind<ThreadMemory> = {
  name: 'split',
  phase: 'phase2',
  replacesInputs: true,
  outline(job, round) {
    const { groups } = job.sorted.rounds!;
    const work = {
      rowCount: rowsOfRound(job, round) / groups.length,
      timePerRequest: SPLIT_NANOSECONDS_PER_REQUEST / groups.length,
      askingShare: 1 / groups.length,
    };
    return groups.map((_, group) => ({
      id: `split-${round}-${group}`,
      stage: `split-${round}`,
      needs: [answersOf(round), tiesOf(round - 1, group)],
      makes: groupFiles(job, round, group),
      work,
    }));
  },
  run: (task, { memory, inputs, outputs }) =>
    memory.merging((workspace) => {
      const { index: group, round } = task;
      const paths = [...inputs[tiesOf(round - 1, group)], ...inputs[answersOf(round)]];
      const files = phase2.splitGroup(workspace, groupTask(task, outputs), paths);
      return { files: byProduct(round, group, files) };
    }),
};

/** Does its round and all later ones, for all groups: they have too little work to share out. */
export const settle: Kind<ThreadMemory> = {
  name: 'settle',
  phase: 'phase2',
  replacesInputs: true,
  outline(job, round) {
    const ties = job.sorted.rounds!.groups.map((_, group) => tiesOf(round - 1, group));
    return [
      {
        stage: 'settle',
        needs: [...ties, requestsOf(round - 1), PACKED_TEXT],
        makes: { [LAST_ORDER]: scratchPath(job, LAST_ORDER) },
        work: {
          rowCount: rowsOfRound(job, round),
          timePerRequest: SETTLE_NANOSECONDS_PER_REQUEST,
        },
      },
    ];
  },
  run: ({ round }, { memory, inputs, outputs }) =>
    memory.merging((workspace) => {
      const groups = inputs[requestsOf(round - 1)].map((requests, group) => ({
        group,
        ties: inputs[tiesOf(round - 1, group)][0],
        requests,
      }));
      return { files: { [LAST_ORDER]: phase2.settle(workspace, groups, outputs[LAST_ORDER]) } };
    }),
};
