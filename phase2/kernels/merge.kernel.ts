/**
 * eGSA's merge (Louza, Telles, Hoffmann and Ciferri, "Generalized enhanced suffix array
 * construction in external memory", 2017), in running order:
 *
 *   playSuffixes    the tournament orders a slice's rows by their keys and the text, if that is cheap
 *   playRows        or else it orders them by their keys alone, and leaves ties
 *   askTies         a round begins: each member of a tie makes a request
 *   answerRequests  the requests are answered from the text, a tile at a time
 *   splitTies       the answers settle rows, and leave deeper ties for the next round
 *   placeRows       the rows that all rounds settled are put in one order
 *   replayQueue     or, in an induced slice, a queue gives that order
 *   induceFrom      either way, the rows feed the queues of the slices that they induce
 *   formatRows      and are written out
 */
export { setSymbolBits } from '../../core/kernels/packed';
export { setLayout } from '../../core/kernels/record';
export { formatRows, lcpSum, maxLcp, startRows } from '../../core/kernels/rows';
export * from '../induction/kernels/induction';
export * from '../induction/kernels/placing';
export { createLongMatches, hitCount, textComparisonCount } from '../merge/kernels/long-matches';
export * from '../merge/kernels/suffixes';
export * from '../merge/kernels/tournament';
export { hasRows, openRun } from '../merge/kernels/tree';
export * from '../ties/kernels/answer';
export * from '../ties/kernels/ask';
export * from '../ties/kernels/large-ties';
export { createMatcher, missCount } from '../ties/kernels/matches';
export { createSplitter, splitTies } from '../ties/kernels/split';
export { createText, holdText, scannedSymbols } from '../ties/kernels/text';
export { createTieReader } from '../ties/kernels/tie-reader';
export { createTieWriter, endSlice, tieCount } from '../ties/kernels/tie-writer';
export { createTiles } from '../ties/kernels/tiles';
export { warmStreams } from '../workspace/kernels/warm';
