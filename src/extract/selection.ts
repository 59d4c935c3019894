/** The named sequences or the regions that are to be extracted: gathered, looked up and then given in order. */
import { Budget, type Resources } from '../../core/runtime/budget.js';
import { EgsaError } from '../../core/errors.js';
import { formatCount } from '../../core/figures.js';
import type { Monitor } from '../../core/monitor.js';
import type { Store } from '../store/store.js';
import { MAX_LINE_BYTES, quoted, type BedRegion } from './bed-file.js';
import { Characters } from '../print/characters.js';
import type { Origin } from '../print/sequence-writer.js';
import { NAME_BYTES, NameTable } from './name-table.js';
import { STRANDS } from './region-values.js';
import type { Remarks } from './remarks.js';

/**
 * A request's fields, each a double. That of a BED file has its line, and where its blocks end among the
 * batch's. A name that may be a range has the `STEM` before its colon.
 */
const [NAME, START, END, STRAND, LINE, BLOCKS_END, FIELD_COUNT] = [0, 1, 2, 3, 4, 5, 6];
const STEM = LINE;

/** A block takes four bytes of a line, or more, and has two bounds. */
const MAX_LINE_BOUNDS = MAX_LINE_BYTES / 2;

/** As `samtools faidx` takes it: `NAME:FROM-TO`, `NAME:FROM` or `{NAME}:FROM-TO`. */
const RANGE = /^(?:\{(.+)\}|(.+)):(\d[\d,]*)(?:-(\d[\d,]*)?)?$/s;

/** A batch's part of the memory. The rest is for garbage, and for the decoder of a compressed file. */
const MEMORY_SHARE = 1 / 6;
const MAX_BATCH_SIZE = 1 << 21;

/** A record to write. Its header has a character per byte. */
export interface Stretch {
  header: string;
  origin: Origin;
  /** The start and the end of each of its parts in turn, as positions in the text. */
  bounds: number[];
  isReverse: boolean;
}

export function chooseBatchSize({ memory }: Resources): number {
  const byteCount = MEMORY_SHARE * new Budget({ memory }).workBytes(0);
  return Math.min(MAX_BATCH_SIZE, Math.floor(byteCount / (NAME_BYTES + 8 * (FIELD_COUNT + 1))));
}

export class Selection {
  private readonly names: NameTable;
  private readonly requests: Float64Array;
  private readonly characters: Characters | undefined;
  private blocks?: Float64Array;
  private blocksEnd = 0;
  private count = 0;
  private nameCount = 0;

  constructor(
    private readonly store: Store,
    private readonly batchSize: number,
    private readonly remarks: Remarks,
  ) {
    this.names = new NameTable(batchSize + 1);
    this.requests = new Float64Array(FIELD_COUNT * batchSize);
    this.characters = Characters.of(store);
  }

  /** Returns whether the batch is full. */
  addRegion({ name, start, end, strand, line, blocks }: BedRegion): boolean {
    if (blocks) {
      this.blocks ??= new Float64Array(this.batchSize + MAX_LINE_BOUNDS);
      this.blocks.set(blocks, this.blocksEnd);
      this.blocksEnd += blocks.length;
    }
    return this.add([
      this.numberOf(name),
      start,
      end,
      STRANDS.indexOf(strand),
      line,
      this.blocksEnd,
    ]);
  }

  /** The same for a name, which is looked up both whole and as a range. */
  addName(name: string): boolean {
    const range = name.length <= MAX_LINE_BYTES / 2 && RANGE.exec(name);
    if (!range) return this.add([this.numberOf(name), 0, 0, 0, -1]);
    const [from, to] = [range[3], range[4]].map((digits) =>
      Number(digits?.replaceAll(',', '') ?? Infinity),
    );
    return this.add([this.numberOf(name), from, to, 0, this.numberOf(range[1] ?? range[2])]);
  }

  /** Empties a batch of names. One that is neither a sequence's nor a range of one is an error. */
  async sequences(monitor: Monitor): Promise<Iterable<Stretch>> {
    const { names, requests } = this;
    await names.find(this.store, monitor);
    for (let at = 0; at < FIELD_COUNT * this.count; at += FIELD_COUNT) {
      if (names.matches[requests[at + NAME]] === 0) this.checkRange(at);
    }
    return this.drain((at) => {
      const header = names.nameOf(requests[at + NAME]);
      const isWhole = names.matches[requests[at + NAME]] > 0;
      const origin = this.originOf(requests[at + (isWhole ? NAME : STEM)], !isWhole);
      const [length, to] = [origin.end - origin.start, requests[at + END]];
      if (isWhole) return { header, origin, bounds: [origin.start, origin.end], isReverse: false };
      if (to > length && to < Infinity) {
        this.remarks.add('cut', () => `${quoted(header)} is cut at its sequence's end, ${length}`);
      }
      const bounds = this.inText(origin, requests[at + START] - 1, Math.min(to, length));
      return { header, origin, bounds, isReverse: false };
    });
  }

