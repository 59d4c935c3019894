/** Runs a plan: each round takes every tool once over every input, so drift hits all alike. */
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, totalmem } from 'node:os';
import { join, resolve } from 'node:path';
import { writeAtomically } from '../core/files/durable.js';
import { formatSize } from '../core/sizes.js';
import { describeInput, type Input } from './kinds/fasta.js';
import { findGnuTime, measure } from './harness/measure.js';
import { generateFile } from './output.js';
import type { Options, Plan } from './plan.js';
import type { Results, Run } from './summary.js';
import type { Tool } from './tools.js';

type Settings = Options & { signal: AbortSignal };

/** An abort ends the running tool, and returns the runs that had finished. */
export async function runRounds(plan: Plan, settings: Settings): Promise<Results> {
  const results: Results = {
    arguments: process.argv.slice(2),
    date: new Date().toISOString(),
    machine: describeMachine(),
    inputs: [],
    tools: plan.tools.map(({ name, kind }) => ({ name, kind })),
    reference: plan.reference,
    expected: plan.expected,
    runs: [],
  };
  const save = async (): Promise<void> => {
    if (settings.json) await writeAtomically(settings.json, JSON.stringify(results, null, 2));
  };
  findGnuTime();
  mkdirSync(settings.workDir, { recursive: true });
  const scratch = mkdtempSync(resolve(settings.workDir, 'egsa-bench-'));
  try {
    for (const tool of plan.tools) tool.prepare?.(scratch);
    results.inputs = plan.sources.map(({ name, origin }, index) => {
      if (typeof origin === 'string') return describeInput(name, origin);
      const path = join(scratch, `input-${index}.fasta`);
      generateFile(origin, path);
      return describeInput(name, path);
    });
    await save();
    for (const [round, input, tool] of schedule(results.inputs, plan.tools, settings.repetitions)) {
      const earlier = results.runs.filter(
        (run) => run.input === input.name && run.tool === tool.name,
      );
      if (earlier.some((run) => run.outcome !== 'done')) continue;
      const run = await runOnce(tool, input, join(scratch, 'run'), settings);
      results.runs.push(run);
      const note = run.figures ? `${run.figures.wallSeconds.toFixed(2)} s` : run.detail;
      console.error(`round ${round + 1}, ${input.name}, ${tool.name}: ${run.outcome}, ${note}`);
      await save();
    }
  } catch (error) {
    if (!settings.signal.aborted) throw error;
  } finally {
    rmSync(scratch, { recursive: true, force: true, maxRetries: 3 });
  }
  return results;
}

/** Each round starts with another tool. */
function* schedule(
  inputs: Input[],
  tools: Tool[],
  rounds: number,
): Generator<[number, Input, Tool]> {
  for (let round = 0; round < rounds; round++) {
    for (const input of inputs) {
      for (const turn of tools.keys()) yield [round, input, tools[(round + turn) % tools.length]];
    }
  }
}

async function runOnce(tool: Tool, input: Input, folder: string, settings: Settings): Promise<Run> {
  // No run pays for writing back, or deleting, what the one before it left.
  rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  mkdirSync(folder);
  if (spawnSync('sync', ['-f', folder]).status !== 0) spawnSync('sync');

  const run = { input: input.name, tool: tool.name, command: tool.command(input, folder) };
  const measurement = await measure(run.command, folder, settings);
  if (measurement.outcome !== 'done') return { ...run, ...measurement };
  try {
    const { ownFigures, ...findings } = await tool.check(input, folder, measurement.stdout);
    return {
      ...run,
      outcome: 'done',
      figures: { ...measurement.figures, ...ownFigures },
      ...findings,
    };
  } catch (error) {
    settings.signal.throwIfAborted();
    return { ...run, outcome: 'wrong', detail: (error as Error).message };
  }
}

function describeMachine(): string {
  const processor = `${availableParallelism()} × ${cpus()[0]?.model ?? process.arch}`;
  return `${processor}, ${formatSize(totalmem())}, ${process.platform}, Node ${process.version}`;
}
