/**
 * The middle step of a round: answers as many of a tile's requests as memory holds.
 *
 *   1. sortRequests     orders them by the member's position, so that requests which lie in one long
 *                       match come together and find it remembered (matches.ts)
 *   2. answerRequests   finds each one's match, and notes the answer under the request's index
 *   3. encodeAnswers    writes the answers in the order of asking
 *
 * tiles.ts has the layout of a request, and split.ts that of an answer.
 */
import { symbolBits } from '../../../core/kernels/packed';
import { RADIX_COUNTS, sortItems } from '../../../core/kernels/radix';
import { Slots, lowBits } from '../../../core/kernels/slots';
import { storeVarint } from '../../../core/kernels/varint';
import { BATCH_REQUESTS, INDEX_BITS } from '../../workspace/kernels/constants';
import { create, createSlots } from '../../../core/kernels/memory';
import { Matcher } from './matches';
import { Span, Text, placeSpan, readWanted, warmText } from './text';
import { Tiles } from './tiles';

/**
 * A request is sorted as an *item*: a key above its index. The key's top bit is set if the member is
 * the earlier side, which lies in the segment. Below that come the leading bits of the member's offset
 * in the segment, or else in the range. A range is short, so fewer bits do, which saves a radix pass.
 */
const KEY_BITS = 27;
const RANGE_KEY_BITS = 18;
const MEMBER_IS_EARLIER: u64 = (<u64>1) << 63;

@unmanaged
class Answers {
  tiles: Tiles;
  matcher: Matcher;
  /** The address of the requests, as they were on disk. */
  requests: usize;
  /** For each request, its sort key above its index. */
  items: Slots<u64>;
  /** By a request's index. Until then, the sort uses it as its spare array. */
  answers: Slots<u64>;
  radixCounts: Slots<i32>;
  /** The two positions of each request of a batch. */
  earlierPositions: Slots<i64>;
  laterPositions: Slots<i64>;
}

export function createAnswers(
  tiles: Tiles,
  matcher: Matcher,
  requests: usize,
  capacity: i32,
): Answers {
  const state = create<Answers>();
  state.tiles = tiles;
  state.matcher = matcher;
  state.requests = requests;
  state.items = createSlots<u64>(capacity);
  state.answers = createSlots<u64>(capacity);
  state.radixCounts = createSlots<i32>(RADIX_COUNTS);
  state.earlierPositions = createSlots<i64>(BATCH_REQUESTS);
  state.laterPositions = createSlots<i64>(BATCH_REQUESTS);
  return state;
}

/** Sorts `count` requests of one tile, and reads the blocks of text in which their matches start. */
export function sortRequests(state: Answers, count: i32, segmentStart: f64, rangeStart: f64): void {
  const text = state.matcher.text;
  placeSpan(text.segment, <i64>segmentStart);
  placeSpan(text.range, <i64>rangeStart);
  const rangeShift = state.tiles.rangeShift;
  // Takes a request's first field, an offset above one bit, up to just below the key's top bit.
  const segmentShift = clz(state.tiles.segmentLength - 1) - 2;
  const earlierBytes = state.tiles.earlierBytes;
  const size = earlierBytes + state.tiles.laterBytes;
  const earlierMask = lowBits(8 * earlierBytes);
  const segment = text.segment;
  const range = spanOfRange(text);
  const items = state.items;
  for (let index = 0, request = state.requests; index < count; index++, request += size) {
    const earlier = load<u64>(request) & earlierMask;
    const later = load<u64>(request + earlierBytes) & lowBits(rangeShift);
    segment.want(<i64>segmentStart + (earlier >> 1));
    range.want(<i64>rangeStart + later);
    const segmentKey = ((earlier << segmentShift) | MEMBER_IS_EARLIER) & ~lowBits(64 - KEY_BITS);
    const rangeKey = (later << (63 - rangeShift)) & ~lowBits(64 - RANGE_KEY_BITS);
    const isMemberEarlier = earlier & 1;
    items[index] = select<u64>(segmentKey, rangeKey, isMemberEarlier) | index;
  }
  readWanted(text.segment);
  readWanted(text.range);
  sortItems(state.items, count, KEY_BITS, state.answers, state.radixCounts);
}

/** Answers a batch of the sorted requests: those from `first` on, and at most up to `end`. */
export function answerRequests(state: Answers, first: i32, end: i32): void {
  const items = state.items.from(first);
  const count = min(end - first, BATCH_REQUESTS);
  const earlierPositions = state.earlierPositions;
  const laterPositions = state.laterPositions;
  const matcher = state.matcher;
  const answers = state.answers;
  const bits = symbolBits;
  const text = matcher.text;
  gatherBatch(state, items, count);
  warmText(text, text.segment, earlierPositions, count);
  warmText(text, spanOfRange(text), laterPositions, count);
  for (let slot = 0; slot < count; slot++) {
    const item = items[slot];
    const isMemberEarlier = <bool>(item >> 63);
    const later = laterPositions[slot];
    const match = matcher.find(later - earlierPositions[slot], later, isMemberEarlier);
    // The codes are equal only if both are terminators, and then the earlier suffix is the smaller.
    const isEarlierLarger = match.earlierCode > match.laterCode;
    const isMemberLarger = u64(isEarlierLarger == isMemberEarlier);
    const memberCode = select<u32>(match.earlierCode, match.laterCode, isMemberEarlier);
    const length = <u64>(match.end - later);
    answers[indexOf(item)] = (((length << 1) | isMemberLarger) << bits) | memberCode;
  }
}

function indexOf(item: u64): i32 {
  return <i32>(item & lowBits(INDEX_BITS));
}

/** The span that has the tile's range. A range that lies within the segment is not read twice. */
function spanOfRange(text: Text): Span {
  return text.segment.holds(text.range.from) ? text.segment : text.range;
}

/** Finds a batch's positions, in a short loop of its own, so that its cache misses overlap. */
function gatherBatch(state: Answers, items: Slots<u64>, count: i32): void {
  const requests = state.requests;
  const earlierBytes = state.tiles.earlierBytes;
  const size = earlierBytes + state.tiles.laterBytes;
  const earlierMask = lowBits(8 * earlierBytes);
  const laterMask = lowBits(state.tiles.rangeShift);
  const segmentStart = state.matcher.text.segment.from;
  const rangeStart = state.matcher.text.range.from;
  const earlierPositions = state.earlierPositions;
  const laterPositions = state.laterPositions;
  for (let slot = 0; slot < count; slot++) {
    const request = requests + indexOf(items[slot]) * size;
    earlierPositions[slot] = segmentStart + ((load<u64>(request) & earlierMask) >> 1);
    laterPositions[slot] = rangeStart + (load<u64>(request + earlierBytes) & laterMask);
  }
}

/** Writes some answers as varints, over the requests. Returns their size. */
export function encodeAnswers(state: Answers, first: i32, end: i32): i32 {
  let target = state.requests;
  for (let index = first; index < end; index++) target = storeVarint(target, state.answers[index]);
  return <i32>(target - state.requests);
}
