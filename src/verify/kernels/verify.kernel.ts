/** The loops of `verify`, whose header in `../verify.ts` gives the argument that they serve. */
export { addRows, findSuspects, subtractText } from './fingerprint';
export {
  addSymbol,
  configure,
  lcpSum,
  leastLcpOf,
  maxLcp,
  pointCursor,
  setKeys,
  unreadBytes,
} from './layout';
export { checkLinks } from './links';

/** Adds `count` bytes, `stride` apart, to a histogram of 256 u64. */
export function countBytes(first: usize, count: u32, stride: usize, histogram: usize): void {
  for (let at = first, end = first + <usize>count * stride; at < end; at += stride) {
    const counter = histogram + 8 * <usize>load<u8>(at);
    store<u64>(counter, load<u64>(counter) + 1);
  }
}
