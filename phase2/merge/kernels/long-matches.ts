/**
 * Finds the long matches of suffixes.ts. They are asked for in the order of the rows, and so at random
 * places of the text. A match is therefore remembered for each *block* of the text that it was scanned in,
 * by its diagonal and that block. A later scan ends at the first block that has it.
 *
 * Nothing bounds that work: periodic text and copies of a genome have more matches than the table holds, and
 * a text that is not held takes reads for every new one. So the work is counted, and once it exceeds what
 * rounds would cost, this gives up.
 */
import { lowBits } from '../../../core/kernels/slots';
import { beside, create } from '../../../core/kernels/memory';
import { hashOf } from '../../ties/kernels/periods';
import { SHORT_MATCH } from '../../ties/kernels/matches';
import { Match, Text, scan } from '../../ties/kernels/text';
import { MATCH_BYTES } from '../../workspace/kernels/constants';

/** Does not return. */
declare function giveUp(): void;

/** Scanning so many symbols takes about as long as a request does in the rounds. */
const SYMBOLS_PER_REQUEST = 512;
/**
 * A comparison that reads the file, or scans so far, is *costly*, and there may be one for so many requests.
 * Copies of a genome begin with little else, and so go to the rounds at once. Those find their matches in
 * the order of the text, and each only once.
 */
const COSTLY_SCAN = 512;
const REQUESTS_PER_COSTLY = 32;

/** After so many blocks, a match is kept for only one in so many. One of megabases would else flush the table. */
const DENSE_BLOCKS = 64;

@unmanaged
export class LongMatches {
  text: Text;
  /** Whether its segment has all of the text. */
  isHeld: bool;
  /** A direct-mapped cache of 2^`slotBits` matches. A diagonal's blocks take consecutive slots. */
  table: Match;
  slotBits: i32;
  /** Log 2 of the symbols in a block. */
  blockShift: i32;
  /** Room for the match that is being found. */
  match: Match;
  /** All comparisons of the text, short ones too. */
  comparisonCount: i64;
  /** Those that the table answered, and the costly ones. */
  hitCount: i64;
  costlyCount: i64;
  /** The rows that needed no comparison, but would have made a request. Each comparison counts as one too. */
  sparedCount: i64;
  /** What may be spent beyond what those requests would cost. The table is empty at first. */
  spareSymbols: i64;
  spareCostly: i64;

  @inline slot(diagonal: i64, block: i64): Match {
    const first = hashOf(diagonal, this.slotBits);
    return beside(this.table, <i32>((first + block) & lowBits(this.slotBits)));
  }
}

export function createLongMatches(
  text: Text,
  slotBits: i32,
  blockShift: i32,
  spareSymbols: f64,
  spareCostly: f64,
): LongMatches {
  if (offsetof<Match>() != <usize>MATCH_BYTES) ERROR('MATCH_BYTES is out of date');
  const matches = create<LongMatches>();
  matches.text = text;
  matches.isHeld = text.segment.length > 0;
  matches.table = create<Match>(1 << slotBits);
  matches.slotBits = slotBits;
  matches.blockShift = blockShift;
  matches.match = create<Match>();
  matches.spareSymbols = <i64>spareSymbols;
  matches.spareCostly = <i64>spareCostly;
  return matches;
}

export function textComparisonCount(matches: LongMatches): f64 {
  return <f64>matches.comparisonCount;
}

export function hitCount(matches: LongMatches): f64 {
  return <f64>matches.hitCount;
}

/**
 * The match of the positions `later - diagonal` and `later`, with its end. It may start before them.
 * It is good until the next call.
 */
export function findMatch(matches: LongMatches, diagonal: i64, later: i64): Match {
  const known = matches.slot(diagonal, later >> matches.blockShift);
  if (!known.holds(diagonal, later)) return findAnew(matches, diagonal, later);
  matches.hitCount++;
  return known;
}

function findAnew(matches: LongMatches, diagonal: i64, later: i64): Match {
  const text = matches.text;
  const isRead = text.beyondEarlier.hasRead(later - diagonal) && text.beyondLater.hasRead(later);
  if (isTooCostly(matches)) giveUp();
  const match = matches.match;
  match.begin(diagonal, later);
  const first = later >> matches.blockShift;
  let block = first;
  while (extend(matches, block)) block++;
  const length = match.end - later;
  if (!(matches.isHeld || isRead) || length >= COSTLY_SCAN) matches.costlyCount++;
  if (length < SHORT_MATCH) return match;
  for (let at = first; at <= block; at++) {
    if (at - first < DENSE_BLOCKS || at % DENSE_BLOCKS == 0) matches.slot(diagonal, at).copy(match);
  }
  return match;
}

/** Takes the match that is being found through a block. Returns whether its end is still not known. */
function extend(matches: LongMatches, block: i64): bool {
  const match = matches.match;
  const blockEnd = (block + 1) << matches.blockShift;
  const known = matches.slot(match.diagonal, block);
  // A match that runs into a known one on its diagonal ends where that does.
  const isKnownAhead =
    known.diagonal == match.diagonal && known.end >= match.end && known.start < blockEnd;
  if (scan(matches.text, match, isKnownAhead ? known.start : blockEnd)) return false;
  if (isKnownAhead) match.endAs(known);
  return !isKnownAhead;
}

function isTooCostly(matches: LongMatches): bool {
  const requestCount = matches.comparisonCount + matches.sparedCount;
  const mostSymbols = matches.spareSymbols + requestCount * SYMBOLS_PER_REQUEST;
  const mostCostly = matches.spareCostly + requestCount / REQUESTS_PER_COSTLY;
  return matches.text.scannedCount > mostSymbols || matches.costlyCount > mostCostly;
}
