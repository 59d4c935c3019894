// Drives the phases without a job, so that a test can place a tiny text anywhere.
import fs from 'node:fs';
import { join } from 'node:path';
import { Alphabet } from '../../core/text/alphabet.js';
import { loadChecksums } from '../../core/files/checksum.js';
import { range } from '../../core/range.js';
import { comparedSlices } from '../../core/records/slice.js';
import { Arena, createRegion } from '../../core/runtime/kernel.js';
import { RunBuilder } from '../../phase1/run-builder.js';
import { importSorter } from '../../phase1/sorters/index.js';
import { answer, compareGroup, settle, splitGroup, writeSlice } from '../../phase2/merger.js';
import { MERGE_THRESHOLDS } from '../../phase2/workspace/setup.js';
import { tilesOfTask } from '../../phase2/workspace/tiles.js';
import { Workspace } from '../../phase2/workspace/workspace.js';
import { joinRows } from '../../src/job/targets/join-rows.js';
import { planSlices } from '../../src/plan/slices.js';
import { planTiling } from '../../src/plan/tiling.js';
import { intercept } from '../job/support.js';
import { scratchFolder } from '../support/scratch.js';

const ANSWER_TASKS = 3;
const WORK_BYTES = 12 << 20;
export const POSITION_BITS = 10;

/**
 * Writes `text` at position `base` of a sparse file. `arena()` and `builder()` each lay out the same
 * memory anew, from `address` on.
 */
export async function setUpPhase1(text, { base = 0, address = 0, slices, prefixLength }) {
  await loadChecksums();
  const folder = scratchFolder();
  const textPath = join(folder, 'text');
  const fd = fs.openSync(textPath, 'w');
  fs.writeSync(fd, text, 0, text.length, base);
  fs.closeSync(fd);

  const counts = Array(256).fill(0);
  for (const byte of text) counts[byte]++;
  const alphabet = new Alphabet(counts);
  const region = createRegion(address + WORK_BYTES);
  const arena = () =>
    new Arena({ ...region, start: region.start + address, byteCount: WORK_BYTES });
  const sorter = await importSorter('sais');
  const setup = {
    textPath,
    alphabet,
    sorter,
    capacity: text.length,
    slices: slices(alphabet),
    prefixLength,
    positionBits: POSITION_BITS,
    bwtOnly: false,
  };
  return { folder, alphabet, arena, builder: () => new RunBuilder(arena(), setup) };
}

/** One slice for each symbol, cut in two where the paper's rule starts to induce. */
export function slicesOf(alphabet) {
  const symbols = alphabet.symbols.slice(1).map((byte) => String.fromCharCode(byte));
  const pairs = symbols.flatMap((first) => symbols.map((second) => first + second));
  const request = { alphabet, rowCount: 1e9, sliceCount: 1, induction: true, scheme: 'pairs' };
  return planSlices({ ...request, sample: () => pairs });
}

/**
 * Runs all of phase 2 on the files `keys`, `runs` and `packed` of `folder`, and writes `rows`. The
 * first `roundCount` rounds are tasks of their own, with two groups and three answering tasks.
 */
export async function runPhase2(
  { folder, alphabet, arena },
  { partitions, rowCount, widths, prefixLength, roundCount, triesSuffixes, thresholds: lowered },
) {
  const path = (name) => join(folder, name);
  const slices = slicesOf(alphabet);
  const compared = comparedSlices(slices);
  const groups = [0, 1].map((group) => compared.filter((_, at) => at % 2 === group));
  const thresholds = { ...MERGE_THRESHOLDS, ...lowered };
  const tiling = planTiling({ rowCount, runCount: 1, alphabet }, WORK_BYTES, 1, thresholds);
  const setup = {
    alphabet,
    rowCount,
    longestSequence: 2 ** 32 - 2,
    slices,
    rounds: {
      count: roundCount,
      triesSuffixes,
      holdsText: false,
      groups,
      answerTaskCount: ANSWER_TASKS,
      tiling,
    },
    runCount: partitions.length,
    runsPerFile: partitions.length,
    packedTextPath: path('packed'),
    positionBits: POSITION_BITS,
    prefixLength,
    lcpComparison: true,
    bwtOnly: false,
    thresholds,
  };
  const starts = partitions.map(({ start }) => start);
  const workspace = new Workspace(arena().region, setup, starts);
  const { filesOf, ...work } = runRounds(workspace, path);

  fs.writeFileSync(path('rows'), '');
  const queuePaths = slices.map((_, slice) => path(`queues-${slice}`));
  const parts = [];
  for (const [slice, { sources }] of slices.entries()) {
    const group = groups.findIndex((members) => members.includes(slice));
    const orders = range(0, roundCount + 1).map((round) => filesOf(round, group).order);
    const edgesPath = path(`edges-${slice}`);
    const { rows } = await writeSlice(workspace, slice, {
      rowsPath: path('rows'),
      edgesPath,
      widths,
      rowCount,
      runPaths: [path('runs')],
      sourcePaths: sources ? queuePaths.slice(...sources) : [...orders, path('last-orders')],
      queuePath: queuePaths[slice],
    });
    parts.push({ ...rows, edgesPath });
  }
  return { ...work, ...joinRows(path('rows'), parts), counters: workspace.counters };
}

/** Also tells the requests that each shared round answered, and whether a tie was spilled in one. */
function runRounds(workspace, path) {
  const { count, groups, tiling } = workspace.setup.rounds;
  const filesOf = (round, group) => ({
    order: path(`order-${round}-${group}`),
    ties: path(`ties-${round}-${group}`),
    requests: path(`requests-${round}-${group}`),
  });
  for (const group of groups.keys()) {
    compareGroup(workspace, { group, round: 0, paths: filesOf(0, group) }, [path('keys')]);
  }

  let spilledTies = 0;
  const undo = intercept((name, args, proceed) => {
    if (name === 'unlink') spilledTies++;
    return proceed(...args);
  });
  const answered = range(1, count + 1).map((round) => {
    const before = workspace.counters.textComparisons;
    const asked = groups.map((_, group) => filesOf(round - 1, group).requests);
    const answers = range(0, ANSWER_TASKS).map((task) => path(`answers-${round}-${task}`));
    for (const [task, answersPath] of answers.entries()) {
      answer(workspace, asked, tilesOfTask(tiling, task, ANSWER_TASKS), answersPath);
    }
    for (const group of groups.keys()) {
      const inputs = [filesOf(round - 1, group).ties, ...answers];
      splitGroup(workspace, { group, round, paths: filesOf(round, group) }, inputs);
    }
    return workspace.counters.textComparisons - before;
  });
  undo();

  const unsettled = groups.map((_, group) => ({ group, ...filesOf(count, group) }));
  settle(workspace, unsettled, path('last-orders'));
  return { filesOf, answered, spilledTies };
}
