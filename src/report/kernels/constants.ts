/** The leading bits of a value that choose its bin, in the kernel and in `../histogram.ts`. */
export const PRECISION_BITS = 8;
