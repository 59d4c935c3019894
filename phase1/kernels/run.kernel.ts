/**
 * Everything that phase 1 does to a partition besides sorting it, in running order:
 *
 *   matchAhead, splitLastSymbol   prepare a partition that ends inside a sequence (continuation.ts)
 *   chooseCodes, translate        write the text that the sorter sees (sort-text.ts)
 *   computeLcps                   the Φ method (lcp.ts)
 *   packText, indexSequences      the tables that rows are looked up in (packed.ts, records.ts)
 *   encodeRecords or gatherRows   a block of sorted suffixes becomes records, or finished rows
 */
export { packText, setSymbolBits } from '../../core/kernels/packed';
export { formatRows, lcpSum, maxLcp, startRows } from '../../core/kernels/rows';
export { matchAhead, startContinuation } from './continuation';
export { computeLcps } from './lcp';
export { matchLength } from './match';
export {
  encodeRecords,
  gatherRows,
  indexSequences,
  largestOffset,
  largestSequence,
  largestStart,
  setLayout,
  startRecords,
  startSegment,
} from './records';
export { chooseCodes, splitLastSymbol, translate } from './sort-text';
