/** The loops of a scan of the rows: for LCP intervals, for k-mer groups, and for the rows themselves. */
export { createPaged } from '../../../core/spill/kernels/paged';
export { setRowLayout } from '../../store/kernels/row-layout';
export { createAllColors } from './all-colors';
export { createChanges } from './changes';
export { createPalette, createVisits } from './colors';
export * from './distinct';
export { createFilter, pruneSmallIntervals, setMinLength } from './filter';
export * from './groups';
export { INTERVAL_BYTES, createStack, firstRowAt, lcpAt } from './stack';
export * from './suffixes';
export * from './traversal';
export { GAP_BYTES, createGaps, distanceToWildcard, indexGaps, listGaps } from './wildcards';