  /** Empties a batch of the regions of a file. It skips those that bedtools does. */
  async regions(monitor: Monitor, label: string): Promise<Iterable<Stretch>> {
    const { names, requests, remarks } = this;
    await names.find(this.store, monitor);
    return this.drain((at) => {
      const [number, start, end] = [requests[at + NAME], requests[at + START], requests[at + END]];
      const [name, strand] = [names.nameOf(number), STRANDS[requests[at + STRAND]]];
      const skip = (kind: string, reason: () => string): undefined =>
        remarks.add(kind, () => `${label}, line ${requests[at + LINE]}: skipped, as ${reason()}`);
      if (names.matches[number] === 0) {
        return skip('unknown', () => `no sequence is named ${quoted(name)}`);
      }
      const length = names.ends[number] - names.starts[number];
      if (end > length) {
        return skip('beyond', () => `it ends at ${end}, and ${quoted(name)} at ${length}`);
      }
      if (start === end) return skip('empty', () => 'the region is empty');
      const origin = this.originOf(number, true);
      const firstBound = at > 0 ? requests[at - FIELD_COUNT + BLOCKS_END] : 0;
      const bounds = firstBound < requests[at + BLOCKS_END] ? [] : this.inText(origin, start, end);
      for (let bound = firstBound; bound < requests[at + BLOCKS_END]; bound += 2) {
        bounds.push(...this.inText(origin, this.blocks![bound], this.blocks![bound + 1]));
      }
      return {
        header: `${name}:${start}-${end}(${strand})`,
        origin,
        bounds,
        isReverse: strand === '-',
      };
    });
  }

  private numberOf(name: string): number {
    this.nameCount++;
    return this.names.add(name);
  }

  private add(request: number[]): boolean {
    const first = FIELD_COUNT * this.count++;
    for (let field = 0; field < request.length; field++)
      this.requests[first + field] = request[field];
    return Math.max(this.nameCount, this.blocksEnd) >= this.batchSize || this.names.isFull;
  }

  private checkRange(at: number): void {
    const { names, requests } = this;
    const [name, stem] = [quoted(names.nameOf(requests[at + NAME])), requests[at + STEM]];
    if (stem < 0 || names.matches[stem] === 0) {
      const orStem = stem < 0 ? '' : ` or ${quoted(names.nameOf(stem))}`;
      throw new EgsaError('input', `${this.store.folder} has no sequence named ${name}${orStem}`);
    }
    const [from, to] = [requests[at + START], requests[at + END]];
    const length = names.ends[stem] - names.starts[stem];
    if (from >= 1 && from <= Math.min(to, length)) return;
    const cause =
      from < 1
        ? 'it counts from 1'
        : `it starts after ${from > to ? 'its end' : `the sequence's end, ${length}`}`;
    throw new EgsaError('input', `${name} is no range of its sequence: ${cause}`);
  }

  private originOf(number: number, isRegion: boolean): Origin {
    const { names } = this;
    if (names.matches[number] > 1) {
      this.remarks.add(
        'shared',
        () =>
          `${formatCount(names.matches[number])} sequences are named ${quoted(names.nameOf(number))}, ` +
          'and only the first is taken; to tell files apart, build with --qualify-names',
      );
    }
    return { start: names.starts[number], end: names.ends[number], isRegion };
  }

  /** From offsets to positions, in whole characters. */
  private inText(origin: Origin, start: number, end: number): number[] {
    const [from, to] = [origin.start + start, origin.start + end];
    return this.characters?.trim(from, to) ?? [from, to];
  }

  private *drain(stretchOf: (at: number) => Stretch | undefined): Generator<Stretch, void> {
    for (let at = 0; at < FIELD_COUNT * this.count; at += FIELD_COUNT) {
      const stretch = stretchOf(at);
      if (stretch) yield stretch;
    }
    this.count = this.nameCount = this.blocksEnd = 0;
    this.names.clear();
  }
}
