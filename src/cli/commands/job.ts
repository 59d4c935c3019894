/** A build in steps, for a scheduler to drive. */
import { InvalidArgumentError, type Command } from 'commander';
import { countOf } from '../../../core/figures.js';
import type { RunTasksOptions } from '../../cluster/run-tasks.js';
import type { JobStatus } from '../../cluster/status.js';
import type { PlanOptions } from '../../plan/options.js';
import { formatJson } from '../shared/format.js';
import { examples, wholeNumber, type GlobalFlags } from '../shared/options.js';
import type { Task } from '../shared/reporter.js';
import { addIndexOptions, addJobOptions, type Flags } from './build.js';

const JOB_ARGUMENT = ['<dir>', 'the folder that egsa job plan -o was given'] as const;

export function addJob(program: Command): void {
  const job = program
    .command('job')
    .description('build an index step by step, under any scheduler')
    .addHelpText(
      'after',
      examples(
        'egsa job plan genomes.fasta -o index -m 2G -t 4',
        'egsa job run index --all --share 0/8',
        'egsa job finish index',
      ),
    );
  for (const add of [addPlan, addList, addRun, addFinish, addDiscard]) add(job);
}

async function report<T>(command: Command, task: Task<T>): Promise<T> {
  const { runReported } = await import('../shared/reporter.js');
  const { quiet } = command.optsWithGlobals<GlobalFlags>();
  return runReported({ quiet, advice: 'to continue, run the same command again', ...task });
}

function addPlan(job: Command): void {
  const command = job
    .command('plan')
    .description(
      "read the input and plan the tasks, or check an unfinished job's; print them as JSON",
    );
  addJobOptions(addIndexOptions(command)).action(
    async (input: string[], flags: Flags<PlanOptions>) => {
      const { planJob } = await import('../../builder/plan-job.js');
      const status = await report<JobStatus>(command, {
        run: (control) => planJob({ ...flags, input, tmpDirs: flags.tmpDir, ...control }),
        summarize: ({ state, tasks, tasksDone, stages, phraseLength }) =>
          state === 'complete'
            ? `${flags.output} is already complete`
            : `planned ${flags.output}: ${countOf(tasks, 'task')} in ` +
              `${countOf(stages.length, 'stage')}, ${tasksDone} done` +
              (phraseLength ? `, by phrases of about ${countOf(phraseLength, 'symbol')}` : ''),
      });
      process.stdout.write(formatJson(status));
    },
  );
}

function addList(job: Command): void {
  job
    .command('list')
    .description('print the stages and their tasks as JSON')
    .argument(...JOB_ARGUMENT)
    .action(async (folder: string) => {
      const { jobStatus } = await import('../../cluster/status.js');
      process.stdout.write(formatJson(await jobStatus(folder)));
    });
}

function parseShare(text: string): RunTasksOptions['share'] {
  const match = /^(\d+)\/(\d+)$/.exec(text);
  if (!match) throw new InvalidArgumentError('It must be two numbers, such as 0/8.');
  return { index: Number(match[1]), count: Number(match[2]) };
}

function addRun(job: Command): void {
  const command = job
    .command('run')
    .description('run tasks, a stage or all stages, or a share of those; what is done is skipped')
    .argument(...JOB_ARGUMENT)
    .argument('[task...]', 'ids, such as sort-3')
    .option('--stage <name>', 'run the tasks of this stage')
    .option('--all', 'run every stage in turn, and wait for the other shares between stages')
    .option('--share <i/n>', 'only share i of n of the stage, or of each, from 0/n', parseShare)
    .option('-m, --memory <size>', "cap on this process's peak memory (default: as for plan)")
    .option('-t, --threads <n>', 'threads to use (default: as for plan)', wholeNumber(1));
  command.action(async (folder: string, tasks: string[], flags: RunTasksOptions) => {
    // Like SIGUSR1, this is a scheduler's notice of a time limit. Each finished task is saved already.
    process.on('SIGUSR2', () => undefined);
    const { runJobTasks } = await import('../../cluster/run-tasks.js');
    await report<string[]>(command, {
      run: (control) => runJobTasks(folder, { ...flags, tasks, ...control }),
      summarize: ({ length }) =>
        length > 0 ? `ran ${countOf(length, 'task')}` : 'nothing was left to run',
    });
  });
}

function addFinish(job: Command): void {
  const command = job
    .command('finish')
    .description("check the tasks' work and make the index of it")
    .argument(...JOB_ARGUMENT);
  command.action(async (folder: string) => {
    const { finishJob } = await import('../../cluster/finish.js');
    await report<JobStatus>(command, {
      run: (control) => finishJob(folder, control),
      summarize: ({ rows }) => `${folder} is complete: ${countOf(rows ?? 0, 'row')}`,
    });
  });
}

function addDiscard(job: Command): void {
  const command = job
    .command('discard')
    .description('delete an unfinished job and its temporary files; a complete index stays')
    .argument('<output>', 'what -o was given: the folder of an index, or the file of a BWT');
  command.action(async (output: string) => {
    const { discardJob } = await import('../../job/discard.js');
    await report<boolean>(command, {
      run: (control) => discardJob(output, control),
      summarize: (found) =>
        found ? `discarded the job of ${output}` : `${output} has no unfinished job`,
    });
  });
}
