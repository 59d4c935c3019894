/**
 * Prefix assembly. A row's *prefix* is as much of its suffix as its run tells: the LCP says how many
 * symbols are those of the row above, and PRE has the next ones. Reading a record takes constant
 * time, since a sort key (lcp-comparison.ts) needs only the second part. Phase 1 writes the records
 * in `encodeKeys`.
 */
import { MAX_DEPTH } from '../../../core/kernels/constants';
import {
  firstCode,
  firstSymbols,
  symbolBits,
  symbolsIn,
  terminatorsIn,
} from '../../../core/kernels/packed';
import { KeyLayout } from '../../../core/kernels/record';
import { Slots, lowBits } from '../../../core/kernels/slots';
import { Stream } from '../../../core/kernels/streams';
import { varintBytes, varintValue } from '../../../core/kernels/varint';
import { take } from '../../../core/kernels/memory';
import { EQUAL, EXHAUSTED, keyOf, lcpOf, markEnd, tailBits, tailOf } from './lcp-comparison';

/** A whole prefix has a byte a code, and zeros after them. */
export const PREFIX_BYTES = 64;
/** For a run's decoded heads. */
const HEADS_BYTES = 384;

/** The tie depth of a suffix that is known to its end. No LCP reaches it. */
export const UNTIED = u32.MAX_VALUE;

/** A run's *head* is its next row. Heads are decoded a few at a time, which keeps that loop tight. */
@unmanaged
export class Head {
  /** Its sort key, relative to the row above in its run. */
  key: u64;
  /** Which suffix it is: its run, above its position in that run's partition. */
  member: u64;
  /** Its LCP with the row above in its run, or -1 if the run has no rows left. */
  lcp: i64;
  /** The symbols of the prefix, without a terminator. */
  length: i32;
  /** The rows that share so many symbols with it are tied with it. */
  depth: u32;

  @inline set(member: u64, lcp: u32, pre: u64, _hasPre: bool, layout: KeyLayout): void {
    this.member = member;
    this.lcp = lcp;
    // A row without a PRE gets a key that means nothing. It is tied with the row above, and so never
    // enters the tree.
    appendPrefix(this, lcp, pre, layout);
  }

  @inline exhaust(): void {
    this.key = EXHAUSTED;
    this.lcp = -1;
  }
}

/** A head for the tournament of whole suffixes. */
@unmanaged
export class SuffixHead {
  key: u64;
  /** Where it starts in the text. */
  position: i64;

  @inline set(position: u64, lcp: u32, pre: u64, hasPre: bool, layout: KeyLayout): void {
    const tail = markEnd(pre, layout.prefixMask) & firstSymbols(symbolsIn(tailBits<u32>()));
    this.key = keyOf<u32>(lcp, select<u64>(tail, 0, hasPre));
    this.position = position;
  }

  @inline exhaust(): void {
    this.key = EXHAUSTED;
  }
}

@unmanaged
export class Run {
  /** The addresses of its buffer of decoded heads, of the current one, and after the last. */
  heads: usize;
  head: usize;
  headsEnd: usize;
  records: Stream;
  /** Its records in the current slice that are not yet decoded. */
  unreadCount: i32;
  /** Its positions count from this: the bits of a member that name the run, or its start in the text. */
  base: u64;
  /** How many symbols of the last row decoded are known. The next has a PRE if its LCP is less. */
  spelledLength: u32;
  layout: KeyLayout;

  /** Moves on to the next row. */
  @inline advance(): Head {
    this.head += offsetof<Head>();
    if (this.head >= this.headsEnd) decodeHeads<Head>(this);
    return changetype<Head>(this.head);
  }
}

export function startRun(run: Run, records: Stream, layout: KeyLayout): void {
  run.heads = take(HEADS_BYTES, false);
  run.records = records;
  run.layout = layout;
}

/** Readies a run for a slice in which it has `count` rows. */
export function rewindRun(run: Run, count: i32): void {
  run.head = 0;
  run.headsEnd = 0;
  run.unreadCount = count;
  run.spelledLength = run.layout.spelledAfter(0);
}

