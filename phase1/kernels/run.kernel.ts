/**
 * Everything that phase 1 does to a partition besides sorting it, in running order:
 *
 *   matchAhead, splitLastSymbol   prepare a partition that ends inside a sequence (continuation.ts)
 *   chooseCodes, translate        write the text that the sorter sees (sort-text.ts)
 *   compareNeighbours, permutedLcps   the LCPs: directly, or if that is slow by Φ (lcp.ts)
 *   packText                      the text that keys are cut from (packed.ts)
 *   startIdentities, tabulateIdentities   the tables that identities are looked up in (identities.ts)
 *   encodeIdentities, encodeKeys  a batch of sorted suffixes becomes records (records.ts)
 *   gatherRows                    or finished rows, if the partition is the whole text
 */
export { packText, setSymbolBits } from '../../core/kernels/packed';
export { setKeyLayout, setLayout } from '../../core/kernels/record';
export { formatRows, lcpSum, maxLcp, startRows } from '../../core/kernels/rows';
export { matchAhead, startContinuation } from './continuation';
export { largestOffset, largestSequence, startIdentities, tabulateIdentities } from './identities';
export { compareNeighbours, permutedLcps, startLcps } from './lcp';
export { matchLength } from './match';
export { setPartition } from './partition';
export { encodeIdentities, encodeKeys, gatherRows, startKeys } from './records';
export { chooseCodes, splitLastSymbol, translate } from './sort-text';
