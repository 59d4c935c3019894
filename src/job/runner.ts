/** Where a process's tasks run: on worker threads, or for a small job on the calling thread. */
import { EgsaError } from '../../core/errors.js';
import { File } from '../../core/files.js';
import { builtPath, createRegion } from '../../core/kernel.js';
import { threadLimits, type Allocation } from './budget.js';
import { Executor, residentText, type Shared } from './executor.js';
import type { Job } from './job.js';
import type { Task, TaskResult } from './tasks.js';
import type { Reply } from './worker.js';

const TEXT_PIECE_BYTES = 1 << 24;

interface Threads {
  count: number;
  run(task: Task): Promise<TaskResult>;
  /** Stops whatever is running, at once. */
  close(): Promise<void>;
}

async function useCallingThread(shared: Shared): Promise<Threads> {
  const executor = await Executor.create(shared, 0);
  return { count: 1, run: async (task) => executor.run(task), close: async () => {} };
}

async function startWorkers(shared: Shared): Promise<Threads> {
  const { Tinypool } = await import('tinypool');
  const count = shared.allocation.threads;
  const { plan } = shared.spec;
  const pool = new Tinypool({
    filename: builtPath('src/job/worker.js'),
    minThreads: count,
    maxThreads: count,
    workerData: shared,
    execArgv: [],
    resourceLimits: threadLimits(plan.slices.length + plan.partitionCount / plan.runsPerTask),
  });
  // The pool notices a worker's error, but would wait for ever on one that just ends.
  pool.on('error', () => {});
  const death = new Promise<never>((_, reject) => {
    for (const worker of pool.threads) {
      worker.once('exit', () => reject(new Error('a worker thread has died')));
    }
  });
  death.catch(() => {});
  const run = async (task: Task): Promise<TaskResult> => {
    const reply: Reply = await Promise.race([pool.run(task), death]).catch((cause: Error) => {
      throw new EgsaError('job', `task ${task.id} failed: ${cause.message}`, { cause });
    });
    if ('result' in reply) return reply.result;
    throw new EgsaError(reply.code, reply.message);
  };
  const close = async (): Promise<void> => {
    const workers = pool.threads;
    // `destroy` waits for an exit from each worker, which a dead one will not give.
    pool.destroy().catch(() => {});
    await Promise.all(workers.map((worker) => worker.terminate()));
  };
  return { count, run, close };
}

/** No slice may be given to it while a task of phase 1 runs, since the phases share their memory. */
export class Runner {
  private textLoaded?: Promise<void>;

  static async start(job: Job, allocation: Allocation): Promise<Runner> {
    const shared = { spec: job.spec, allocation, region: createRegion(allocation.totalBytes) };
    // A worker takes about as long to start as a million symbols take to sort.
    const inProcess = job.spec.tuning?.inProcess ?? job.isSmall;
    return new Runner(job, shared, await (inProcess ? useCallingThread : startWorkers)(shared));
  }

  private constructor(
    private readonly job: Job,
    private readonly shared: Shared,
    private readonly threads: Threads,
  ) {}

  get threadCount(): number {
    return this.threads.count;
  }

  async run(task: Task): Promise<TaskResult> {
    if (task.kind !== 'slice') this.textLoaded = undefined;
    else if (!this.job.plan.slices[task.index].sources) await (this.textLoaded ??= this.loadText());
    return this.threads.run(task);
  }

  close(): Promise<void> {
    return this.threads.close();
  }

  private async loadText(): Promise<void> {
    const text = residentText(this.job, this.shared);
    if (!text) return;
    const file = File.open(this.job.packedTextPath);
    try {
      for (let done = 0; done < text.length; done += TEXT_PIECE_BYTES) {
        file.read(text.subarray(done, done + TEXT_PIECE_BYTES), done);
        await new Promise(setImmediate);
      }
    } finally {
      file.close();
    }
  }
}
