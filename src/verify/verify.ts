/**
 * Checks an index without sorting, by following the LF mapping (from a row to the row of the suffix
 * one symbol longer). It takes sequential passes, linear time and a few MiB a thread.
 *
 * 1. The text, the names and their table agree with each other and with the manifest.
 * 2. The first rows are the terminators, in order, each at its sequence's length.
 * 3. LF takes each row (s, o) with o > 0 to the next row of its BWT symbol's bucket, which must be
 *    (s, o - 1), and these steps use up every bucket. Followed backwards, they raise the offset, so
 *    they end at a terminator: the rows are therefore every suffix, once. The BWT column spells a text
 *    along each chain, and by induction on a suffix's length the rows are in that text's order.
 * 4. The row that a step reaches has an LCP of 1 + the least LCP since the previous step into its
 *    bucket, or 0 if it is the bucket's first. Terminators have LCP 0, so by induction on the value
 *    every LCP is exact, and none reaches across a terminator.
 * 5. A keyed fingerprint shows that the text which the BWT spells is the stored one.
 *
 * The rows are cut into one share a thread. A first pass counts each share's BWT symbols, which
 * places the next share's cursors; each share's first step into a bucket is checked at the end.
 *
 * A compact index is proved by the rows and the text that it gives, once `compact.ts` has shown that
 * every read of it gives the same.
 */
import { Budget, type Resources } from '../../core/runtime/budget.js';
import { formatChecksum } from '../../core/files/checksum.js';
import type { Control } from '../../core/progress.js';
import { describeIndex, type IndexInfo } from '../store/info.js';
import { Store } from '../store/store.js';
import { checkFact } from './collection.js';
import { checkCompact, countThreads } from './compact.js';
import { TaskGroup } from './task-group.js';
import { FaultLocator, firstFault, type Fault } from './fault-locator.js';
import { BLOCK_ROWS } from './kernel.js';
import { bucketStarts, type FirstStep, type ShareResult } from './share.js';

/** Fewer rows than this are checked in less time than a thread takes to start. */
const MIN_SHARE_ROWS = 2 ** 23;

/** `meanLcp` comes from a sum of doubles, whose last digits depend on its order. */
const MEAN_TOLERANCE = 1e-9;

export interface VerifyOptions extends Resources, Pick<Control, 'signal' | 'onProgress'> {}

/**
 * Resolves with the index's facts if it is exactly the GESA of its text. Otherwise it rejects with a
 * `DamagedIndexError` that names the damaged file and, if that is the rows', the first wrong row.
 */
export async function verify(folder: string, options: VerifyOptions = {}): Promise<IndexInfo> {
  const budget = new Budget(options);
  const store = new Store(folder);
  try {
    const threads = countThreads(store, budget);
    const { rowCount } = store.manifest;
    const shareCount = Math.min(threads, Math.ceil(rowCount / MIN_SHARE_ROWS));
    const shareRows = Math.ceil(rowCount / shareCount / BLOCK_ROWS) * BLOCK_ROWS;
    await verifyInShares(store, shareRows, options);
    return describeIndex(store.manifest);
  } finally {
    store.close();
  }
}

/** Without `useWorkers`, the shares take turns on this thread. */
export async function verifyInShares(
  store: Store,
  shareRows: number,
  control: Control = {},
  useWorkers = true,
): Promise<void> {
  const { rowCount, symbolCounts } = store.manifest;
  const spans = Array.from({ length: Math.ceil(rowCount / shareRows) }, (_, share) => ({
    from: share * shareRows,
    to: Math.min(rowCount, (share + 1) * shareRows),
  }));
  const thread = (number: number): number => (useWorkers ? number : 0);
  const tasks = new TaskGroup(store, rowCount, spans.at(-1)!.from, control);
  try {
    await checkCompact(store, () => tasks.advance(0));
    const [, ...bwtCounts] = await Promise.all([
      tasks.run(0, 'checkCollection', undefined),
      ...spans.slice(0, -1).map((span, share) => tasks.run(thread(share + 1), 'countBwt', span)),
    ]);
    const cursors = placeCursors(symbolCounts, bwtCounts);
    const results = await Promise.all(
      spans.map((span, share) =>
        tasks.run(thread(share), 'checkShare', { ...span, cursors: cursors[share] }),
      ),
    );
    const fault = joinShares(store, results) ?? (await checkFingerprint(tasks, results));
    if (fault) throw store.damaged('rows', fault.reason, fault.row);
    checkFigures(store, results);
  } finally {
    await tasks.join();
  }
}

/** Per share and symbol: the bucket's start, plus the LF steps into it from the shares above. */
function placeCursors(symbolCounts: number[], bwtCounts: number[][]): number[][] {
  const cursors = [bucketStarts(symbolCounts).slice(0, -1)];
  for (const counts of bwtCounts) {
    cursors.push(cursors.at(-1)!.map((row, symbol) => row + counts[symbol]));
  }
  return cursors;
}

/** Checks what no share could alone: its first LF steps, and that the buckets are used up. */
function joinShares(store: Store, results: ShareResult[]): Fault | undefined {
  const locator = new FaultLocator(
    store,
    results.map(({ fault }) => fault).reduce(firstFault, undefined),
  );
  const starts = bucketStarts(store.manifest.symbolCounts);
  for (let symbol = 1; symbol < 256; symbol++) {
    let leastAbove = -1; // so that the bucket's first row is expected to have LCP 0
    for (const { firstSteps, trailingLcps } of results) {
      const step = firstSteps.get(symbol);
      if (step && !isStepRight(store, step, leastAbove)) {
        locator.contradiction(step.row, step.lfRow);
      }
      leastAbove = Math.min(step ? Infinity : leastAbove, trailingLcps[symbol]);
    }
    const unreachedRow = results.at(-1)!.cursors[symbol];
    if (unreachedRow < starts[symbol + 1]) locator.contradiction(unreachedRow);
  }
  if (locator.fault) locator.inspectFromTop();
  return locator.fault;
}

function isStepRight(store: Store, step: FirstStep, leastAbove: number): boolean {
  const [own, reached] = [store.rows.get(step.row), store.rows.get(step.lfRow)];
  return (
    reached.sequence === own.sequence &&
    reached.offset + 1 === own.offset &&
    reached.lcp === 1 + Math.min(leastAbove, step.leastLcp)
  );
}

async function checkFingerprint(
  tasks: TaskGroup,
  results: ShareResult[],
): Promise<{ reason: string; row?: number } | undefined> {
  const sum = results.reduce((sum, { fingerprint }) => sum + fingerprint, 0n);
  if (BigInt.asUintN(64, sum) === 0n) return undefined;
  const fault = await tasks.run(0, 'findWrongBwt', undefined);
  return fault ?? { reason: 'its BWT is not that of the text' };
}

/** The rows are right by now, so a figure that differs is the manifest's fault. */
function checkFigures(store: Store, results: ShareResult[]): void {
  const { files, maxLcp, meanLcp, rowCount } = store.manifest;
  const checksum = formatChecksum(results.reduce((sum, share) => sum + share.checksum, 0n));
  if (files.rows) checkFact(store, 'files.rows.checksum', files.rows.checksum, checksum);
  checkFact(store, 'maxLcp', maxLcp, Math.max(...results.map((share) => share.maxLcp)));
  const mean = results.reduce((sum, share) => sum + share.lcpSum, 0) / rowCount;
  if (Math.abs(mean - meanLcp) > MEAN_TOLERANCE * mean) checkFact(store, 'meanLcp', meanLcp, mean);
}
