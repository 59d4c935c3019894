/** What the kernel of phase 1 and its wrapper must agree on. Both import this file. */

/** The wrapper sets so much aside for each of the kernel's structs. */
export const STRUCT_BYTES = 64;
