/**
 * Everything that phase 1 does to a partition besides sorting it, in running order:
 *
 *   matchAhead, splitLastSymbol   prepare a partition that ends inside a sequence (continuation.ts)
 *   chooseCodes, translate        write the text that the sorter sees (sort-text.ts)
 *   compareNeighbours, permutedLcps   the LCPs: directly, or if that is slow by Φ (lcp.ts)
 *   packText, startIdentities     the tables that rows are looked up in (packed.ts, identities.ts)
 *   encodeIdentities, encodeKeys  a batch of sorted suffixes becomes records (records.ts)
 *   gatherRows                    or finished rows, if the partition is the whole text
 */
export { packText, setSymbolBits } from '../../core/kernels/packed';
export { setKeyLayout, setLayout } from '../../core/kernels/record';
export { formatRows, lcpSum, maxLcp, startRows } from '../../core/kernels/rows';
export { matchAhead, startContinuation } from './continuation';
export { largestOffset, largestSequence, startIdentities } from './identities';
export { compareNeighbours, permutedLcps, startLcps } from './lcp';
export { matchLength } from './match';
export { setPartition } from './partition';
export { encodeIdentities, encodeKeys, gatherRows, startKeys } from './records';
export { chooseCodes, splitLastSymbol, translate } from './sort-text';
