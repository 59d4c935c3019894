/** A planned job: its files, and what its phases need to know. */
import { join } from 'node:path';
import { Alphabet } from '../../core/text/alphabet.js';
import type { Budget } from '../../core/runtime/budget.js';
import { range } from '../../core/range.js';
import type { KeyLayout } from '../../core/records/run-file.js';
import type { Sorter } from '../../phase1/sorters/sorter.js';
import type { GroupFiles } from '../../phase2/merger.js';
import { MERGE_THRESHOLDS, type MergeSetup, type RoundsPlan } from '../../phase2/setup.js';
import { allocate, type Allocation } from '../plan/allocation.js';
import { keyLayoutOf, partitionCapacity, sortBytes, type Plan } from '../plan/plan.js';
import type { Tuning } from '../plan/settings.js';
import { DATA_FILES } from '../store/manifest.js';

/** Everything that a thread or a host needs to run any task. It is plain data. */
export interface JobSpec {
  /** Holds the index's files until they are complete, and the checkpoints. */
  folder: string;
  /** Folders of our own making. Temporary files are dealt out among them. */
  scratchFolders: string[];
  plan: Plan;
  tuning?: Tuning;
}

/** The rows, until they are published. */
export const ROWS_FILE = 'rows.partial';

const SMALL_ROWS = 1 << 21;

export class Job {
  readonly plan: Plan;
  readonly alphabet: Alphabet;

  constructor(readonly spec: JobSpec) {
    this.plan = spec.plan;
    this.alphabet = new Alphabet(spec.plan.collection.symbolCounts);
  }

  get capacity(): number {
    return partitionCapacity(this.plan.partitionSize, this.plan.collection.rowCount);
  }

  /** It is a lone task, of a fraction of a second. */
  get isSmall(): boolean {
    return this.plan.partitionCount === 1 && this.capacity <= SMALL_ROWS;
  }

  get sortTaskCount(): number {
    return Math.ceil(this.plan.partitionCount / this.plan.runsPerTask);
  }

  /** If not, it has one partition, and neither slices nor rounds. */
  get merges(): boolean {
    return this.plan.rounds !== undefined;
  }

  get rounds(): RoundsPlan {
    return this.plan.rounds!;
  }

  get keyLayout(): KeyLayout {
    return keyLayoutOf(this.plan);
  }

  /** The group of a compared slice. */
  groupOf(slice: number): number {
    return this.rounds.groups.findIndex((group) => group.includes(slice));
  }

  get bwtOnly(): boolean {
    return this.plan.widths.lcp === 0;
  }

  get textPath(): string {
    return join(this.spec.folder, DATA_FILES.text);
  }

  get sequencesPath(): string {
    return join(this.spec.folder, DATA_FILES.sequences);
  }

  get rowsPath(): string {
    return join(this.spec.folder, ROWS_FILE);
  }

  get packedTextPath(): string {
    return this.scratchPath('packed-text', 0);
  }

  runPath(sortTask: number, band: number): string {
    return this.scratchPath(`runs-${sortTask}-band-${band}`, sortTask);
  }

  keysPath(sortTask: number): string {
    return this.scratchPath(`runs-${sortTask}-keys`, sortTask);
  }

  /** What a round leaves of a group. Round 0 is the tournament. */
  groupPaths(round: number, group: number): GroupFiles {
    const path = (name: string): string => this.scratchPath(`${name}-${round}-${group}`, group);
    return { order: path('order'), ties: path('ties'), requests: path('requests') };
  }

  answersPath(round: number, task: number): string {
    return this.scratchPath(`answers-${round}-${task}`, task);
  }

  get lastOrdersPath(): string {
    return this.scratchPath('order-last', 0);
  }

  /** The files that order a compared slice's rows, round by round. */
  orderPaths(slice: number): string[] {
    const group = this.groupOf(slice);
    const shared = range(0, this.rounds.count + 1).map(
      (round) => this.groupPaths(round, group).order,
    );
    return [...shared, this.lastOrdersPath];
  }

  queuePath(slice: number): string {
    return this.scratchPath(`queues-${slice}`, slice);
  }

  edgesPath(slice: number): string {
    return join(this.spec.folder, `edges-${slice}`);
  }

  /** Each of `threads` threads gets its part of the limit on open files. */
  mergeSetup(threads: number): MergeSetup {
    const { collection, slices, method, partitionCount, runsPerTask } = this.plan;
    const thresholds = { ...MERGE_THRESHOLDS, ...this.spec.tuning?.thresholds };
    return {
      alphabet: this.alphabet,
      rowCount: collection.rowCount,
      longestSequence: collection.longestSequence,
      slices,
      runCount: partitionCount,
      rounds: this.rounds,
      runsPerFile: runsPerTask,
      packedTextPath: this.packedTextPath,
      ...this.keyLayout,
      lcpComparison: method.lcpComparison,
      bwtOnly: this.bwtOnly,
      thresholds: { ...thresholds, openFiles: Math.floor(thresholds.openFiles / threads) },
    };
  }

  allocate(budget: Budget, sorter: Sorter): Allocation {
    const { collection, partitionSize, slices } = this.plan;
    return allocate(budget, {
      threads: Math.max(this.sortTaskCount, slices.length),
      sortBytes: sortBytes(partitionSize, collection, sorter),
      merge: this.merges ? this.mergeSetup(1) : undefined,
    });
  }

  private scratchPath(name: string, turn: number): string {
    const { scratchFolders } = this.spec;
    return join(scratchFolders[turn % scratchFolders.length], name);
  }
}
