/**
 * Chunks of rows that threads make ahead of a scan. Chunk c can only be in slot c mod the number of slots.
 * A slot's word has its chunk and its state, so that one exchange changes both. Only the scanning thread
 * gives a slot another chunk, and never while that is being filled, so it reads a ready one without a lock.
 */
import { copyShared, type Records } from '../records/records.js';

enum State {
  /** Unused, or its chunk could not be made. */
  Empty,
  Wanted,
  Filling,
  Ready,
}
const STATE_COUNT = 4;

/** The words before those of the slots: one that changes when there is news, and whether the scan is over. */
const [NEWS, IS_OVER, FIRST_SLOT] = [0, 1, 2];

/** It can be sent to another thread. */
export interface RingMemory {
  words: Int32Array;
  rows: Uint8Array;
  chunkRows: number;
}

export function createRing(slotCount: number, chunkRows: number, rowBytes: number): RingMemory {
  return {
    words: new Int32Array(new SharedArrayBuffer(4 * (FIRST_SLOT + slotCount))),
    rows: new Uint8Array(new SharedArrayBuffer(slotCount * chunkRows * rowBytes)),
    chunkRows,
  };
}

export class Ring {
  private readonly words: Int32Array;
  private readonly slotCount: number;

  constructor(
    readonly memory: RingMemory,
    private readonly records: Records,
  ) {
    this.words = memory.words;
    this.slotCount = memory.words.length - FIRST_SLOT;
  }

  /** Asks for as many chunks from `first` on as there are slots. */
  want(first: number): void {
    const { words, records, memory } = this;
    const end = Math.min(first + this.slotCount, Math.ceil(records.count / memory.chunkRows));
    let hasNews = false;
    for (let chunk = first; chunk < end; chunk++) {
      const at = this.wordOf(chunk);
      const word = Atomics.load(words, at);
      const isAsked = word !== 0 && Math.floor(word / STATE_COUNT) === chunk;
      if (isAsked || word % STATE_COUNT === State.Filling) continue;
      Atomics.compareExchange(words, at, word, chunk * STATE_COUNT + State.Wanted);
      hasNews = true;
    }
    if (hasNews) this.announce();
  }

  /** Fills chunks while this one is on its way, so it never waits for another thread. */
  helpWith(chunk: number): void {
    while (this.is(chunk, State.Wanted) || this.is(chunk, State.Filling)) {
      if (!this.fillNext()) return;
    }
  }

  /** Copies rows of one chunk. Returns false if that is not ready. */
  copy(first: number, count: number, target: Uint8Array, at: number): boolean {
    const { chunkRows, rows } = this.memory;
    if (!this.is(Math.floor(first / chunkRows), State.Ready)) return false;
    const start = (first % (this.slotCount * chunkRows)) * this.records.recordBytes;
    copyShared(rows.subarray(start, start + count * this.records.recordBytes), target, at);
    return true;
  }

  /** For another thread: fills chunks until the scan is over, or has wanted none for so long. */
  serve(idleMilliseconds: number): void {
    const { words } = this;
    for (;;) {
      const news = Atomics.load(words, NEWS);
      if (Atomics.load(words, IS_OVER)) return;
      if (this.fillNext()) continue;
      if (Atomics.wait(words, NEWS, news, idleMilliseconds) === 'timed-out') return;
    }
  }

  end(): void {
    Atomics.store(this.words, IS_OVER, 1);
    this.announce();
  }

  /** Takes the first chunk that is wanted. Returns false if there is none. */
  private fillNext(): boolean {
    const { words, records } = this;
    const { chunkRows, rows } = this.memory;
    let least = Infinity;
    for (let at = FIRST_SLOT; at < words.length; at++) {
      const word = Atomics.load(words, at);
      if (word % STATE_COUNT === State.Wanted) least = Math.min(least, word);
    }
    if (least === Infinity) return false;
    const chunk = Math.floor(least / STATE_COUNT);
    const [at, base] = [this.wordOf(chunk), chunk * STATE_COUNT];
    if (Atomics.compareExchange(words, at, least, base + State.Filling) !== least) return true;
    const [first, start] = [chunk * chunkRows, (at - FIRST_SLOT) * chunkRows * records.recordBytes];
    try {
      records.read(first, Math.min(chunkRows, records.count - first), rows, start);
      Atomics.store(words, at, base + State.Ready);
    } catch {
      // The scan may never need these rows. If it does, it reads them itself, and meets the error.
      Atomics.store(words, at, base + State.Empty);
    }
    return true;
  }

  private is(chunk: number, state: State): boolean {
    return Atomics.load(this.words, this.wordOf(chunk)) === chunk * STATE_COUNT + state;
  }

  private wordOf(chunk: number): number {
    return FIRST_SLOT + (chunk % this.slotCount);
  }

  private announce(): void {
    Atomics.add(this.words, NEWS, 1);
    Atomics.notify(this.words, NEWS);
  }
}
