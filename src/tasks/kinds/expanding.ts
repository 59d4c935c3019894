/** The tasks that make the result of the dictionary's rows: steps 4 and 5 of `phrases/`. */
import { join } from 'node:path';
import { EgsaError } from '../../../core/errors.js';
import { withFile } from '../../../core/files/files.js';
import { range } from '../../../core/range.js';
import { createRegion } from '../../../core/runtime/kernel.js';
import type { RowSource } from '../../../phrases/expand.js';
import { sharedBytes, tablesTaskBytes } from '../../../phrases/sizes.js';
import { readSeam } from '../../../phrases/tables-file.js';
import { writeTables } from '../../../phrases/tables.js';
import type { RangeWriter } from '../../../phrases/write.js';
import { PHRASE_NANOSECONDS } from '../../plan/constants.js';
import { indexPaths } from '../../store/collection-files.js';
import { DictionaryFiles } from '../dictionary-files.js';
import { RESULT_TABLES } from '../products.js';
import { TABLES_FILE, parsePath, scratchPath, type JobSpec } from '../spec.js';
import type { Kind } from '../task.js';
import { DICTIONARY_ROWS, resultRows } from './row-files.js';

function tablesProduct({ phrases }: JobSpec): string {
  return phrases!.isCompact ? RESULT_TABLES : 'tables';
}

export function tablesPath(job: JobSpec): string {
  const { source, isCompact } = job.phrases!;
  if (source) return indexPaths(source.folder).tables;
  return isCompact ? join(job.folder, TABLES_FILE) : scratchPath(job, 'tables');
}

/** Sorts the suffixes of the parse, on one thread that has all of the memory. */
export const tables: Kind<undefined> = {
  name: 'tables',
  phase: 'expand',
  outline(job) {
    const { occurrenceCount } = job.phrases!;
    const work = { rowCount: occurrenceCount, timePerRow: PHRASE_NANOSECONDS.occurrence };
    const makes = { [tablesProduct(job)]: tablesPath(job) };
    return [{ stage: 'tables', needs: [DICTIONARY_ROWS], makes, work }];
  },
  run(_task, { job, outputs }) {
    const [parse, product] = [job.phrases!, tablesProduct(job)];
    const digest = writeTables(createRegion(tablesTaskBytes(parse)), parse, {
      parsePath: parsePath(job.sortedFolder),
      dictionary: new DictionaryFiles(job),
      tablesPath: outputs[product],
    });
    return { files: { [product]: digest } };
  },
};

export function rowSourceOf(job: JobSpec): RowSource {
  const path = tablesPath(job);
  return {
    dictionary: new DictionaryFiles(job),
    seam: (index) => withFile(path, 'r', (file) => readSeam(file, index)),
    contradiction: () => new EgsaError('job', `${path} does not agree with the dictionary's rows`),
  };
}

/** What a thread keeps from one task to the next. */
export interface ExpandingMemory {
  writer: RangeWriter;
  source: RowSource;
}

/** Each task does for a range of the text's rows what the `RangeWriter`'s method of that name does. */
function rangeKind(name: 'expand' | 'measure', timePerRow: number): Kind<ExpandingMemory> {
  const rangeOf = ({ phrases }: JobSpec, index: number): { from: number; to: number } => ({
    from: index * phrases!.rowsPerTask,
    to: Math.min(phrases!.rowCount, (index + 1) * phrases!.rowsPerTask),
  });
  return {
    name,
    phase: 'expand',
    outline(job) {
      const parse = job.phrases!;
      // A process reads the tables once, and should write a few times as much.
      const leastRowsPerProcess = sharedBytes(parse) / 4;
      return range(0, Math.ceil(parse.rowCount / parse.rowsPerTask)).map((index) => {
        const { from, to } = rangeOf(job, index);
        return {
          stage: name,
          needs: parse.source ? [] : [tablesProduct(job), DICTIONARY_ROWS],
          makes: resultRows.makes(job, index),
          work: { rowCount: to - from, timePerRow, leastRowsPerProcess },
        };
      });
    },
    async run({ index }, { job, memory: { writer, source }, outputs }) {
      const target = resultRows.target(job, outputs);
      return resultRows.outcome(await writer[name]({ ...rangeOf(job, index), source, target }));
    },
  };
}

export const expand = rangeKind('expand', PHRASE_NANOSECONDS.expandedRow);
export const measure = rangeKind('measure', PHRASE_NANOSECONDS.measuredRow);
