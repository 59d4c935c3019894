/** bzip2's first step, undone: after four equal bytes comes the count of further ones. */

const MAX_RUN_BYTES: usize = 4 + 255;

/** The bytes that are left. They start no run in its middle. */
@unmanaged
export class Runs {
  at: usize;
  end: usize;
}

export function startRuns(runs: Runs, bytes: usize, size: usize): void {
  runs.at = bytes;
  runs.end = bytes + size;
}

/** Expands as much as surely fits, 16 bytes or a run at a step. Returns how many bytes that made. */
export function expandRuns(runs: Runs, target: usize, room: usize): i32 {
  const end = runs.end;
  const last = target + room - 16 - MAX_RUN_BYTES;
  let at = runs.at;
  let to = target;
  while (at < end && to <= last) {
    const bytes = v128.load(at);
    const pairs = v128.and(i8x16.eq(bytes, v128.load(at, 1)), i8x16.eq(bytes, v128.load(at, 2)));
    const fours = i8x16.bitmask(v128.and(pairs, i8x16.eq(bytes, v128.load(at, 3))));
    const plainCount = min<usize>(ctz(fours | 0x10000), end - at);
    v128.store(to, bytes);
    at += plainCount;
    to += plainCount;
    if (plainCount == 16) continue;
    // Four bytes at the very end have no count, and what follows them is not the block's.
    const isRun = at + 4 < end;
    const count: usize = isRun ? 4 + <usize>load<u8>(at, 4) : end - at;
    const run = i8x16.splat(load<i8>(at));
    for (let done: usize = 0; done < count; done += 16) v128.store(to + done, run);
    at = min(at + 5, end);
    to += count;
  }
  runs.at = at;
  return <i32>(to - target);
}
