/** Makes the full index of a compact one. It is a build whose input is read, sorted and tabled already. */
import fs from 'node:fs';
import { resolve } from 'node:path';
import { EgsaError } from '../../core/errors.js';
import { File } from '../../core/files/files.js';
import { makeFolders } from '../../core/files/folders.js';
import { Monitor } from '../../core/monitor.js';
import { formatSize } from '../../core/sizes.js';
import { Budget } from '../../core/runtime/budget.js';
import type { JobFolder } from '../job/folder.js';
import { Request } from '../job/request.js';
import { checkFree } from '../job/room.js';
import type { BuildStats } from '../job/stats.js';
import { INCOMING_FOLDER } from '../job/stored/record.js';
import { IndexTarget } from '../job/targets/index-target.js';
import { rowsBytes } from '../plan/disk.js';
import type { JobPlan } from '../plan/job-plan.js';
import type { ExpandOptions } from '../plan/options.js';
import { chooseSpacing } from '../plan/phrases.js';
import type { Tuning } from '../plan/settings.js';
import { checkCompactFiles, checkFile } from '../store/checks/file-pass.js';
import { collectionPaths, parseOf, type CollectionFile } from '../store/collection-files.js';
import { collectionOf, type Collection } from '../store/manifest.js';
import { Store } from '../store/store.js';
import { buildTarget } from './build.js';

type Source = Pick<Store, 'folder' | 'manifest'>;

/** It bears the compact index's options and inputs, so the result is what a build of those would be. */
class Expansion extends Request {
  override readonly plan: JobPlan;

  constructor(
    private readonly source: Source,
    options: ExpandOptions,
    tuning: Tuning,
  ) {
    const { folder, manifest } = source;
    const { widths, rowCount } = manifest;
    super({ ...options, input: [folder], widths, phrases: false, checkNames: false }, tuning);
    this.identity.options = { ...manifest.options, compact: undefined };
    this.identity.inputs = manifest.inputs;

    const { files, phraseLength, phraseCount, widths: dictionaryWidths } = manifest.compact!;
    const collection = collectionOf(manifest);
    const parse = { ...parseOf(manifest), isCompact: false };
    const { rowsPerTask } = chooseSpacing(parse, rowCount, this.budget, tuning);
    const dictionary = {
      ...collection,
      sequenceCount: phraseCount,
      rowCount: files.dictionary.bytes,
    };
    const unsorted = { partitionSize: 0, partitionCount: 0, runsPerTask: 1, slices: [] };
    this.plan = {
      sorted: {
        ...unsorted,
        collection: dictionary,
        widths: dictionaryWidths,
        method: this.settings.method,
      },
      written: { collection, widths },
      phrases: {
        ...parse,
        phraseLength,
        rowsPerTask,
        digest: files.parse,
        source: { folder, files },
      },
    };
  }

  /** Spells the text, and copies the collection's other files. */
  override async ingest(folder: JobFolder): Promise<Collection> {
    if (this.ingested) return this.ingested;
    const { written } = this.plan;
    const { files } = written.collection;
    const byteCount = Object.values(files).reduce((sum, { bytes }) => sum + bytes, 0);
    const incoming = folder.file(INCOMING_FOLDER);
    makeFolders(incoming);
    checkFree(
      incoming,
      byteCount,
      `free some, and ${formatSize(rowsBytes(written))} more for the rows`,
    );
    const monitor = new Monitor(this.options, byteCount, 'ingest');
    for (const [part, path] of Object.entries(collectionPaths(incoming))) {
      const copy = File.open(path, 'w');
      const write = (piece: Uint8Array, position: number): Promise<void> => {
        copy.write(piece, position);
        monitor.done += piece.length;
        return monitor.pause();
      };
      await checkFile(this.source, part as CollectionFile, write).finally(() => copy.close());
    }
    return (this.ingested = written.collection);
  }
}

/**
 * Writes the full index of the compact one in `folder` to `options.output`. After an abort, a failure
 * or a crash, the same call continues from the last finished task.
 */
export function expandIndex(folder: string, options: ExpandOptions): Promise<BuildStats> {
  return expandTuned(folder, options, {});
}

export async function expandTuned(
  folder: string,
  options: ExpandOptions,
  tuning: Tuning,
): Promise<BuildStats> {
  const target = new IndexTarget(options.output);
  const budget = new Budget(options);
  const store = new Store(resolve(folder));
  store.close();
  const { compact } = store.manifest;
  if (!compact) throw new EgsaError('usage', `${folder} is a full index already`);
  if (fs.existsSync(target.output) && fs.realpathSync(target.output) === fs.realpathSync(folder)) {
    throw new EgsaError('usage', `${folder} cannot be expanded in place: choose another folder`);
  }
  if (!options.force && target.findFinished()?.isCompact) {
    throw new EgsaError('job', `${target.output} holds a compact index; use --force to replace it`);
  }
  store.share(budget);
  const byteCount = Object.values(compact.files).reduce((sum, { bytes }) => sum + bytes, 0);
  const monitor = new Monitor(options, byteCount, 'check');
  await checkCompactFiles(store, (piece) => {
    monitor.done += piece.length;
    return monitor.pause();
  });
  return buildTarget(target, new Expansion(store, options, tuning));
}
