/**
 * A number below 2^61 in as few bytes as it needs, coded without a branch: a prefix varint. The
 * lowest three bits count the bytes after the first.
 */

/** Returns the address after it. It writes up to seven bytes past that. */
export function storeVarint(address: usize, value: u64): usize {
  const moreBytes = (66 - <i32>clz(value)) >> 3;
  store<u64>(address, (value << 3) | moreBytes);
  return address + moreBytes + 1;
}

/** `word` is a load from where the number starts. */
export function varintBytes(word: u64): i32 {
  return ((<i32>word) & 7) + 1;
}

export function varintValue(word: u64): u64 {
  return firstBytes(word, varintBytes(word)) >> 3;
}

/** The lowest 1 to 8 bytes of a word. */
export function firstBytes(word: u64, count: i32): u64 {
  return word & ((<u64>-1) >> (64 - 8 * count));
}
