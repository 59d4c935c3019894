// A tiny collection that stands after billions of empty sequences, in sparse files.
import fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { withFile } from '../../core/files/files.js';
import { writePackedText } from '../../core/text/packed-text.js';
import { directoryBytes } from '../../core/records/run-file.js';
import { comparedSlices } from '../../core/records/slice.js';
import { compareGroup, settle, writeSlice } from '../../phase2/merger.js';
import { MERGE_THRESHOLDS } from '../../phase2/setup.js';
import { Workspace } from '../../phase2/workspace.js';
import { joinRows } from '../../src/job/targets/join-rows.js';
import { planSlices } from '../../src/plan/slices/slices.js';
import { planTiling } from '../../src/plan/tiling.js';
import { mutate } from '../support/collections.js';
import { encodeRows, naiveRows } from '../support/oracle.js';
import { randomText, seededRandom } from '../support/random.js';
import { POSITION_BITS, WORK_BYTES, setUpPhase1 } from './harness.js';

const WIDTHS = { sequence: 8, offset: 5, lcp: 4 };
const ROW_BYTES = 18;
const PARTITION_SIZE = 500;
/** How far into its sequence the text is said to begin. */
const FIRST_OFFSET = 2 ** 32 - 5000;

const random = seededRandom(3);
const genome = `${randomText(random, 900)}RYK${randomText(random, 600, 'ACGTNS')}`;
const collection = [genome, mutate(random, genome, 300), '', ...Array(40).fill('GATTACA')];
const text = Buffer.from(`${collection.join('\0')}\0`);

function partitionsAfter(base) {
  return Array.from({ length: Math.ceil(text.length / PARTITION_SIZE) }, (_, index) => {
    const before = text.toString('latin1', 0, index * PARTITION_SIZE).split('\0');
    return {
      start: base + index * PARTITION_SIZE,
      length: Math.min(PARTITION_SIZE, text.length - index * PARTITION_SIZE),
      firstSequence: base + before.length - 1,
      firstOffset: before.at(-1).length + (before.length === 1 ? FIRST_OFFSET : 0),
    };
  });
}

/** Counts the empty sequences' rows as the first run's, before every slice. */
function addRowsBefore(path, runCount, sliceCount, count) {
  const bytes = fs.readFileSync(path);
  for (let slice = 0; slice < sliceCount; slice++) {
    const at =
      bytes.length - directoryBytes(runCount, sliceCount) + directoryBytes(runCount, slice) + 24;
    bytes.writeDoubleLE(bytes.readDoubleLE(at) + count, at);
  }
  fs.writeFileSync(path, bytes);
}

test.each([31, 32, 33])('rows, sequences and positions pass 2^%d', async (power) => {
  const base = 2 ** power - 2000;
  const slicesOf = (alphabet) =>
    planSlices({ alphabet, rowCount: 1, sliceCount: 1, induction: true, sample: () => [''] });
  // The kernels' own addresses lie past 2^31 too.
  const { folder, alphabet, arena, builder } = await setUpPhase1(text, {
    base,
    address: 3 * 2 ** 30,
    slices: slicesOf,
    prefixLength: 6,
  });
  const slices = slicesOf(alphabet);
  const path = (name) => join(folder, name);
  const partitions = partitionsAfter(base);
  builder.writeRuns(partitions, [path('keys'), path('runs')]);
  addRowsBefore(path('runs'), partitions.length, slices.length, base);

  // Packed text runs backwards, so the empty sequences are the file's sparse end.
  fs.writeFileSync(path('short'), text);
  writePackedText(path('short'), path('packed'), alphabet, arena());
  const rowCount = base + text.length;
  fs.truncateSync(path('packed'), alphabet.packedBytes(rowCount));

  const tiling = planTiling({ rowCount, runCount: 1, alphabet }, WORK_BYTES, 1, MERGE_THRESHOLDS);
  const setup = {
    alphabet,
    rowCount,
    longestSequence: 2 ** 32 - 2,
    slices,
    rounds: { count: 0, groups: [comparedSlices(slices)], answerTaskCount: 1, tiling },
    runCount: partitions.length,
    runsPerFile: partitions.length,
    packedTextPath: path('packed'),
    positionBits: POSITION_BITS,
    prefixLength: 6,
    lcpComparison: true,
    bwtOnly: false,
    thresholds: MERGE_THRESHOLDS,
  };
  const starts = partitions.map(({ start }) => start);
  const workspace = new Workspace(arena().region, setup, starts);
  const paths = { order: path('order'), ties: path('ties'), requests: path('requests') };
  compareGroup(workspace, { group: 0, round: 0, paths }, [path('keys')]);
  settle(workspace, [paths], path('orders'));
  expect(workspace.counters.requests).toBeGreaterThan(500);
  fs.writeFileSync(path('rows'), '');
  const parts = [];
  for (const index of slices.keys()) {
    const { sources } = slices[index];
    const queues = slices.map((_, at) => path(`queues-${at}`));
    const sourcePaths = sources ? queues.slice(...sources) : [path('order'), path('orders')];
    const own = { edgesPath: path(`edges-${index}`), queuePath: queues[index] };
    const shared = { rowsPath: path('rows'), widths: WIDTHS, rowCount, runPaths: [path('runs')] };
    parts.push((await writeSlice(workspace, index, { ...shared, ...own, sourcePaths })).rows);
  }
  joinRows(
    path('rows'),
    parts.map((part, index) => ({ ...part, edgesPath: path(`edges-${index}`) })),
  );

  const expected = naiveRows(collection).map((row) => ({
    ...row,
    sequence: base + row.sequence,
    offset: row.offset + (row.sequence === 0 ? FIRST_OFFSET : 0),
  }));
  const written = Buffer.alloc(text.length * ROW_BYTES);
  withFile(path('rows'), 'r', (file) => file.read(written, base * ROW_BYTES));
  expect(written.equals(encodeRows(expected, WIDTHS))).toBe(true);
});
