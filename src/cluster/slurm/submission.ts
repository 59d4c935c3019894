/** Submits one Slurm job, and reads its logs. */
import { randomUUID } from 'node:crypto';
import { basename, join } from 'node:path';
import { writeDurably } from '../../../core/files/durable.js';
import { readWhole } from '../../../core/files/files.js';
import { removeFile } from '../../../core/files/folders.js';
import type { Control } from '../../../core/progress.js';
import { jobScript, type Batch } from './batches.js';
import { readQueue, submit } from './client.js';
import { patiently } from './waiting.js';

/** What all of a build's Slurm jobs have in common. */
export interface Submission {
  /** Their name, which is how they are found and cancelled. */
  name: string;
  logFolder: string;
  sbatchArgs: readonly string[];
  runArguments: readonly string[];
}

/** Where Slurm adds its own words to a log. A backslash would switch the pattern off. */
function logPattern(logFolder: string, isArray: boolean): string {
  if (logFolder.includes('\\')) return '/dev/null';
  return join(logFolder.replaceAll('%', '%%'), isArray ? '%A_%a.log' : '%j.log');
}

/**
 * Returns the job's id. A request that gets no answer may have been granted all the same, so the
 * job is then looked for in the queue, by its script, whose name no other has.
 */
export async function submitJob(
  { name, logFolder, sbatchArgs, runArguments }: Submission,
  elements: Batch['elements'],
  dependencyArgs: readonly string[],
  control: Control,
): Promise<string> {
  control.signal?.throwIfAborted();
  const isArray = elements.length > 1;
  const args = [
    ...sbatchArgs,
    `--job-name=${name}`,
    '--chdir=/',
    `--output=${logPattern(logFolder, isArray)}`,
    '--open-mode=append',
    ...(isArray ? [`--array=0-${elements.length - 1}`] : []),
    ...dependencyArgs,
  ];
  const script = join(logFolder, `${randomUUID()}.sh`);
  let hasAsked = false;
  const findOrSubmit = async (): Promise<string> => {
    const queue = hasAsked ? await readQueue(name, control.signal) : [];
    hasAsked = true;
    const found = queue.find(({ command }) => command.includes(basename(script)));
    return found?.job ?? submit(args, script);
  };
  try {
    await writeDurably(script, jobScript(elements, logFolder, runArguments));
    return await patiently(findOrSubmit, control);
  } finally {
    removeFile(script);
  }
}

export interface Log {
  /** Absent if the element left none that can be read. */
  path?: string;
  /** The error with which egsa itself ended. Being stopped by a signal is none. */
  error?: string;
  lastLine?: string;
}

export function readLog({ logFolder }: Submission, id: string): Log {
  const path = join(logFolder, `${id}.log`);
  let lines: string[];
  try {
    lines = readWhole(path).toString().trim().split('\n');
  } catch {
    return {};
  }
  const error = lines.findLast((line) => /^egsa: (?!warning: |stopped by SIG)/.test(line));
  return { path, error: error?.slice('egsa: '.length), lastLine: lines.at(-1) };
}
