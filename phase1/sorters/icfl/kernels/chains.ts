/**
 * From the order of the local suffixes (those of single factors) to the global one, in
 * O(n min(factors, √n)). In the local order a factor's end is above every symbol. So a local suffix
 * comes right after its *extensions*, those that it is a prefix of, and equal ones come from the first
 * factor to the last, which is their global order.
 *
 * After a local suffix comes the start of a factor. A suffix that starts a factor is larger than every
 * suffix before it, so a local suffix only ever has to move down, past extensions in later factors.
 */
import { Slots } from '../../../../core/kernels/slots';
import { BARRIER, RANK_SHIFT } from '../../kernels/groups';

/** On an LCP: it is the whole of the slot's local suffix. */
const WHOLE = 1;
/** On a rank: the suffix starts with a whole factor, and is below or above that factor's suffix. */
const BELOW = 1;
const ABOVE = 2;

@unmanaged
export class Chains {
  /** By position: the slot in the local order. */
  ranks: Slots<i32>;
  /** By slot: twice the LCP with the slot before, plus WHOLE. */
  lcps: Slots<i32>;
  /** By slot: the first slot that shares that LCP. If it is WHOLE, that is the first extension. */
  firsts: Slots<i32>;
}

/** Fills `chains`. Its tables take `2 * length` slots of `work`, which `mergeChains` goes on to read. */
export function findChains<Code>(
  chains: Chains,
  text: Slots<Code>,
  length: i32,
  order: Slots<i32>,
  localRanks: Slots<i32>,
  work: Slots<i32>,
): void {
  const lcps = work;
  const firsts = work.from(length);
  chains.ranks = localRanks;
  chains.lcps = lcps;
  chains.firsts = firsts;
  findLcps<Code>(chains, text, length, order);
  for (let slot = 0; slot < length; slot++) {
    const lcp = lcps[slot] >> 1;
    let first = lcp == 0 ? 0 : slot - 1;
    while (first > 0 && lcps[first] >> 1 >= lcp) first = firsts[first];
    firsts[slot] = first;
  }
}

/** Kasai's method: an LCP is at most one less than that of the position before. */
function findLcps<Code>(chains: Chains, text: Slots<Code>, length: i32, order: Slots<i32>): void {
  const ranks = chains.ranks;
  const lcps = chains.lcps;
  for (let position = 0, lcp = 0; position < length; position++, lcp = max(lcp - 1, 0)) {
    const slot = ranks[position] >> RANK_SHIFT;
    const above = order[max(slot - 1, 0)];
    for (; slot > 0 && text[position + lcp] != 0; lcp++) {
      if (text[position + lcp] != text[above + lcp]) break;
      if (lcp > 0 && (ranks[position + lcp] | ranks[above + lcp]) & BARRIER) break;
    }
    lcps[slot] = 2 * lcp + i32(lcp > 0 && (ranks[position + lcp] & BARRIER) != 0) * WHOLE;
  }
}

/** Shorter suffixes come later, so each list meets extensions that are already in their global order. */
export function mergeChains(
  chains: Chains,
  order: Slots<i32>,
  length: i32,
  spare: Slots<i32>,
): void {
  const lcps = chains.lcps;
  for (let start = 0, end = 1; start < length; start = end++) {
    if ((lcps[start] & WHOLE) == 0) continue;
    while (end < length && lcps[end] == lcps[start]) end++;
    mergeList(chains, order, start, end, spare);
  }
}

/** Merges the positions of one local suffix into its extensions, from the back. */
function mergeList(
  chains: Chains,
  order: Slots<i32>,
  start: i32,
  end: i32,
  list: Slots<i32>,
): void {
  const localLength = chains.lcps[start] >> 1;
  const first = chains.firsts[start];
  let left = end - start;
  list.copyFrom(order.from(start), left);
  for (let extension = start - 1; left > 0;) {
    const position = list[left - 1];
    const slot = extension + left;
    if (
      extension >= first &&
      isAboveFactor(chains, order[extension] + localLength, position + localLength)
    ) {
      order[slot] = order[extension--];
    } else {
      order[slot] = position;
      left--;
    }
  }
}

/**
 * Whether the suffix at `position` is larger than the one that starts a factor at `factor`. Where
 * the whole factor matches, both move on by its length. No factor is a prefix of another, so only
 * one can match at a position, and the side is noted there.
 */
function isAboveFactor(chains: Chains, position: i32, factor: i32): bool {
  let skipped = 0;
  let side = sideOf(chains, position, factor);
  for (; side == 0; side = sideOf(chains, position + skipped, factor + skipped)) {
    skipped += matchedLength(chains, factor + skipped);
  }
  for (let at = 0; at < skipped; at += matchedLength(chains, factor + at)) {
    chains.ranks[position + at] |= side;
  }
  return side == ABOVE;
}

/** BELOW, ABOVE, or 0 if the whole factor matches and no side is noted yet. */
function sideOf(chains: Chains, position: i32, factor: i32): i32 {
  if (position < factor) return BELOW;
  const ranks = chains.ranks;
  const slot = ranks[position] >> RANK_SHIFT;
  const factorSlot = ranks[factor] >> RANK_SHIFT;
  if (slot > factorSlot) return ABOVE;
  if ((chains.lcps[factorSlot] & WHOLE) == 0 || slot < chains.firsts[factorSlot]) return BELOW;
  return ranks[position] & (BELOW | ABOVE);
}

function matchedLength(chains: Chains, factor: i32): i32 {
  return chains.lcps[chains.ranks[factor] >> RANK_SHIFT] >> 1;
}
