/** Memory from a `Steps` (`core/spill/steps.ts`), which lasts until the end of the current step. */
import { Slots } from './slots';

export declare function take(byteCount: f64, isZeroed: bool): usize;

/** So many zeroed structs, end to end. */
export function create<T>(count: i32 = 1): T {
  return changetype<T>(take(<f64>count * offsetof<T>(), true));
}

/** An array that is not cleared. */
export function createSlots<T>(count: i32): Slots<T> {
  return Slots.at<T>(take(<f64>count * sizeof<T>(), false));
}

/** The struct `distance` places after one of a table. */
export function beside<T>(struct: T, distance: i32): T {
  return changetype<T>(changetype<usize>(struct) + distance * offsetof<T>());
}
