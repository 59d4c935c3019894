/** The named sequences or the regions that are to be extracted: gathered, looked up and then given in order. */
import { Budget, type Resources } from '../../core/runtime/budget.js';
import { EgsaError } from '../../core/errors.js';
import { formatCount } from '../../core/figures.js';
import type { Monitor } from '../../core/monitor.js';
import type { Store } from '../store/store.js';
import { STRANDS, quoted, type BedRegion } from './bed-file.js';
import { Characters } from '../print/characters.js';
import { NAME_BYTES, NameTable } from './name-table.js';

/** A request's fields, each a double. */
const [NAME, START, END, STRAND, LINE, FIELD_COUNT] = [0, 1, 2, 3, 4, 5];

/** A batch's part of the memory. The rest is for garbage, and for the decoder of a compressed file. */
const MEMORY_SHARE = 1 / 6;
const MAX_BATCH_SIZE = 1 << 21;

/** A record to write: its header, with a character per byte, and its positions in the text. */
export interface Stretch {
  header: string;
  start: number;
  end: number;
  isReverse: boolean;
}

export function chooseBatchSize({ memory }: Resources): number {
  const byteCount = MEMORY_SHARE * new Budget({ memory }).workBytes(0);
  return Math.min(MAX_BATCH_SIZE, Math.floor(byteCount / (NAME_BYTES + 8 * FIELD_COUNT)));
}

export class Selection {
  private readonly names: NameTable;
  private readonly requests: Float64Array;
  private readonly characters: Characters | undefined;
  private count = 0;
  /** By kind: the first message, and how often there was cause for one. */
  private readonly remarks = new Map<string, { first: string; count: number }>();

  constructor(
    private readonly store: Store,
    private readonly batchSize: number,
  ) {
    this.names = new NameTable(batchSize);
    this.requests = new Float64Array(FIELD_COUNT * batchSize);
    this.characters = Characters.of(store);
  }

  /** Returns whether the batch is full. */
  add({ name, start, end, strand, line }: BedRegion): boolean {
    const request = [this.names.add(name), start, end, STRANDS.indexOf(strand), line];
    this.requests.set(request, FIELD_COUNT * this.count);
    return ++this.count === this.batchSize || this.names.isFull;
  }

  /** Empties a batch of names. One that no sequence has is an error. */
  async sequences(monitor: Monitor): Promise<Iterable<Stretch>> {
    const { names, store } = this;
    await names.find(store, monitor);
    for (let at = 0; at < FIELD_COUNT * this.count; at += FIELD_COUNT) {
      if (names.matches[this.requests[at + NAME]] > 0) continue;
      const name = names.nameOf(this.requests[at + NAME]);
      const hint = /:[\d,]+-[\d,]+$/.test(name) ? '; for a region, give --bed a file, or -' : '';
      throw new EgsaError('input', `${store.folder} has no sequence named ${quoted(name)}${hint}`);
    }
    return this.drain((number, header) => ({
      header,
      start: names.starts[number],
      end: names.ends[number],
      isReverse: false,
    }));
  }

  /** Empties a batch of the regions of a file. It skips those that bedtools does. */
  async regions(monitor: Monitor, label: string): Promise<Iterable<Stretch>> {
    const { names, requests } = this;
    await names.find(this.store, monitor);
    return this.drain((number, name, at) => {
      const [start, end] = [requests[at + START], requests[at + END]];
      const strand = STRANDS[requests[at + STRAND]];
      const skip = (kind: string, reason: () => string): undefined =>
        this.remark(kind, () => `${label}, line ${requests[at + LINE]}: skipped, as ${reason()}`);
      if (names.matches[number] === 0) {
        return skip('unknown', () => `no sequence is named ${quoted(name)}`);
      }
      const origin = names.starts[number];
      const length = names.ends[number] - origin;
      if (end > length) {
        return skip('beyond', () => `it ends at ${end}, and ${quoted(name)} at ${length}`);
      }
      if (start === end) return skip('empty', () => 'the region is empty');
      const span = [origin + start, origin + end] as const;
      const [from, to] = this.characters?.trim(...span) ?? span;
      const header = `${name}:${start}-${end}(${strand})`;
      return { header, start: from, end: to, isReverse: strand === '-' };
    });
  }

  /** A line for each kind of request that was skipped or ambiguous. */
  warnings(): string[] {
    return Array.from(this.remarks.values(), ({ first, count }) =>
      count > 1 ? `${first} (and ${formatCount(count - 1)} more like it)` : first,
    );
  }

  private *drain(
    stretchOf: (number: number, name: string, at: number) => Stretch | undefined,
  ): Generator<Stretch, void> {
    const { names } = this;
    for (let at = 0; at < FIELD_COUNT * this.count; at += FIELD_COUNT) {
      const number = this.requests[at + NAME];
      const name = names.nameOf(number);
      const stretch = stretchOf(number, name, at);
      if (!stretch) continue;
      if (names.matches[number] > 1) {
        this.remark(
          'shared',
          () =>
            `${formatCount(names.matches[number])} sequences are named ${quoted(name)}, and only ` +
            'the first is taken; to tell files apart, build with --qualify-names',
        );
      }
      yield stretch;
    }
    this.count = 0;
    names.clear();
  }

  private remark(kind: string, message: () => string): undefined {
    if (!this.remarks.has(kind)) this.remarks.set(kind, { first: message(), count: 0 });
    this.remarks.get(kind)!.count++;
  }
}
