/** Writes runs as lines of BED or bedGraph. */
import { Slots } from '../../../core/kernels/slots';
import { LastColumn, RUN_FIELDS, Run } from './constants';

const TAB: u8 = 9;
const LINE_FEED: u8 = 10;
const MINUS: u8 = 45;
const POINT: u8 = 46;
const ZERO: u8 = 48;
const LETTER_E: u8 = 101;

/** Writes `count` runs of the sequence that starts at `origin`, and returns the address after them. */
export function putLines(
  runs: Slots<f64>,
  count: i32,
  origin: f64,
  name: usize,
  nameBytes: i32,
  lastColumn: LastColumn,
  target: usize,
): usize {
  for (; count > 0; count--, runs = runs.from(RUN_FIELDS)) {
    for (let at = 0; at < nameBytes; at += 16) v128.store(target + at, v128.load(name + at));
    target = putInteger(put(target + nameBytes, TAB), <u32>(runs[Run.Start] - origin));
    target = putInteger(put(target, TAB), <u32>(runs[Run.End] - origin));
    const value = <u32>runs[Run.Value];
    if (lastColumn == LastColumn.Count) target = putInteger(put(target, TAB), value);
    if (lastColumn == LastColumn.Reciprocal) target = putReciprocal(put(target, TAB), value);
    target = put(target, LINE_FEED);
  }
  return target;
}

function put(target: usize, byte: u8): usize {
  store<u8>(target, byte);
  return target + 1;
}

function putInteger(target: usize, value: u32): usize {
  let digitCount = 1;
  for (let bound: u64 = 10; bound <= value; bound *= 10) digitCount++;
  return putDigits(target, value, digitCount);
}

/** With leading zeros. */
function putDigits(target: usize, value: u32, digitCount: i32): usize {
  for (let at = digitCount - 1; at >= 0; at--, value /= 10)
    store<u8>(target + at, ZERO + (value % 10));
  return target + digitCount;
}

/** 1 over a count as GenMap prints it: a 32-bit float, in the six digits of C's `%g`. */
function putReciprocal(target: usize, count: u32): usize {
  if (count == 1) return put(target, ZERO + 1);
  // The first digit is `exponent` places after the point.
  let exponent = 1;
  let scale: f64 = 1e6;
  const reciprocal = <f64>(<f32>1 / <f32>count);
  for (; nearest(reciprocal * scale * 10) < 1e6; scale *= 10) exponent++;
  const digits = <u32>nearest(reciprocal * scale);
  if (exponent <= 4) {
    return dropZeros(putDigits(put(put(target, ZERO), POINT), digits, exponent + 5));
  }
  target = put(putDigits(target, digits / 100000, 1), POINT);
  target = dropZeros(putDigits(target, digits % 100000, 5));
  return putDigits(put(put(target, LETTER_E), MINUS), exponent, 2);
}

/** Takes back the zeros that end a fraction, and its point if nothing else is left. */
function dropZeros(end: usize): usize {
  while (load<u8>(end - 1) == ZERO) end--;
  return end - usize(load<u8>(end - 1) == POINT);
}
