/**
 * Checks an index without sorting: in sequential passes, linear time and a few MiB a thread.
 *
 * 1. The text, the names and their table agree with each other and with the manifest.
 * 2. The first rows are the terminators, in order, each at its sequence's length.
 * 3. Each row (s, o) with o > 0 links to the next row of its BWT symbol's bucket, which must be
 *    (s, o - 1), and the links use up every bucket. Followed backwards, links raise the offset, so
 *    they end at a terminator: the rows are therefore every suffix, once. The BWT column spells a text
 *    along each chain, and by induction on a suffix's length the rows are in that text's order.
 * 4. A linked row's LCP is 1 + the least LCP since the previous link to its bucket, or 0 if it is the
 *    bucket's first. Terminators have LCP 0, so by induction on the value every LCP is exact, and
 *    none runs across a terminator.
 * 5. A keyed fingerprint shows that the text which the BWT spells is the stored one.
 *
 * The rows are cut into one share a thread. A first round counts each share's BWT symbols, which
 * places the next share's cursors; each share's first link to a bucket is checked at the end.
 */
import { Budget, type Resources } from '../../core/budget.js';
import { formatChecksum } from '../../core/checksum.js';
import type { Control } from '../../core/progress.js';
import { describeIndex, type IndexInfo } from '../store/info.js';
import { Store } from '../store/store.js';
import { checkFact } from './collection.js';
import { Crew } from './crew.js';
import { Inspector, firstFault, type Fault } from './inspector.js';
import { BLOCK_ROWS } from './kernel.js';
import { bucketStarts, type FirstLink, type ShareResult } from './share.js';

/** Fewer rows are done before a thread has started. */
const MIN_SHARE_ROWS = 2 ** 23;

/** `meanLcp` comes from a sum of doubles, whose last digits depend on its order. */
const MEAN_TOLERANCE = 1e-9;

export interface VerifyOptions extends Resources, Pick<Control, 'signal' | 'onProgress'> {}

/**
 * Resolves with the index's facts if it is exactly the GESA of its text. Otherwise it rejects with a
 * `DamagedIndexError` that names the damaged file and, for `index.gesa`, the first wrong row.
 */
export async function verify(folder: string, options: VerifyOptions = {}): Promise<IndexInfo> {
  const { threads } = new Budget(options);
  const store = new Store(folder);
  try {
    const { rowCount } = store.manifest;
    const shareCount = Math.min(threads, Math.ceil(rowCount / MIN_SHARE_ROWS));
    await verifyInShares(
      store,
      Math.ceil(rowCount / shareCount / BLOCK_ROWS) * BLOCK_ROWS,
      options,
    );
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
  const ranges = Array.from({ length: Math.ceil(rowCount / shareRows) }, (_, share) => ({
    from: share * shareRows,
    to: Math.min(rowCount, (share + 1) * shareRows),
  }));
  const seat = (number: number): number => (useWorkers ? number : 0);
  const crew = new Crew(store.folder, rowCount, ranges.at(-1)!.from, control);
  try {
    const [, ...bwtCounts] = await Promise.all([
      crew.run(0, 'checkCollection', undefined),
      ...ranges.slice(0, -1).map((range, share) => crew.run(seat(share + 1), 'countBwt', range)),
    ]);
    const cursors = placeCursors(symbolCounts, bwtCounts);
    const results = await Promise.all(
      ranges.map((range, share) =>
        crew.run(seat(share), 'checkShare', { ...range, cursors: cursors[share] }),
      ),
    );
    const fault = joinShares(store, results) ?? (await checkFingerprint(crew, results));
    if (fault) throw store.damaged('rows', fault.reason, fault.row);
    checkFigures(store, results);
  } finally {
    await crew.disband();
  }
}

/** Per share and symbol: the bucket's start, plus the links into it from the shares above. */
function placeCursors(symbolCounts: number[], bwtCounts: number[][]): number[][] {
  const cursors = [bucketStarts(symbolCounts).slice(0, -1)];
  for (const counts of bwtCounts) {
    cursors.push(cursors.at(-1)!.map((row, symbol) => row + counts[symbol]));
  }
  return cursors;
}

/** Checks what no share could alone: its first links, and that the buckets are used up. */
function joinShares(store: Store, results: ShareResult[]): Fault | undefined {
  const inspector = new Inspector(
    store,
    results.map(({ fault }) => fault).reduce(firstFault, undefined),
  );
  const starts = bucketStarts(store.manifest.symbolCounts);
  for (let symbol = 1; symbol < 256; symbol++) {
    let leastAbove = -1; // so that the bucket's first row is expected to have LCP 0
    for (const { firstLinks, trailingLcps } of results) {
      const link = firstLinks.get(symbol);
      if (link && !isLinkRight(store, link, leastAbove)) {
        inspector.contradiction(link.row, link.linkedRow);
      }
      leastAbove = Math.min(link ? Infinity : leastAbove, trailingLcps[symbol]);
    }
    const unlinkedRow = results.at(-1)!.cursors[symbol];
    if (unlinkedRow < starts[symbol + 1]) inspector.contradiction(unlinkedRow);
  }
  if (inspector.fault) inspector.sweep();
  return inspector.fault;
}

function isLinkRight(store: Store, link: FirstLink, leastAbove: number): boolean {
  const [own, linked] = [store.row(link.row), store.row(link.linkedRow)];
  return (
    linked.sequence === own.sequence &&
    linked.offset + 1 === own.offset &&
    linked.lcp === 1 + Math.min(leastAbove, link.leastLcp)
  );
}

async function checkFingerprint(
  crew: Crew,
  results: ShareResult[],
): Promise<{ reason: string; row?: number } | undefined> {
  const sum = results.reduce((sum, { fingerprint }) => sum + fingerprint, 0n);
  if (BigInt.asUintN(64, sum) === 0n) return undefined;
  const fault = await crew.run(0, 'findForeignRow', undefined);
  return fault ?? { reason: 'its BWT is not that of the text' };
}

/** The rows are right by now, so a figure that differs is the manifest's fault. */
function checkFigures(store: Store, results: ShareResult[]): void {
  const { files, maxLcp, meanLcp, rowCount } = store.manifest;
  const checksum = formatChecksum(results.reduce((sum, share) => sum + share.checksum, 0n));
  checkFact(store, 'files.rows.checksum', files.rows.checksum, checksum);
  checkFact(store, 'maxLcp', maxLcp, Math.max(...results.map((share) => share.maxLcp)));
  const mean = results.reduce((sum, share) => sum + share.lcpSum, 0) / rowCount;
  if (Math.abs(mean - meanLcp) > MEAN_TOLERANCE * mean) checkFact(store, 'meanLcp', meanLcp, mean);
}
