/**
 * Patterns that wait to be searched together, and come back in the order given. One sweep over the
 * rows then takes the place of a read or more for each. What a sweep cannot answer comes back too,
 * to be searched alone: a few patterns, a very long one, one with a symbol that the text lacks.
 */
import type { ParsedRecord } from '../input/reading.js';
import type { RowRange } from '../store/rows.js';
import { ENTRY_ALIGNMENT, ENTRY_HEAD_BYTES, IS_REVERSE, UNANSWERED } from './kernels/constants.js';
import { QUERY_LIST_BYTES, type Sweep } from './sweep.js';

const NOTHING = Buffer.alloc(0);

/** The rows of a pattern and of its reverse complement, where they have been found. */
export interface FoundRows {
  forward?: RowRange;
  reverse?: RowRange;
}

export interface BatchRules {
  /** As `Sweep.run` takes them. */
  symbols: number[][];
  /** Fewer patterns are not worth a sweep. */
  leastCount: number;
  signal?: AbortSignal;
}

export class Batch {
  private readonly area: Buffer;
  private readonly words: Uint32Array;
  private readonly answers: Float64Array;
  private readonly queriesPerEntry: number;
  private count = 0;
  private byteCount = 0;
  /** The pattern for which there was no room. */
  private last?: ParsedRecord;

  /** Batches of one sweep share its memory: each must be empty while another is used. */
  constructor(
    private readonly sweep: Sweep | undefined,
    private readonly rules: BatchRules,
  ) {
    const { buffer, byteOffset, length } = (this.area = sweep?.area ?? NOTHING);
    this.words = new Uint32Array(buffer, byteOffset, Math.floor(length / 4));
    this.answers = new Float64Array(buffer, byteOffset, Math.floor(length / 8));
    this.queriesPerEntry = 2 * rules.symbols.length;
  }

  /** Returns whether the batch is full. It must then be taken while `record` is still valid. */
  add(record: ParsedRecord): boolean {
    const { name, symbols } = record;
    const { area, words, byteCount: entry } = this;
    const start = this.patternOf(entry);
    const end = align(start + symbols.length + name.length);
    if (end + (this.count + 1) * this.queriesPerEntry * QUERY_LIST_BYTES > area.length) {
      this.last = record;
      return true;
    }
    words[entry / 4] = symbols.length;
    words[entry / 4 + 1] = name.length;
    area.set(symbols, start);
    if (name.length > 0) area.set(name, start + symbols.length);
    this.byteCount = end;
    this.count++;
    return false;
  }

  /** Empties the batch. */
  *take(): Generator<ParsedRecord & FoundRows, void> {
    const { area, words, byteCount, last, rules } = this;
    const isSwept = this.count > 0 && this.count >= rules.leastCount;
    this.count = this.byteCount = 0;
    this.last = undefined;
    if (isSwept) this.sweep!.run(byteCount, rules.symbols, rules.signal);
    const hasReverse = isSwept && this.queriesPerEntry > IS_REVERSE;
    for (let entry = 0; entry < byteCount;) {
      const start = this.patternOf(entry);
      const nameStart = start + words[entry / 4];
      const end = nameStart + words[entry / 4 + 1];
      yield {
        name: end > nameStart ? area.subarray(nameStart, end) : NOTHING,
        symbols: area.subarray(start, nameStart),
        forward: isSwept ? this.rowsOf(entry, 0) : undefined,
        reverse: hasReverse ? this.rowsOf(entry, IS_REVERSE) : undefined,
      };
      entry = align(end);
    }
    if (last) yield last;
  }

  private patternOf(entry: number): number {
    return entry + ENTRY_HEAD_BYTES + 8 * this.queriesPerEntry;
  }

  private rowsOf(entry: number, kind: number): RowRange | undefined {
    const at = (entry + ENTRY_HEAD_BYTES) / 8 + kind;
    const from = this.answers[at];
    return from === UNANSWERED ? undefined : { from, to: Math.max(from, this.answers[at + 1]) };
  }
}

function align(byteCount: number): number {
  return Math.ceil(byteCount / ENTRY_ALIGNMENT) * ENTRY_ALIGNMENT;
}
