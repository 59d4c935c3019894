// A tiny collection that stands after billions of empty sequences, in sparse files.
import fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { withFile } from '../../core/files/files.js';
import { writePackedText } from '../../core/text/packed-text.js';
import { directoryBytes } from '../../core/records/run-file.js';
import { mutate } from '../support/collections.js';
import { encodeRows, naiveRows } from '../support/oracle.js';
import { randomText, seededRandom } from '../support/random.js';
import { runPhase2, setUpPhase1, slicesOf } from './harness.js';

const WIDTHS = { sequence: 8, offset: 5, lcp: 4 };
const ROW_BYTES = 18;
const PARTITION_SIZE = 500;
const PREFIX_LENGTH = 6;
/** How far into its sequence the text is said to begin. */
const FIRST_OFFSET = 2 ** 32 - 5000;

const random = seededRandom(3);
const genome = `${randomText(random, 900)}RYK${randomText(random, 600, 'ACGTNS')}`;
// So many copies take several rounds, and those of the piece make ties on both sides of the border.
const pieces = Array.from({ length: 14 }, () => mutate(random, genome.slice(100, 400), 80));
const collection = [
  genome,
  mutate(random, genome, 300),
  ...pieces,
  '',
  ...Array(40).fill('GATTACA'),
];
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

const SPILLING = { tieCapacity: 6, requestCapacity: 200, bufferBytes: 256, spillBytes: 64 };
const CASES = [31, 32, 33].flatMap((power) => [
  { power, hasRounds: false, thresholds: {} },
  { power, hasRounds: true, thresholds: SPILLING },
  { power, hasRounds: false, triesSuffixes: true, thresholds: { spareCostly: 1e9 } },
]);

test.each(CASES)(
  'positions and rows pass 2^$power, with rounds as tasks: $hasRounds, by whole suffixes: $triesSuffixes',
  async (given) => {
    const { power, hasRounds, triesSuffixes, thresholds } = given;
    const roundCount = hasRounds ? 2 : 0;
    const base = 2 ** power - 2000;
    // The kernels' own addresses lie past 2^31 too.
    const options = { base, address: 3 * 2 ** 30, slices: slicesOf, prefixLength: PREFIX_LENGTH };
    const phase1 = await setUpPhase1(text, options);
    const { folder, alphabet, arena, builder } = phase1;
    const path = (name) => join(folder, name);
    const partitions = partitionsAfter(base);
    builder().writeRuns(partitions, [path('keys'), path('runs')]);
    addRowsBefore(path('runs'), partitions.length, slicesOf(alphabet).length, base);

    // Packed text runs backwards, so the empty sequences are the file's sparse end.
    fs.writeFileSync(path('short'), text);
    writePackedText(path('short'), path('packed'), alphabet, arena());
    const rowCount = base + text.length;
    fs.truncateSync(path('packed'), alphabet.packedBytes(rowCount));

    const { counters, answered, spilledTies } = await runPhase2(phase1, {
      partitions,
      rowCount,
      widths: WIDTHS,
      prefixLength: PREFIX_LENGTH,
      roundCount,
      triesSuffixes,
      thresholds,
    });
    // Every shared round had work, and left some to the task that runs the rest.
    expect(answered.filter((count) => count > 100)).toHaveLength(roundCount);
    expect(counters.rounds > roundCount).toBe(!triesSuffixes);
    expect(counters.textComparisons).toBeGreaterThan(500);
    expect(counters.inducedRows).toBeGreaterThan(1000);
    expect(spilledTies > 0).toBe(thresholds === SPILLING);

    const expected = naiveRows(collection).map((row) => ({
      ...row,
      sequence: base + row.sequence,
      offset: row.offset + (row.sequence === 0 ? FIRST_OFFSET : 0),
    }));
    const written = Buffer.alloc(text.length * ROW_BYTES);
    withFile(path('rows'), 'r', (file) => file.read(written, base * ROW_BYTES));
    expect(written.equals(encodeRows(expected, WIDTHS))).toBe(true);
  },
);
