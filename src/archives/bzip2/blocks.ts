/**
 * Decodes blocks side by side. Only decoding a block tells where the next one starts, so threads
 * work ahead from each mark to the next. A false mark costs time, and never changes the result.
 */
import { SLOT_BYTES } from '../channel.js';
import type { Chunks } from '../archive.js';
import { MAX_INPUT_BYTES, type BlockJob, type BlockResult } from './kernel.js';
import { MAGIC_BITS, Window } from './window.js';

/** How far ahead a mark is sought for each slot: a block is seldom larger. */
const AHEAD_BYTES = 1_000_000;

interface Attempt {
  start: number;
  slot: Uint8Array;
  result: Promise<BlockResult>;
}

export interface Block extends BlockResult {
  /** Valid until the next block is asked for. */
  text: Uint8Array;
}

/**
 * The memory of one file after another. Only the pages that are used count. The window's can be resized,
 * which frees them at once.
 */
export function createBuffers(slotCount: number): { window: ArrayBuffer; slots: Uint8Array[] } {
  const windowBytes = MAX_INPUT_BYTES + slotCount * AHEAD_BYTES + 2 * SLOT_BYTES;
  const slot = (): Uint8Array => new Uint8Array(new SharedArrayBuffer(MAX_INPUT_BYTES));
  return {
    window: new ArrayBuffer(windowBytes, { maxByteLength: windowBytes }),
    slots: Array.from({ length: slotCount }, slot),
  };
}

export class Blocks {
  readonly window: Window;
  private readonly attempts: Attempt[] = [];
  private readonly freeSlots: Uint8Array[];
  private readonly aheadBytes: number;

  constructor(
    source: Chunks,
    { window, slots }: ReturnType<typeof createBuffers>,
    private readonly decode: (job: BlockJob) => Promise<BlockResult>,
  ) {
    this.window = new Window(source, Buffer.from(window, 0, window.byteLength));
    this.freeSlots = [...slots];
    this.aheadBytes = slots.length * AHEAD_BYTES;
  }

  /** The block whose magic number is at bit `start`. Its `endBit` counts from the start of the file. */
  async read(start: number): Promise<Block> {
    const { attempts, window } = this;
    while (attempts.length > 0 && attempts[0].start < start) await this.dropFirst();
    await this.workAhead(start);
    const firstByte = Math.floor(start / 8);
    let { size, endBit } = await attempts[0].result;
    if (size < 0) {
      // A false mark may have cut it short.
      await window.reach(firstByte + MAX_INPUT_BYTES);
      attempts[0] = this.launch(start, window.end, attempts[0].slot);
      ({ size, endBit } = await attempts[0].result);
    }
    return { size, endBit: 8 * firstByte + endBit, text: attempts[0].slot.subarray(0, size) };
  }

  /** Waits until no thread uses a slot. */
  async settle(): Promise<void> {
    await Promise.allSettled(this.attempts.map(({ result }) => result));
  }

  private async dropFirst(): Promise<void> {
    await this.attempts[0].result;
    this.freeSlots.push(this.attempts.shift()!.slot);
  }

  /** Gives the free slots to the marks from `start` on, which is one of them. */
  private async workAhead(start: number): Promise<void> {
    const { attempts, freeSlots, window } = this;
    const { marks } = window;
    const limit = start / 8 + this.aheadBytes;
    while (marks[0] < start) marks.shift();
    while (freeSlots.length > 0) {
      while (marks.length < 2 && window.end < limit && (await window.reach(window.end + 1)));
      const isCut = marks.length < 2 && !window.isAtEnd;
      if (marks.length === 0 || (isCut && attempts.length > 0)) return;
      const first = marks.shift()!;
      const inputEnd = marks.length > 0 ? Math.ceil(marks[0] / 8) : window.end;
      attempts.push(this.launch(first, inputEnd, freeSlots.pop()!));
    }
  }

  private launch(start: number, inputEnd: number, slot: Uint8Array): Attempt {
    const firstByte = Math.floor(start / 8);
    const input = this.window.bytes(firstByte, Math.min(inputEnd, firstByte + slot.length));
    slot.set(input);
    const result = this.decode({
      slot,
      inputBytes: input.length,
      firstBit: (start % 8) + MAGIC_BITS,
    });
    // It is awaited only when its turn comes.
    result.catch(() => undefined);
    return { start, slot, result };
  }
}
