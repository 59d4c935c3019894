/** The loops of `verify`, whose header in `../verify.ts` gives the argument that they serve. */
import { Field } from '../../store/kernels/constants';
import { Checker } from './layout';

export { setRowLayout } from '../../store/kernels/row-layout';
export { addRows, findSuspects, subtractText } from './fingerprint';
export {
  addSymbol,
  configure,
  fingerprint,
  binFingerprint,
  lcpSum,
  leastLcpOf,
  maxLcp,
  pointCursor,
  seekText,
  setKeys,
  unreadBytes,
} from './layout';
export { checkLf } from './lf';

/** Takes a block of rows into the LCP figures. */
export function measureLcps(checker: Checker, rows: usize, rowCount: u32): void {
  const layout = checker.layout;
  const rowBytes = layout.rowBytes;
  const lcpMask = layout.fieldMask(Field.Lcp);
  const first = layout.fieldOf(rows, Field.Lcp);
  let largest: u64 = 0;
  let sum: u64 = 0;
  for (let at = first, end = first + <usize>rowCount * rowBytes; at < end; at += rowBytes) {
    const lcp = load<u64>(at) & lcpMask;
    largest = max(largest, lcp);
    sum += lcp;
  }
  checker.maxLcp = max(checker.maxLcp, <f64>largest);
  checker.lcpSum += <f64>sum;
}

/** Adds the BWT of a block of rows to a histogram of 256 u64. */
export function countBwt(checker: Checker, rows: usize, rowCount: u32, histogram: usize): void {
  countBytes(checker.layout.bwtOf(rows), rowCount, checker.layout.rowBytes, histogram);
}

/** Adds `count` bytes, `stride` apart, to such a histogram. */
export function countBytes(first: usize, count: u32, stride: usize, histogram: usize): void {
  for (let at = first, end = first + <usize>count * stride; at < end; at += stride) {
    const counter = histogram + 8 * <usize>load<u8>(at);
    store<u64>(counter, load<u64>(counter) + 1);
  }
}
