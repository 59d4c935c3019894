/**
 * eGSA's merge (Louza, Telles, Hoffmann and Ciferri, "Generalized enhanced suffix array
 * construction in external memory", 2017), a batch of one slice's rows at a time:
 *
 *   playRows or playPlainRows   a compared slice: the runs' heads meet in a tournament
 *   settleRows                  and the matches that it deferred are decided together
 *   replayQueue                 an induced slice: a queue says which run is next
 *   induceFrom                  either way, the rows feed the queues of the slices that they induce
 *   formatRows                  and are written out
 *
 * A tournament's match is decided by keys (keys.ts), or else by the text (compare.ts).
 */
export { setSymbolBits } from '../../core/kernels/packed';
export { setLayout, setUpLayouts } from '../../core/kernels/record';
export { setUpEscapes } from './escapes';
export { formatRows, lcpSum, maxLcp, startRows } from '../../core/kernels/rows';
export { matchCacheHits, symbolsCompared, textComparisons } from './compare';
export {
  induceFrom,
  openQueue,
  replayQueue,
  setFirstLcp,
  setUpQueues,
  spillQueues,
  startQueues,
} from './induction';
export { countWhole, dropRows, setUpClusters, settleRows } from './clusters';
export { setUpGroups } from './groups';
export { setUpVerdicts } from './verdicts';
export { setUpWaiting } from './waiting';
export { setUpKeys } from './keys';
export { setUpScan } from './scan';
export { setUpMatchCache } from './match-cache';
export { playPlainRows, startPlainTournament } from './plain-tournament';
export { openRun, setUpRuns } from './runs';
export { setUpHeads } from './heads';
export { setUpBlockCache, setUpResidentText } from './text';
export { comparisons, playRows, setUpTournament, startTournament } from './tournament';
export { setUpWindows } from './windows';
