/** The thread of one task of `verify`. */
import { parentPort, workerData } from 'node:worker_threads';
import { EgsaError } from '../../core/errors.js';
import { DamagedIndexError } from '../store/damage.js';
import { runHere, type Order, type WorkerMessage } from './run-task.js';

function post(message: WorkerMessage): void {
  parentPort?.postMessage(message);
}

try {
  post({ output: await runHere(workerData as Order, async (advanced) => post({ advanced })) });
} catch (error) {
  if (error instanceof DamagedIndexError) {
    post({ damage: { file: error.file, reason: error.reason, row: error.row } });
  } else if (error instanceof EgsaError) {
    post({ failure: { code: error.code, message: error.message } });
  } else throw error;
}
