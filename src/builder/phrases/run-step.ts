/** Runs one step of cutting on threads of its own, so that its memory is given back before the next. */
import { traffic } from '../../../core/files/files.js';
import { unlessAborted, type Monitor } from '../../../core/monitor.js';
import { range } from '../../../core/range.js';
import { builtPath } from '../../../core/runtime/kernel.js';
import { startThreads } from '../../../core/runtime/threads.js';
import { startStep } from './worker.js';
import type { InputOf, OutputOf, Reply, Step, StepName } from './worker.js';

export interface StepOptions {
  /** 0 runs the step on the calling thread. */
  workerCount: number;
  monitor: Monitor;
  /** What the whole step adds to the monitor's progress. */
  amount: number;
}

/** Returns the output of each input. */
export async function runStep<Name extends StepName>(
  step: Step<Name>,
  inputs: readonly InputOf<Name>[],
  { workerCount, monitor, amount }: StepOptions,
): Promise<OutputOf<Name>[]> {
  const outputs: OutputOf<Name>[] = [];
  const doneBefore = monitor.done;
  const waiting = inputs.entries();
  let doneCount = 0;
  const work = async (run: (input: InputOf<Name>) => Promise<OutputOf<Name>>): Promise<void> => {
    for (const [index, input] of waiting) {
      outputs[index] = await run(input);
      monitor.done = doneBefore + Math.floor((amount * ++doneCount) / inputs.length);
      await monitor.pause();
    }
  };

  if (workerCount === 0) {
    const run = startStep(step);
    await work(async (input) => run(input));
    return outputs;
  }
  const count = Math.min(workerCount, inputs.length);
  const threads = await startThreads<InputOf<Name>, Reply<Name>>({
    script: builtPath('src/builder/phrases/worker.js'),
    count,
    shared: step,
    heapLimits: { maxYoungGenerationSizeMb: 2, maxOldGenerationSizeMb: 32 },
  });
  const runOnWorker = async (input: InputOf<Name>): Promise<OutputOf<Name>> => {
    const reply = await threads.run('cutting the text into phrases', input);
    traffic.bytesRead += reply.bytesRead;
    traffic.bytesWritten += reply.bytesWritten;
    return reply.output;
  };
  try {
    await unlessAborted(Promise.all(range(0, count).map(() => work(runOnWorker))), monitor.signal);
    return outputs;
  } finally {
    await threads.close();
  }
}
