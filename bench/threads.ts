/** `npm run bench:threads`: simulates a build on more threads than this machine has. */
import { writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { Command } from 'commander';
import tmp from 'tmp';
import { MIN_MEMORY_BYTES } from '../core/runtime/budget.js';
import { parseSize } from '../core/sizes.js';
import { buildTarget } from '../src/builder/build.js';
import { IndexTarget } from '../src/job/targets/index-target.js';
import type { Job } from '../src/job/job.js';
import { Request } from '../src/job/request.js';
import type { BuildStats } from '../src/job/stats.js';
import type { Task } from '../src/tasks/task.js';
import { thisProcess } from '../src/job/site.js';
import { replay } from './schedule.js';
import { numberFrom, runScript } from './harness/script.js';

interface Options {
  threads: number[];
  threadMemory: string;
  json?: string;
  workDir?: string;
}

/** Plans for `threads`, and runs the tasks on no more threads than there are cores. */
async function measure(
  input: string,
  threads: number,
  { threadMemory, workDir }: Options,
): Promise<{ stats: BuildStats; job: Job }> {
  const folder = tmp.dirSync({ prefix: 'egsa-threads', tmpdir: workDir, unsafeCleanup: true });
  const memory = Math.max(MIN_MEMORY_BYTES, threads * parseSize(threadMemory, '--thread-memory'));
  const workerCount = Math.min(threads, availableParallelism());
  const request = new Request({ input, output: folder.name, threads, memory }, { workerCount });
  const site = thisProcess(request);
  let job!: Job;
  try {
    const stats = await buildTarget(new IndexTarget(folder.name), request, {
      ...site,
      runTasks: (jobFolder, planned, meter) => site.runTasks(jobFolder, (job = planned), meter),
    });
    return { stats, job };
  } finally {
    folder.removeCallback();
  }
}

async function simulate(input: string, options: Options): Promise<void> {
  console.log(
    '| threads | tasks | in tasks, s | serial, s | longest chain, s | wall, s | speed-up |',
  );
  console.log('| - | - | - | - | - | - | - |');
  const times = [];
  for (const wanted of options.threads) {
    const { stats, job } = await measure(input, wanted, options);
    const { threads, taskSeconds, serialSeconds, longestChain } = stats;
    const secondsOf = ({ id }: Task): number => job.results.get(id)!.seconds;
    const wall = serialSeconds + replay(job.tasks, secondsOf, threads);
    const speedUp = (serialSeconds + taskSeconds) / wall;
    const figures = [taskSeconds, serialSeconds, longestChain.seconds, wall, speedUp];
    const cells = [threads, job.tasks.length, ...figures.map((figure) => figure.toFixed(1))];
    console.log(`| ${cells.join(' | ')} |`);
    times.push({ stats, tasks: job.tasks.map((task) => ({ ...task, seconds: secondsOf(task) })) });
  }
  if (options.json) writeFileSync(options.json, JSON.stringify(times));
}

await runScript(
  new Command('bench:threads')
    .description('Measures the tasks of a build, and replays them on simulated threads.')
    .argument('<input>', 'a file of sequences')
    .option(
      '--threads <counts>',
      'the threads to plan for and to simulate',
      (counts) => counts.split(',').map(numberFrom(1)),
      [16, 64],
    )
    .option('--thread-memory <size>', '--memory is this much for each thread', '128M')
    .option('--json <file>', "writes each build's statistics, and its tasks with their seconds")
    .option('--work-dir <folder>', 'where to build (default: the temporary folder)')
    .action(simulate),
);
