/** What a worker thread of the pool runs. */
import { EgsaError, type ErrorCode } from '../../core/errors.js';
import { Executor, type Shared } from './executor.js';
import type { Task, TaskResult } from './tasks.js';

/** An error's class does not survive the way to another thread, so an `EgsaError` goes as data. */
export type Reply = { result: TaskResult } | { code: ErrorCode; message: string };

let executor: Executor | undefined;

export default async function runTask(task: Task): Promise<Reply> {
  const { workerData, workerId } = process.__tinypool_state__;
  executor ??= await Executor.create(workerData as Shared, workerId - 1);
  try {
    return { result: executor.run(task) };
  } catch (error) {
    if (error instanceof EgsaError) return { code: error.code, message: error.message };
    throw error;
  }
}
