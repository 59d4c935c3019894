/** The thread of one task of `verify`. */
import { serve } from '../../core/runtime/threads.js';
import { DamagedIndexError } from '../store/damage.js';
import { runHere, type TaskSpec, type Outcome } from './run-task.js';

export default serve<TaskSpec, Outcome, number>(async (spec, { notify }) => {
  try {
    return { output: await runHere(spec, async (count) => notify(count)) };
  } catch (error) {
    if (!(error instanceof DamagedIndexError)) throw error;
    return { damage: { file: error.file, reason: error.reason, row: error.row } };
  }
});
