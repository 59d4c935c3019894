/** How many of the next 16 bytes at two addresses match. A terminator matches nothing. */
export function matchSixteen(left: usize, right: usize): i32 {
  const bytes = v128.load(left);
  const same = v128.andnot(i8x16.eq(bytes, v128.load(right)), i8x16.eq(bytes, i8x16.splat(0)));
  return ctz(~i8x16.bitmask(same));
}

/** The length of the match at two addresses. A terminator must come to end it. */
export function matchLength(left: usize, right: usize): i32 {
  let length = 0;
  let step: i32;
  do {
    step = matchSixteen(left + length, right + length);
    length += 16;
  } while (step == 16);
  return length - 16 + step;
}
