/** What a caller asks for, checked before anything is written. */
import fs from 'node:fs';
import { resolve } from 'node:path';
import { ingest } from '../input/ingest.js';
import type { Input } from '../input/options.js';
import { listInputs, pathsOf, unreadable } from '../input/sources.js';
import type { Collection } from '../store/manifest.js';
import { Budget } from './budget.js';
import { Meter } from './meter.js';
import type { BuildOptions } from './options.js';
import type { Identity } from './resume/record.js';
import { resolveSettings, type Settings, type Tuning } from './settings.js';

/** An input of up to this size is built in a second or so. */
const BRIEF_INPUT_BYTES = 4 << 20;

/** Tools such as `cp -p` restore the modification time of a file that they change. None can this. */
function changedAt(path: string): number {
  try {
    return fs.statSync(path).ctimeMs;
  } catch (error) {
    throw unreadable(path, error);
  }
}

export class Request {
  readonly meter: Meter;
  readonly settings: Settings;
  readonly budget: Budget;
  readonly identity: Identity;
  readonly tmpDirs: string[];
  readonly isBrief: boolean;
  private readonly workingFolder = currentFolder();

  constructor(
    readonly options: BuildOptions,
    readonly tuning: Tuning = {},
    /** Its tasks will run stage by stage, and not in their own order. */
    readonly isStaged = false,
  ) {
    this.meter = new Meter(options.onProgress);
    this.settings = resolveSettings(options);
    this.budget = new Budget(options);
    this.tmpDirs = (options.tmpDirs ?? []).map((path) => resolve(path));
    const listed = listInputs(options.input);
    const inputs = listed.map(({ path, stamp }) => ({
      path,
      stamp: stamp && `${stamp}:${changedAt(path)}`,
    }));
    this.identity = { options: this.settings.content, inputs };
    this.isBrief =
      listed.reduce((sum, { bytes = Infinity }) => sum + bytes, 0) <= BRIEF_INPUT_BYTES;
  }

  /** Reads the input into `folder`. A pipe or an iterable allows that only once. */
  ingest(folder: string): Promise<Collection> {
    const { options, budget } = this;
    return ingest(this.input(), folder, { ...options, memoryBytes: budget.memoryBytes });
  }

  /** Paths keep their meaning if the process has changed its folder since it asked. */
  private input(): Input {
    const { input } = this.options;
    if (currentFolder() === this.workingFolder || !pathsOf(input)) return input;
    return this.identity.inputs.map(({ path }) => path);
  }
}

/** A folder that has been deleted is no obstacle to absolute paths. */
function currentFolder(): string | undefined {
  try {
    return process.cwd();
  } catch {
    return undefined;
  }
}
