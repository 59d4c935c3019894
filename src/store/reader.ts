/** The reader's old path. It goes once `bench/repeats.ts`, its last user, takes the new one. */
// eslint-disable-next-line no-restricted-imports
export { openIndex, type GesaIndex } from '../search/open-index.js';
