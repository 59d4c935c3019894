/**
 * One pass of the text past a table of seeds. The text streams, so it may be of any size. Threads take
 * stretches of it in turn, and the calling one is among them.
 */
import { setImmediate as nextTurn } from 'node:timers/promises';
import { builtPath, type Arena } from '../../../core/runtime/kernel.js';
import { startThreads, type Threads } from '../../../core/runtime/threads.js';
import type { Store } from '../../store/store.js';
import { BLOCK_SYMBOLS, CANDIDATE_BYTES, HIT_FIELDS, LANE_BYTES } from './kernels/constants.js';
import { MAX_QUERY_SYMBOLS, MAX_SEED_SYMBOLS, RETIRED } from './kernels/constants.js';
import { advance, type Step, type Stretch } from './lane.js';
import { CANDIDATE_COST, SYMBOL_COST } from './plan.js';
import type { SeedTable } from './table.js';
import type { PassSetup } from './worker.js';

export interface PassShape {
  threads: number;
  mostQueries: number;
  pieceSymbols: number;
  hitCapacity: number;
  /** Workers are started once the passes so far would cost more than this, in nanoseconds. */
  threadCost: number;
}

/** Who gets what a pass finds. Hits come in no order. */
export interface PassSink {
  hit(query: number, position: number, mismatches: number): void;
  /** The query cost too much, and has further hits. */
  retire(query: number): void;
  /** Is awaited between steps, with the share of the text that has been handed out. */
  pause(share: number): Promise<void>;
}

/** A worker waits for the calling thread between stretches, so it takes long ones and that thread short ones. */
const WORKER_PIECES = 32;

interface Lane {
  address: number;
  buffer: number;
  keys: number;
  queue: number;
  work: Uint8Array;
  hits: Int32Array;
}

function laneSizes({ mostQueries, pieceSymbols, hitCapacity }: PassShape): number[] {
  return [
    LANE_BYTES,
    pieceSymbols + 2 * MAX_QUERY_SYMBOLS,
    4 * (MAX_SEED_SYMBOLS + BLOCK_SYMBOLS),
    CANDIDATE_BYTES * (MAX_SEED_SYMBOLS * BLOCK_SYMBOLS + 1),
    4 * mostQueries,
    4 * HIT_FIELDS * hitCapacity,
  ];
}

export class Pass {
  private readonly lanes: Lane[];
  private workers?: Promise<Threads<Stretch, Step>>;
  private spentCost = 0;

  /** What it takes of an arena. */
  static bytesFor(shape: PassShape): number {
    return shape.threads * laneSizes(shape).reduce((sum, size) => sum + size + 64, 0);
  }

  /** The arena's memory must be shared. */
  constructor(
    private readonly store: Store,
    private readonly table: SeedTable,
    private readonly arena: Arena,
    private readonly shape: PassShape,
  ) {
    this.lanes = Array.from({ length: shape.threads }, () => {
      const [state, text, keys, queue, work, hits] = laneSizes(shape).map((size) =>
        arena.take(size),
      );
      return {
        address: state.byteOffset,
        buffer: text.byteOffset,
        keys: keys.byteOffset,
        queue: queue.byteOffset,
        work,
        hits: new Int32Array(hits.buffer, hits.byteOffset, hits.length / 4),
      };
    });
  }

  /** Of a pass past the table as it is, in nanoseconds. */
  get cost(): number {
    return this.store.text.length * (SYMBOL_COST + this.table.candidates * CANDIDATE_COST);
  }

  /** The table's queries have numbers below `queryCount`. */
  async run(queryCount: number, sink: PassSink): Promise<void> {
    const { table, shape } = this;
    const { kernel } = table;
    const { pieceSymbols, hitCapacity } = shape;
    const { length } = this.store.text;
    table.link();
    this.spentCost += this.cost;
    const lanes = this.spentCost > shape.threadCost ? this.lanes : this.lanes.slice(0, 1);
    let next = 0;
    let hasFailed = false;
    const runLane = async (lane: Lane, number: number): Promise<void> => {
      const { address, buffer, keys, queue, work, hits } = lane;
      work.fill(0, 0, 4 * queryCount);
      const addresses = [buffer, keys, queue, work.byteOffset, hits.byteOffset] as const;
      kernel.setLane(address, table.address, ...addresses, hitCapacity);
      const most = pieceSymbols * (number === 0 ? 1 : WORKER_PIECES);
      while (next < length && !hasFailed) {
        const start = next;
        // Stretches shrink towards the end, so that the threads finish together.
        const fair = Math.max(pieceSymbols, Math.floor((length - start) / (2 * lanes.length)));
        const end = (next = Math.min(length, start + Math.min(most, fair)));
        const stretch = { lane: address, buffer, pieceSymbols, margin: table.longest, start, end };
        for (let step = { position: start, isDone: false }; !step.isDone && !hasFailed;) {
          step = await this.step(number, { ...stretch, position: step.position });
          this.deliver(lane, start, sink);
          if (number === 0 && lanes.length > 1) await nextTurn();
          await sink.pause(next / length);
        }
      }
    };
    // No thread may still be at work in the memory when a failure is passed on.
    const outcomes = await Promise.allSettled(
      lanes.map((lane, number) =>
        runLane(lane, number).catch((error: unknown) => {
          hasFailed = true;
          throw error;
        }),
      ),
    );
    for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
  }

  async close(): Promise<void> {
    const workers = await this.workers?.catch(() => undefined);
    this.workers = undefined;
    await workers?.close();
  }

  private async step(laneNumber: number, stretch: Stretch): Promise<Step> {
    const { memory } = this.arena.region;
    if (laneNumber === 0) return advance(this.table.kernel, memory, this.store.text, stretch);
    this.workers ??= startThreads({
      script: builtPath('src/search/seeds/worker.js'),
      count: this.lanes.length - 1,
      shared: { folder: this.store.folder, memory } satisfies PassSetup,
      heapLimits: { maxYoungGenerationSizeMb: 3 },
    });
    return (await this.workers).run('a thread of the search', stretch);
  }

  private deliver({ address, hits }: Lane, start: number, sink: PassSink): void {
    const { kernel } = this.table;
    let hasRetired = false;
    for (let at = 0, end = HIT_FIELDS * kernel.takeHits(address); at < end; at += HIT_FIELDS) {
      if (hits[at + 1] === RETIRED) {
        hasRetired = true;
        sink.retire(hits[at]);
      } else {
        sink.hit(hits[at], start + hits[at + 2], hits[at + 1]);
      }
    }
    if (hasRetired) kernel.dropRetired(this.table.address);
  }
}
