// Sequences of billions of symbols, of which only the first few suffixes are indexed. Each is a short
// head, a long run of A and a short tail. The runs are on no disk: the file layer makes them up.
import fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { rowBytes } from '../../core/rows.js';
import { writePackedText } from '../../core/text/packed-text.js';
import { openIndex } from '../../src/index.js';
import { intercept } from '../job/support.js';
import { egsa } from '../support/cli.js';
import { encodeRows, naiveRows } from '../support/oracle.js';
import { editManifest, writeIndex } from '../support/stored-index.js';
import { runPhase2, setUpPhase1, slicesOf } from './harness.js';

const WIDTHS = { sequence: 1, offset: 4, lcp: 4 };
const PREFIX_LENGTH = 6;

// The oracle sorts these. Making every run longer by the same count leaves the order as it is, and adds
// that count to each LCP that reaches the middle of a run.
const HEAD = 'CTTCATCTA';
const SHORT_RUN = 200;
const SHORT = [
  `${HEAD}${'A'.repeat(SHORT_RUN)}TC`,
  `T${HEAD}${'A'.repeat(SHORT_RUN + 3)}`,
  `${HEAD}${'A'.repeat(SHORT_RUN)}TA`,
];
const SHORT_TEXT = Buffer.from(`${SHORT.join('\0')}\0`);
const SHORT_STARTS = SHORT.map((_, at) => SHORT.slice(0, at).join('').length + at);
/** Where the text is stretched: in the middle of each run, and between two groups of packed symbols. */
const CUTS = SHORT_STARTS.map((start) => 8 * Math.ceil((start + SHORT_RUN / 2) / 8));

/** Of each sequence. They end in the run, so every induced row has the row that induces it. */
const INDEXED_SUFFIXES = HEAD.length + 3;

function expectedRows(added) {
  const rows = [];
  let lcp = 0;
  for (const row of naiveRows(SHORT)) {
    lcp = Math.min(lcp, row.lcp);
    if (row.offset >= INDEXED_SUFFIXES) continue;
    rows.push({ ...row, lcp: lcp > SHORT_RUN / 2 ? lcp + added : lcp });
    lcp = Infinity;
  }
  return rows;
}

/** From here on, the file reads as if the byte at each of `cuts` stood there `added` more times. */
function stretchFile(path, cuts, added) {
  const bytes = fs.readFileSync(path);
  const size = bytes.length + cuts.length * added;
  fs.truncateSync(path, size);
  const paths = new Map();
  intercept((name, args, proceed) => {
    if (name === 'read' && paths.get(args[0]) === path) return read(...args);
    const result = proceed(...args);
    if (name === 'open') paths.set(result, args[0]);
    return result;
  });

  function read(_fd, target, start, wanted, position) {
    const count = Math.max(0, Math.min(wanted, size - position));
    target.fill(bytes[cuts[0]], start, start + count);
    for (let piece = 0; piece <= cuts.length; piece++) {
      const shift = piece * added - position;
      const from = Math.max(cuts[piece - 1] ?? 0, -shift);
      const to = Math.min(cuts[piece] ?? bytes.length, count - shift);
      if (from < to) target.set(bytes.subarray(from, to), start + from + shift);
    }
    return count;
  }
}

/** An index of the right sizes, in sparse files, whose first rows are those of `rowsPath`. */
function storeRows(rowsPath, added, maxLcp) {
  const folder = writeIndex(SHORT, { widths: WIDTHS });
  const rowCount = SHORT_TEXT.length + SHORT.length * added;
  fs.copyFileSync(rowsPath, join(folder, 'index.gesa'));
  fs.truncateSync(join(folder, 'index.gesa'), rowCount * rowBytes(WIDTHS));
  fs.truncateSync(join(folder, 'text.bin'), rowCount);
  editManifest(folder, (manifest) => {
    Object.assign(manifest, { rowCount, maxLcp });
    manifest.longestSequence += added;
    manifest.symbolCounts['A'.charCodeAt(0)] += SHORT.length * added;
    manifest.files.rows.bytes = rowCount * rowBytes(WIDTHS);
    manifest.files.text.bytes = rowCount;
  });
  return folder;
}

test.each([
  // Some of the long LCPs stay below 2^31. Each tie is split in memory.
  { added: 2 ** 31 - SHORT_RUN, thresholds: {} },
  // The sequences are about as long as they may be. Each tie of more than two is split on disk.
  { added: 2 ** 32 - 256, thresholds: { tieCapacity: 2 } },
  // The same in a sort key, with no tie.
  { added: 2 ** 32 - 256, triesSuffixes: true, thresholds: { spareScans: 1e3, spareCostly: 1e3 } },
])('LCPs of about $added are merged, induced, written and read (%#)', async (given) => {
  const { added, triesSuffixes, thresholds } = given;
  const options = { slices: slicesOf, prefixLength: PREFIX_LENGTH };
  const phase1 = await setUpPhase1(SHORT_TEXT, options);
  const { folder, alphabet, arena, builder } = phase1;
  const path = (name) => join(folder, name);

  writePackedText(path('text'), path('packed'), alphabet, arena());
  const packedSize = alphabet.packedBytes(SHORT_TEXT.length);
  const packedCuts = CUTS.map((cut) => packedSize - alphabet.packedBytes(cut)).reverse();
  stretchFile(path('packed'), packedCuts, alphabet.packedBytes(added));
  stretchFile(path('text'), CUTS, added);

  const partitions = SHORT_STARTS.map((start, sequence) => ({
    start: start + sequence * added,
    length: INDEXED_SUFFIXES,
    firstSequence: sequence,
    firstOffset: 0,
  }));
  builder().writeRuns(partitions, [path('keys'), path('runs')]);
  const { maxLcp, lcpSum, counters, spilledTies } = await runPhase2(phase1, {
    partitions,
    rowCount: SHORT_TEXT.length + SHORT.length * added,
    widths: WIDTHS,
    prefixLength: PREFIX_LENGTH,
    roundCount: 1,
    triesSuffixes,
    thresholds,
  });

  const expected = expectedRows(added);
  const lcps = expected.map(({ lcp }) => lcp);
  expect(lcps.filter((lcp) => lcp >= 2 ** 31).length).toBeGreaterThan(10);
  expect(counters.inducedRows).toBeGreaterThan(0);
  expect(counters.requests > 0).toBe(!triesSuffixes);
  expect(spilledTies > 0).toBe('tieCapacity' in thresholds);
  expect(fs.readFileSync(path('rows')).equals(encodeRows(expected, WIDTHS))).toBe(true);
  expect(maxLcp).toBe(Math.max(...lcps));
  expect(lcpSum).toBe(lcps.reduce((sum, lcp) => sum + lcp));

  const stored = storeRows(path('rows'), added, maxLcp);
  const index = await openIndex(stored);
  const { value: batch } = await index.rows({ to: expected.length }).next();
  const singly = expected.map((_, row) => index.row(row));
  index.close();
  expect(singly).toEqual(expected);
  expect([...batch.lcp]).toEqual(lcps);
  const { stdout } = egsa(['dump', stored, '--to', `${expected.length}`]);
  const lines = stdout.trimEnd().split('\n').slice(1);
  expect(lines.map((line) => Number(line.split('\t')[3]))).toEqual(lcps);
});
