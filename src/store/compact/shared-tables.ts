/**
 * A compact index's tables in memory. They are large, so a process has one copy, however many stores it
 * opens. The same memory has a *seat* for each thread that makes rows of them.
 */
import { fstatSync } from 'node:fs';
import os from 'node:os';
import { attempt, type File } from '../../../core/files/files.js';
import { BATCH_ROWS, MAX_ROW_BYTES, ROW_FORMAT_BYTES } from '../../../core/kernels/constants.js';
import { rowBytes, type Widths } from '../../../core/rows.js';
import {
  Arena,
  MAX_MEMORY_BYTES,
  createRegion,
  type Region,
} from '../../../core/runtime/kernel.js';
import { READING_MERGE_SLOTS, seatBytes } from '../../../phrases/compact.js';
import { Expander, loadTables, type RowSource } from '../../../phrases/expand.js';
import { sharedBytes, type ParseSize } from '../../../phrases/sizes.js';
import { copyShared } from '../records/records.js';
import type { CompactIndex } from './compact-index.js';

/** A seat takes no memory until it is used. */
const LEAST_SEATS = 16;

/** It can be sent to another thread. */
export interface Seat {
  region: Region;
  /** From `loadTables`. */
  tables: number;
}

/** Makes rows in one seat. Its calls never overlap, so all stores of a thread can share it. */
export class RowMaker {
  private readonly expander: Expander;
  private readonly format: number;
  private readonly formatted: Uint8Array;

  constructor({ region, tables }: Seat, { parse, dictionary }: CompactIndex) {
    const arena = new Arena(region);
    const setup = {
      parse,
      tables,
      dictionaryWidths: dictionary.widths,
      mergeSlots: READING_MERGE_SLOTS,
    };
    this.expander = new Expander(arena, setup);
    this.format = arena.take(ROW_FORMAT_BYTES).byteOffset;
    this.formatted = arena.take((BATCH_ROWS + 1) * MAX_ROW_BYTES);
  }

  read(
    source: RowSource,
    widths: Widths,
    first: number,
    count: number,
    target: Uint8Array,
    at: number,
  ): void {
    const { expander, format, formatted } = this;
    expander.kernel.startRows(format, widths.sequence, widths.offset, widths.lcp);
    for (const batch of expander.rows(source, first, first + count)) {
      const byteCount = batch.count * rowBytes(widths);
      expander.kernel.formatRows(format, batch.address, batch.count, formatted.byteOffset);
      copyShared(formatted.subarray(0, byteCount), target, at);
      at += byteCount;
    }
  }
}

/** By file and manifest. An entry lasts until its memory is collected, so that a new store never adds a second copy. */
const loaded = new Map<string, WeakRef<SharedTables>>();

/** They are enough for every core, as far as one memory can hold them. */
function countSeats(size: ParseSize): number {
  const fitting = Math.floor((MAX_MEMORY_BYTES - sharedBytes(size)) / seatBytes(size));
  return Math.max(2, Math.min(fitting, Math.max(LEAST_SEATS, os.availableParallelism() + 1)));
}

export class SharedTables {
  /** That of the thread which loaded them. */
  readonly maker: RowMaker;
  private readonly freeSeats: Seat[];
  private readonly waiting: ((seat: Seat) => void)[] = [];

  /** `file` is the open file of the tables. A kernel traps if they are damaged. */
  static of(index: CompactIndex, file: File): SharedTables {
    const { dev, ino, ctimeNs } = attempt('read', file.path, () =>
      fstatSync(file.fd, { bigint: true }),
    );
    const key = `${dev} ${ino} ${ctimeNs} ${JSON.stringify(index)}`;
    const tables = loaded.get(key)?.deref() ?? new SharedTables(index, file);
    for (const [other, kept] of loaded) if (!kept.deref()) loaded.delete(other);
    loaded.set(key, new WeakRef(tables));
    return tables;
  }

  private constructor(index: CompactIndex, file: File) {
    const [commonBytes, byteCount] = [sharedBytes(index.parse), seatBytes(index.parse)];
    const seatCount = countSeats(index.parse);
    const { memory, start } = createRegion(commonBytes + seatCount * byteCount, { shared: true });
    const tables = loadTables({ memory, start, byteCount: commonBytes }, index.parse, file);
    this.freeSeats = Array.from({ length: seatCount }, (_, seat) => ({
      region: { memory, start: start + commonBytes + seat * byteCount, byteCount },
      tables,
    }));
    this.maker = new RowMaker(this.freeSeats.pop()!, index);
  }

  /** `use` must not settle while another thread is in the seat. If all are taken, it waits for one. */
  async lend<T>(use: (seat: Seat) => Promise<T>): Promise<T> {
    const seat =
      this.freeSeats.pop() ?? (await new Promise<Seat>((resolve) => this.waiting.push(resolve)));
    try {
      return await use(seat);
    } finally {
      const next = this.waiting.shift();
      if (next) next(seat);
      else this.freeSeats.push(seat);
    }
  }
}