/** Refills a run's buffer of heads from its keys (`core/kernels/record.ts`). `H` is one of the two kinds. */
export function decodeHeads<H>(run: Run): void {
  let address = run.heads;
  run.head = address;
  run.headsEnd = address;
  if (run.unreadCount == 0) {
    changetype<H>(address).exhaust();
    return;
  }
  const records = run.records;
  records.service();
  const layout = run.layout;
  const count = min(run.unreadCount, HEADS_BYTES / <i32>offsetof<H>());
  const end = address + count * offsetof<H>();
  let record = records.next;
  let spelled = run.spelledLength;
  do {
    const word = load<u64>(record);
    const positionAndLcp = varintValue(word);
    const lcp = <u32>(positionAndLcp >> layout.positionBits);
    const hasPre = lcp < spelled;
    record += varintBytes(word) + select<i32>(layout.prefixBytes, 0, hasPre);
    spelled = select<u32>(layout.spelledAfter(lcp), spelled, hasPre);

    const position = run.base + (positionAndLcp & lowBits(layout.positionBits));
    // PRE ends the record, so a load that ends there has it in its top bits.
    const pre = load<u64>(record - 8) & layout.prefixMask;
    changetype<H>(address).set(position, lcp, pre, hasPre, layout);
    address += offsetof<H>();
  } while (address < end && record < records.limit);
  records.next = record;
  run.spelledLength = spelled;
  run.unreadCount -= <i32>((address - run.head) / offsetof<H>());
  run.headsEnd = address;
}

/** Makes the head's prefix `lcp` symbols of the row above, and then its PRE. */
function appendPrefix(head: Head, lcp: u32, pre: u64, layout: KeyLayout): void {
  const terminators = terminatorsIn(pre) & layout.prefixMask;
  if (terminators == 0) {
    head.key = keyOf<u8>(lcp, pre);
    head.length = lcp + layout.prefixLength;
    head.depth = layout.spelledAfter(lcp);
    return;
  }
  const bitsBefore = <i32>clz(terminators);
  // The bit after the terminator tells a suffix that ends here from a prefix that is merely cut off.
  const endMark = (<u64>1) << (63 - bitsBefore - symbolBits);
  // If PRE starts with the terminator, the row above ends there too: it could not be smaller otherwise.
  head.key = select<u64>(keyOf<u8>(lcp, pre | endMark), EQUAL, bitsBefore != 0);
  head.length = lcp + symbolsIn(bitsBefore);
  head.depth = select<u32>(UNTIED, MAX_DEPTH, head.length < MAX_DEPTH);
}

/** Whole prefixes, a byte a code, for the tournament without LCP comparison. */
@unmanaged
export class Prefixes {
  /** The symbols that comparing them has gone through. */
  comparedCount: i64;

  /** The last row written has the place after the runs'. */
  @inline of(run: i32): Slots<u8> {
    return Slots.at<u8>(changetype<usize>(this) + (run + 1) * PREFIX_BYTES);
  }
}

/**
 * Only without LCP comparison: keeps what a run's new head shares with the row above, and appends
 * its PRE.
 */
export function assemble(prefixes: Prefixes, run: i32, key: u64): void {
  const codes = prefixes.of(run);
  if (key == EXHAUSTED) return;
  for (
    let at = <i32>lcpOf<u8>(key), tail = tailOf<u8>(key);
    at < PREFIX_BYTES;
    at++, tail <<= symbolBits
  ) {
    codes[at] = <u8>firstCode(tail);
  }
}

/** Compares two prefixes from their first symbols. Returns `PREFIX_BYTES` if they are equal. */
export function sharedLength(prefixes: Prefixes, leftRun: i32, rightRun: i32): i32 {
  const left = prefixes.of(leftRun);
  const right = prefixes.of(rightRun);
  let length = 0;
  while (length < PREFIX_BYTES && left[length] == right[length]) length++;
  prefixes.comparedCount += length;
  return length;
}
