/**
 * Everything that phase 1 does to a partition besides sorting it, in running order:
 *
 *   matchAhead, splitLastSymbol   prepare a partition that ends inside a sequence (continuation.ts)
 *   chooseCodes, translate        write the text that the sorter sees (sort-text.ts)
 *   compareNeighbours, permutedLcps   the LCPs: directly, or if that is slow by Φ (lcp.ts)
 *   packText, indexSequences      the tables that rows are looked up in (packed.ts, sequences.ts)
 *   encodeRecords or gatherRows   a block of sorted suffixes becomes records, or finished rows
 */
export { packText, setSymbolBits } from '../../core/kernels/packed';
export { setLayout, setUpLayouts } from '../../core/kernels/record';
export { formatRows, lcpSum, maxLcp, startRows } from '../../core/kernels/rows';
export { matchAhead, startContinuation } from './continuation';
export { compareNeighbours, largestLcp, permutedLcps, startLcps } from './lcp';
export { matchLength } from './match';
export { encodeIdentities, encodeRecords, gatherRows, startRecords } from './records';
export { indexSequences, largestOffset, largestSequence, largestStart } from './sequences';
export { chooseCodes, splitLastSymbol, translate } from './sort-text';
