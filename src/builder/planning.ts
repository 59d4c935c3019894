/** Plans a job whose text is on the disk. Cutting that into phrases is a part of planning, like a second ingest. */
import { removeTree } from '../../core/files/folders.js';
import { importSorter } from '../../phase1/sorters/index.js';
import type { Request } from '../job/request.js';
import { allocateJob, type JobPlan } from '../plan/job-plan.js';
import { createPlan, type Written } from '../plan/plan.js';
import { chooseWidths } from '../plan/widths.js';
import { collectionPaths } from '../store/collection-files.js';
import { choosePhrases } from './phrases/choose.js';
import { makeDictionary, type Dictionary } from './phrases/dictionary.js';
import { sampleSuffixes } from './samples.js';

interface Folders {
  textFolder: string;
  /** Where a dictionary is to be made. */
  dictionaryFolder: string;
}

/** Expanding needs every column of a dictionary's rows, even for the BWT alone, in the least widths. */
export function whatIsSorted(written: Written, dictionary?: Dictionary): Written {
  if (!dictionary) return written;
  return { collection: dictionary.collection, widths: chooseWidths(dictionary.collection, 'auto') };
}

/** Fails unless the budget can run the plan. */
export async function planAnew(
  written: Written,
  { textFolder, dictionaryFolder }: Folders,
  request: Request,
): Promise<JobPlan> {
  const { settings, budget, tuning } = request;
  const textPath = collectionPaths(textFolder).text;
  const text = { ...written, textPath, folder: dictionaryFolder };
  const dictionary = await choosePhrases(text, request);

  const { collection, widths } = whatIsSorted(written, dictionary);
  const sortedPath = dictionary ? collectionPaths(dictionaryFolder).text : textPath;
  const sample = (count: number): string[] =>
    sampleSuffixes(sortedPath, collection.rowCount, count);
  const sorter = await importSorter(settings.method.sorter);
  const sorted = createPlan({ collection, widths, settings, sorter, budget, sample, tuning });
  const plan = { sorted, written, phrases: dictionary?.phrases };
  await allocateJob(plan, budget, tuning);
  return plan;
}

/** Cuts a job's text as it was cut before. Returns whether that gave the files which its tasks read. */
export async function restoreDictionary(
  { sorted, written, phrases }: JobPlan,
  { textFolder, dictionaryFolder: folder }: Folders,
  request: Request,
): Promise<boolean> {
  const textPath = collectionPaths(textFolder).text;
  const cut = { textPath, collection: written.collection, cutting: phrases!, folder };
  const made = await makeDictionary({ ...cut, isWanted: () => true }, request);
  const isSame =
    typeof made === 'object' &&
    made.phrases.digest.checksum === phrases!.digest.checksum &&
    made.collection.files.text.checksum === sorted.collection.files.text.checksum;
  if (!isSame) removeTree(folder);
  return isSame;
}
