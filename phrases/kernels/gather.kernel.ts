export { gatherCopies } from './gather';
