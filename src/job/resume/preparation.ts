/** From a request and whatever its output holds, to a job that is ready to run. */
import { join } from 'node:path';
import { EgsaError } from '../../../core/errors.js';
import { File } from '../../../core/files.js';
import { makeFolders, removeEmptyFolder, removeTree, renameFile } from '../../../core/folders.js';
import { importSorter } from '../../../phase1/sorters/index.js';
import { DATA_FILES, type Collection } from '../../store/manifest.js';
import type { Resources } from '../options.js';
import { createPlan } from '../plan.js';
import { resumePublishing } from '../publish.js';
import type { Request } from '../request.js';
import { checkRoom } from '../room.js';
import { sampleSuffixes } from '../slices/samples.js';
import type { Finished } from '../target.js';
import { Checkpoints } from './checkpoints.js';
import { INGESTED_FILES, type JobFolder } from './job-folder.js';
import type { OpenJob } from './open-job.js';
import { INCOMING_FOLDER, RECORD_FILE, jobOf, type Identity, type JobRecord } from './record.js';
import { readSealed, writeSealed } from './sealed.js';

type Planned = Pick<OpenJob, 'job' | 'record' | 'allocation'>;

/** What a plan is added to. */
type Terms = Pick<JobRecord, 'forced' | 'replaces' | 'scratchFolders'>;

/** Returns the job to run, or the result if it is there already. The caller must own `folder`. */
export function prepareJob(folder: JobFolder, request: Request): Promise<OpenJob | Finished> {
  return new Preparation(folder, request).run();
}

export class Preparation {
  /** New and empty, one in each `--tmp-dir`. They are made first, to fail before the long work. */
  freshScratch: string[] = [];
  /** What the input holds, once it has been read. */
  collection?: Collection;
  private usesFreshScratch = false;

  constructor(
    readonly folder: JobFolder,
    readonly request: Request,
  ) {}

  get resources(): Resources {
    const { options, budget } = this.request;
    return { memory: options.memory && budget.memoryBytes, threads: options.threads };
  }

  get method(): JobRecord['method'] {
    const { partitionSize, method } = this.request.settings;
    return { partitionSize, method };
  }

  async run(): Promise<OpenJob | Finished> {
    const { folder, request } = this;
    const published = await resumePublishing(folder);
    const earlierScratch = folder.scratch.list();
    try {
      this.freshScratch = await folder.scratch.create(request.tmpDirs, folder.made);
      return await this.decide(published);
    } catch (error) {
      if (!this.usesFreshScratch) await folder.scratch.keepOnly(earlierScratch).catch(() => {});
      throw error;
    }
  }

  async ingest(): Promise<Collection> {
    if (this.collection) return this.collection;
    const incoming = this.folder.file(INCOMING_FOLDER);
    makeFolders(incoming);
    return (this.collection = await this.request.ingest(incoming));
  }

  adoptIngested(): void {
    const incoming = this.folder.file(INCOMING_FOLDER);
    for (const name of INGESTED_FILES) renameFile(join(incoming, name), this.folder.file(name));
    removeEmptyFolder(incoming);
  }

  /** Changes nothing on the disk. */
  async plan(terms: Terms, collection: Collection, textFolder: string): Promise<Planned> {
    const { settings, budget, tuning, identity } = this.request;
    const sorter = await importSorter(settings.method.sorter);
    const sample = (count: number): string[] =>
      sampleSuffixes(join(textFolder, DATA_FILES.text), collection.rowCount, count);
    const plan = createPlan({ collection, settings, sorter, budget, sample, tuning });
    const record: JobRecord = {
      ...terms,
      ...identity,
      id: Math.random().toString(36).slice(2),
      method: this.method,
      resources: this.resources,
      plan: this.folder.target.adapt(plan),
    };
    const job = jobOf(this.folder.path, record, tuning);
    return { job, record, allocation: job.allocate(budget, sorter) };
  }

  /** Stores a new plan in a folder that holds the ingested files and no task's. */
  begin({ job, record, allocation }: Planned): OpenJob {
    removeTree(this.folder.file(INCOMING_FOLDER));
    File.open(job.rowsPath, 'w').close();
    this.usesFreshScratch = true;
    this.folder.save(record);
    const checkpoints = new Checkpoints(job, record.id);
    return { job, record, allocation, checkpoints, results: new Map() };
  }

  /** For a record that names other scratch folders than before. */
  saveRecord(record: JobRecord): Promise<void> {
    this.usesFreshScratch = true;
    return writeSealed(this.folder.file(RECORD_FILE), record);
  }

  private async decide(published: { record?: JobRecord } | undefined): Promise<OpenJob | Finished> {
    const { target } = this.folder;
    const { options } = this.request;
    const { force = false } = options;
    const stored = this.readRecord();
    if (stored && (!force || stored.forced)) {
      if (await this.matches('an unfinished job', stored, stored.plan.collection)) {
        target.checkVacant(force || stored.replaces);
        const { resumeJob } = await import('./resume.js');
        return resumeJob(this, stored);
      }
    }
    const finished =
      stored || (force && !published) ? undefined : target.findFinished(published?.record);
    if (finished && (await this.matches('a finished build', finished, finished.collection))) {
      const damaged = await finished.findDamage(options);
      if (!damaged) return finished;
      options.onWarning?.(`${damaged} is missing or damaged: building the index again`);
      return this.startOver(true);
    }
    return this.startOver(force);
  }

  private readRecord(): JobRecord | undefined {
    const read = readSealed<JobRecord>(this.folder.file(RECORD_FILE));
    if ('fault' in read && read.fault !== 'missing') {
      const cause =
        read.fault === 'version' ? 'is from another version of egsa' : 'has a damaged plan';
      this.request.options.onWarning?.(
        `the unfinished job in ${this.folder.target.output} ${cause}: starting over`,
      );
    }
    return read.content;
  }

  /** Whether `before` is what is asked for now. If it is not, only `force` gets past this. */
  private async matches(what: string, before: Identity, collection: Collection): Promise<boolean> {
    const changes = await import('./changes.js');
    const { identity, options } = this.request;
    let change = changes.changedOptions(before, identity);
    if (!change && !changes.hasSameStamps(before, identity)) {
      const isSame = changes.isSameCollection(collection, await this.ingest());
      if (!isSame) change = changes.changedInput(before, identity);
    }
    if (!change || options.force) return !change;
    throw new EgsaError(
      'job',
      `${this.folder.target.output} holds ${what} of other input or options: ${change}\n` +
        'Give the same as before, or use --force to start over.',
    );
  }

  /** An earlier job is deleted only once the input and the options have been accepted. */
  private async startOver(mayReplace: boolean): Promise<OpenJob> {
    const { folder, freshScratch } = this;
    const terms = {
      forced: this.request.options.force ?? false,
      replaces: folder.target.checkVacant(mayReplace),
      scratchFolders: freshScratch,
    };
    const planned = await this.plan(terms, await this.ingest(), folder.file(INCOMING_FOLDER));
    await folder.clear([INCOMING_FOLDER], freshScratch);
    checkRoom(planned.job, this.request.isStaged);
    this.adoptIngested();
    return this.begin(planned);
  }
}
