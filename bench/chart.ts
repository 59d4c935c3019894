/** `npm run chart`: the figures of `npm run bench -- --json` as an SVG. */
import { writeFileSync } from 'node:fs';
import { Command } from 'commander';
import { EgsaError } from '../core/errors.js';
import { readWhole } from '../core/files/files.js';
import { drawChart } from './plot.js';
import { runScript } from './harness/script.js';
import type { Results } from './summary.js';

function readResults(path: string): Results {
  const text = readWhole(path).toString();
  try {
    const results = JSON.parse(text) as Results;
    if (Array.isArray(results.runs)) return results;
  } catch {
    // Refused below, like JSON of another shape.
  }
  throw new EgsaError('input', `${path} is not what "npm run bench -- --json" writes`);
}

await runScript(
  new Command('chart')
    .description('Draws median wall time against peak memory, a panel per input.')
    .argument('<json...>', 'from "npm run bench -- --json"')
    .requiredOption('-o, --output <svg>', 'the file to write')
    .action((paths: string[], { output }: { output: string }) => {
      writeFileSync(output, drawChart(paths.map(readResults)));
    }),
);
