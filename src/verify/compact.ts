/** What a compact index needs of `verify` beyond a full one. */
import type { Budget } from '../../core/runtime/budget.js';
import { seatBytes } from '../../phrases/compact.js';
import { checkCompactFiles } from '../store/checks/file-pass.js';
import { checkSeams } from '../store/compact/check-seams.js';
import type { Store } from '../store/store.js';

/** Each thread makes its own rows of a compact index, and needs a seat for that. */
export function countThreads(store: Store, whole: Budget): number {
  const budget = store.share(whole);
  if (!store.expanded) return budget.threads;
  const seatsBytes = budget.threads * seatBytes(store.expanded.index.parse);
  return Math.max(1, budget.holding(seatsBytes).threads);
}

/** The checksums come first: only they can tell which of the files is damaged. */
export async function checkCompact(store: Store, pause: () => Promise<void>): Promise<void> {
  const { expanded } = store;
  if (!expanded) return;
  await checkCompactFiles(store, pause);
  const damaged = (reason: string): Error => store.damaged('tables', reason);
  await store.lendSeat((seat) => checkSeams(expanded, seat!, damaged, pause));
}
