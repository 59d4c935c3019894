/**
 * Symbols of the queries or of the text, and comparing them. In the queries, whatever matches nothing
 * is 0. So a comparison stops at a difference or a 0, and the text needs no translating.
 */
import { create, take } from '../../../core/kernels/memory';
import { PADDING_BYTES } from './constants';
import { readSymbols } from './host';

/** Consecutive symbols in memory. */
@unmanaged
export class Strip {
  start: i64;
  end: i64;
  bytes: usize;

  @inline addressOf(position: i64): usize {
    return this.bytes + <usize>(position - this.start);
  }
}

/** Any symbol of a source. Most are in `near`, and the others are read into `far` on demand. */
@unmanaged
export class View {
  source: i32;
  near: Strip;
  far: Strip;
  farSymbols: i32;
}

export function createStrip(capacity: i32): Strip {
  const strip = create<Strip>();
  strip.bytes = take(capacity + 2 * PADDING_BYTES, false) + PADDING_BYTES;
  return strip;
}

export function createView(source: i32, near: Strip, farSymbols: i32): View {
  const view = create<View>();
  view.source = source;
  view.near = near;
  view.far = createStrip(farSymbols);
  view.farSymbols = farSymbols;
  return view;
}

export function fillStrip(strip: Strip, source: i32, from: i64, count: i32): void {
  readSymbols(source, <f64>from, count, strip.bytes);
  strip.start = from;
  strip.end = from + count;
}

function stripWith(view: View, position: i64): Strip {
  const near = view.near;
  const far = view.far;
  if (position >= near.start && position < near.end) return near;
  if (position >= far.end || position < far.start) {
    fillStrip(far, view.source, position, view.farSymbols);
  }
  return far;
}

/** A bit for each of 16 symbols that ends a match. */
function stops(query: usize, other: usize): u32 {
  const symbols = v128.load(query);
  const agreeing = v128.and(i8x16.eq(symbols, v128.load(other)), symbols);
  return i8x16.bitmask(i8x16.eq(agreeing, i8x16.splat(0)));
}

/** How many symbols match from two addresses on, up to `most`. */
export function matchAfter(query: usize, other: usize, most: i32): i32 {
  for (let length = 0; length < most; length += 16) {
    const found = stops(query + length, other + length);
    if (found != 0) return min(most, length + <i32>ctz(found));
  }
  return most;
}

/** How many symbols match before two addresses, up to `most`. */
export function matchBefore(query: usize, other: usize, most: i32): i32 {
  for (let length = 0; length < most; length += 16) {
    const found = stops(query - length - 16, other - length - 16);
    if (found != 0) return min(most, length + <i32>clz(found) - 16);
  }
  return most;
}

/** `matchAfter` for any positions of two different views. */
export function matchViews(query: View, start: i64, other: View, otherStart: i64, most: i64): i64 {
  let length: i64 = 0;
  while (length < most) {
    const here = start + length;
    const there = otherStart + length;
    const strip = stripWith(query, here);
    const otherStrip = stripWith(other, there);
    const count = <i32>min(most - length, min(strip.end - here, otherStrip.end - there));
    const matched = matchAfter(strip.addressOf(here), otherStrip.addressOf(there), count);
    length += matched;
    if (matched < count) break;
  }
  return length;
}
