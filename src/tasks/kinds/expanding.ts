/** The tasks that make the result's rows of the dictionary's: steps 4 and 5 of `phrases/`. */
import { range } from '../../../core/range.js';
import { createRegion } from '../../../core/runtime/kernel.js';
import type { Expander } from '../../../phrases/expand.js';
import { countExpandTasks, tablesFileBytes, tablesTaskBytes } from '../../../phrases/sizes.js';
import { writeTables } from '../../../phrases/tables.js';
import { PHRASE_NANOSECONDS } from '../../plan/constants.js';
import { DictionaryFiles } from '../dictionary-files.js';
import { parsePath, scratchPath, type JobSpec } from '../spec.js';
import type { Kind } from '../task.js';
import { DICTIONARY_ROWS, resultRows } from './row-files.js';

const TABLES = 'tables';

export function tablesPath(job: JobSpec): string {
  return scratchPath(job, TABLES);
}

/** Sorts the suffixes of the parse, on one thread that has all of the memory. */
export const tables: Kind<undefined> = {
  name: 'tables',
  phase: 'expand',
  outline(job) {
    const { occurrenceCount } = job.phrases!;
    const work = { rowCount: occurrenceCount, timePerRow: PHRASE_NANOSECONDS.occurrence };
    return [
      { stage: 'tables', needs: [DICTIONARY_ROWS], makes: { [TABLES]: tablesPath(job) }, work },
    ];
  },
  run(_task, { job, outputs }) {
    const parse = job.phrases!;
    const digest = writeTables(createRegion(tablesTaskBytes(parse)), parse, {
      parsePath: parsePath(job.sortedFolder),
      dictionary: new DictionaryFiles(job),
      tablesPath: outputs[TABLES],
    });
    return { files: { [TABLES]: digest } };
  },
};

/** What a thread keeps from one `expand` task to the next. */
export interface ExpandingMemory {
  expander: Expander;
  dictionary: DictionaryFiles;
}

/** Writes a range of the result's rows. */
export const expand: Kind<ExpandingMemory> = {
  name: 'expand',
  phase: 'expand',
  outline(job) {
    const parse = job.phrases!;
    const { rowCount, rowsPerTask } = parse;
    // A process reads the tables once, and should write a few times as much.
    const leastRowsPerProcess = tablesFileBytes(parse, 0) / 4;
    return range(0, countExpandTasks(parse)).map((index) => ({
      stage: 'expand',
      needs: [TABLES, DICTIONARY_ROWS],
      makes: resultRows.makes(job, index),
      work: {
        rowCount: Math.min(rowsPerTask, rowCount - index * rowsPerTask),
        timePerRow: PHRASE_NANOSECONDS.expandedRow,
        leastRowsPerProcess,
      },
    }));
  },
  async run({ index }, { job, memory, outputs }) {
    const rows = await memory.expander.write({
      index,
      tablesPath: tablesPath(job),
      dictionary: memory.dictionary,
      target: resultRows.target(job, outputs),
      mergeSlots: job.tuning?.phrases?.mergeSlots,
    });
    return resultRows.outcome(rows);
  },
};
