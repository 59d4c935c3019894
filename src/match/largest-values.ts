import type { PagedArray } from '../../core/spill/paged-array.js';

/**
 * The `capacity` largest of some numbers: a binary heap with the least on top. The capacity is the
 * user's, so the heap is in an array that may spill.
 */
export class LargestValues {
  private count = 0;

  constructor(
    private readonly heap: PagedArray,
    private readonly capacity: number,
  ) {}

  /** Whether `capacity` of the numbers are at least `value`. */
  isFullFrom(value: number): boolean {
    return this.count === this.capacity && this.heap.get(0) >= value;
  }

  add(value: number): void {
    const { heap } = this;
    if (this.count === this.capacity) {
      if (value > heap.get(0)) this.replaceLeast(value);
      return;
    }
    let slot = this.count++;
    while (slot > 0) {
      const parent = Math.floor((slot - 1) / 2);
      if (heap.get(parent) <= value) break;
      heap.set(slot, 0, heap.get(parent));
      slot = parent;
    }
    heap.set(slot, 0, value);
  }

  /** Forgets the numbers up to `value`, which keeps the heap small. */
  dropUpTo(value: number): void {
    const { heap } = this;
    while (this.count > 0 && heap.get(0) <= value) this.replaceLeast(heap.get(--this.count));
  }

  private replaceLeast(value: number): void {
    const { heap, count } = this;
    let slot = 0;
    for (let child = 1; child < count; child = 2 * slot + 1) {
      if (child + 1 < count && heap.get(child + 1) < heap.get(child)) child++;
      if (heap.get(child) >= value) break;
      heap.set(slot, 0, heap.get(child));
      slot = child;
    }
    heap.set(slot, 0, value);
  }
}
