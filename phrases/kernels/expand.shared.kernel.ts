export { createDictionaryLayout } from './dictionary-rows';
export { formatRows, lcpSum, maxLcp, startRows } from '../../core/kernels/rows';
export { addMembers, createExpansion, restart, summarizeTables, writeRows } from './expand';
export { copyBytes, createMeasure, measureClasses, measuredMax, measuredSum } from './measure';
