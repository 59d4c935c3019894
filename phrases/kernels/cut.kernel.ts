export { carryOver, createCutter, cutPiece, hasCutAll, startCutting } from './cut';
export { countOccurrences, createLevel, createTally, estimateSize } from './estimate';
export { joinCuts, sampleCuts, tallyCuts } from './estimate';
