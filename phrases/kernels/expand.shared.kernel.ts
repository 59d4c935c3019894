export { createDictionaryLayout } from './dictionary-rows';
export { formatRows, lcpSum, maxLcp, startRows } from '../../core/kernels/rows';
export { addMembers, createExpansion, summarizeEntries, writeRows } from './expand';
