/** What a caller asks for, checked before anything is written. */
import fs from 'node:fs';
import { resolve } from 'node:path';
import { makeFolders } from '../../core/files/folders.js';
import { Budget } from '../../core/runtime/budget.js';
import { DecoderResidue } from '../input/content/content-reader.js';
import { ingest } from '../input/ingest.js';
import type { Input, WithInput } from '../input/sources/options.js';
import { STANDARD_INPUT, inspect, listInputs, pathsOf } from '../input/sources/listing.js';
import { withListedFiles } from '../input/sources/file-list.js';
import type { JobPlan } from '../plan/job-plan.js';
import type { BuildOptions } from '../plan/options.js';
import { shortestCutting } from '../plan/phrases.js';
import { resolveSettings, type Settings, type Tuning } from '../plan/settings.js';
import type { Collection } from '../store/manifest.js';
import { Forecaster } from './forecaster.js';
import type { JobFolder } from './folder.js';
import { INCOMING_FOLDER, type Identity } from './stored/record.js';

/** An input of up to this size is built in a second or so. */
const BRIEF_INPUT_BYTES = 4 << 20;

/** Tools such as `cp -p` restore the modification time of a file that they change. None can this. */
function changedAt(path: string): number {
  return inspect(path, () => fs.statSync(path)).ctimeMs;
}

export class Request {
  readonly options: WithInput<BuildOptions>;
  readonly settings: Settings;
  /** A cluster may lower the default, before the input is read. Reading it may leave less. */
  budget: Budget;
  readonly identity: Identity;
  readonly tmpDirs: string[];
  readonly isBrief: boolean;
  /** What the input holds, once it has been read. */
  ingested?: Collection;
  /** Absent if there are to be no phrases. It sees a large input as that is read. */
  readonly forecaster?: Forecaster;
  /** The time that making the dictionary has taken. */
  cuttingSeconds = 0;
  /** The plan of a job that expands a compact index. No other is known before the input is read. */
  readonly plan?: JobPlan;
  private readonly workingFolder = currentFolder();

  constructor(
    given: BuildOptions,
    readonly tuning: Tuning = {},
    /** Its tasks will run stage by stage, and not in their own order. */
    readonly isStaged = false,
  ) {
    const options = (this.options = withListedFiles(given));
    this.settings = resolveSettings(options);
    const shortest = shortestCutting(this.settings, tuning);
    this.forecaster = shortest && new Forecaster(shortest);
    this.budget = new Budget(options);
    if (this.budget.cutback) options.onWarning?.(this.budget.cutback);
    this.tmpDirs = (options.tmpDirs ?? []).map((path) => resolve(path));
    const listed = listInputs(options.input, options);
    const inputs = listed.map(({ path, stamp }) => ({
      path,
      stamp: stamp && `${stamp}:${changedAt(path)}`,
    }));
    const naming = options.qualifyNames ? { qualifyNames: true } : {};
    this.identity = { options: { ...this.settings.content, ...naming }, inputs };
    this.isBrief =
      listed.reduce((sum, { bytes = Infinity }) => sum + bytes, 0) <= BRIEF_INPUT_BYTES;
  }

  /** Reads the input into `INCOMING_FOLDER`, once: a pipe or an iterable allows no more. */
  async ingest(folder: JobFolder): Promise<Collection> {
    if (this.ingested) return this.ingested;
    const incoming = folder.file(INCOMING_FOLDER);
    const onText = this.isBrief ? undefined : this.forecaster?.add;
    const dropsExtras = this.identity.options.terminator !== undefined;
    const options = { ...this.options, memoryBytes: this.budget.memoryBytes, onText, dropsExtras };
    makeFolders(incoming);
    const residue = new DecoderResidue();
    this.ingested = await ingest(this.input(), incoming, { ...options, residue });
    this.budget = this.budget.holding(residue.excessBytes);
    return this.ingested;
  }

  /** Paths keep their meaning if the process has changed its folder since it asked. */
  private input(): Input {
    const { input } = this.options;
    const paths = pathsOf(input);
    if (currentFolder() === this.workingFolder || !paths) return input;
    return paths.map((path) =>
      path === STANDARD_INPUT ? path : resolve(this.workingFolder ?? '/', path),
    );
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
