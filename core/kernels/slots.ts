/** An array of numbers that is nothing but its address: no length, no bounds check. */
@unmanaged
export class Slots<T> {
  @inline static at<T>(address: usize): Slots<T> {
    return changetype<Slots<T>>(address);
  }

  @inline addressOf(index: i32): usize {
    return changetype<usize>(this) + ((<usize>index) << alignof<T>());
  }

  /** The array that starts at `index`. */
  @inline from(index: i32): Slots<T> {
    return changetype<Slots<T>>(this.addressOf(index));
  }

  @inline clear(count: i32): void {
    memory.fill(this.addressOf(0), 0, (<usize>count) << alignof<T>());
  }

  @inline copyFrom(source: Slots<T>, count: i32): void {
    memory.copy(this.addressOf(0), source.addressOf(0), (<usize>count) << alignof<T>());
  }

  @inline @operator('[]') get(index: i32): T {
    return load<T>(this.addressOf(index));
  }

  @inline @operator('[]=') set(index: i32, value: T): void {
    store<T>(this.addressOf(index), value);
  }
}

/** The bits that the values from 0 to `largest` need. */
export function bitsFor(largest: u32): i32 {
  return 32 - <i32>clz(largest);
}

export function lowBits(count: i32): u64 {
  return ((<u64>1) << count) - 1;
}
