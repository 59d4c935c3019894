/** Where a task's rows go: into the result, or into a temporary file if they are the dictionary's. */
import { join } from 'node:path';
import type { RowTarget, WrittenRows } from '../../../core/records/row-writer.js';
import { storedRows } from '../../plan/job-plan.js';
import { dictionaryRowsPath } from '../dictionary-files.js';
import { RESULT_ROWS } from '../products.js';
import { isSmall, rowsPath, type JobSpec } from '../spec.js';
import type { Outcome, Task } from '../task.js';

export const DICTIONARY_ROWS = 'dictionary-rows';

interface RowFiles {
  makes(job: JobSpec, index: number): Task['makes'];
  target(job: JobSpec, outputs: Task['makes']): RowTarget;
  outcome(rows: WrittenRows): Outcome;
}

export const resultRows: RowFiles = {
  makes: (job, index) => ({ [RESULT_ROWS]: join(job.folder, `edges-${index}`) }),
  target: (job, outputs) => ({
    rowsPath: rowsPath(job),
    edgesPath: outputs[RESULT_ROWS],
    widths: storedRows(job).widths,
    rowCount: storedRows(job).collection.rowCount,
    keepCached: isSmall(job),
  }),
  outcome: (rows) => ({ files: { [RESULT_ROWS]: rows.edges }, rows }),
};

const dictionaryRows: RowFiles = {
  makes: (job, index) => ({ [DICTIONARY_ROWS]: dictionaryRowsPath(job, index) }),
  target: ({ sorted }, outputs) => ({
    edgesPath: outputs[DICTIONARY_ROWS],
    widths: sorted.widths,
    rowCount: sorted.collection.rowCount,
  }),
  outcome: (rows) => ({ files: { [DICTIONARY_ROWS]: rows.edges } }),
};

/** For the tasks of phases 1 and 2. */
export function sortedRows(job: JobSpec): RowFiles {
  return job.phrases ? dictionaryRows : resultRows;
}
