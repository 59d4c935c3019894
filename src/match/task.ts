/** A search is a list of tasks. Each reads some of the queries and the text, and writes one file. */
import { join } from 'node:path';
import type { Arena } from '../../core/runtime/kernel.js';
import type { Collection } from '../store/manifest.js';
import type { CollectionStore, Store } from '../store/store.js';
import type { Keep } from './kernels/constants.js';
import type { MatchTuning, Rules } from './options.js';

/** What all tasks of a search have in common. It can be sent to a thread. */
export interface Setup {
  indexFolder: string;
  /** The temporary one, which has the queries and the tasks' files. */
  folder: string;
  queries: Collection;
  rules: Rules;
  tuning: MatchTuning;
}

/** A *batch*: positions of the queries' text, whatever sequences those are in. */
export interface Batch {
  from: number;
  to: number;
}

/** The matches of a batch with one of `shareCount` equal stretches of the searched text. */
export interface SeedWork {
  kind: 'seeds';
  keep: Keep;
}

/** The genomes that have each k-mer of a batch, for one of `shareCount` parts of the classes. */
export interface PresenceWork {
  kind: 'presence';
  /** The most k-mers that its table holds. */
  tableKmers: number;
}

export type Work = SeedWork | PresenceWork;

export type Task<Kind extends Work = Work> = Kind & Batch & { share: number; shareCount: number };

/** What a thread does its tasks with. */
export interface Desk extends Pick<Setup, 'rules' | 'tuning'> {
  store: Store;
  queries: CollectionStore;
  arena: Arena;
}

/** A task at work. Now and then it yields the part that is done, from 0 to 1. */
export type Steps = Generator<number, void>;

export function resultPath(folder: string, { from }: Batch, share: number): string {
  return join(folder, `results-${from}-${share}`);
}
