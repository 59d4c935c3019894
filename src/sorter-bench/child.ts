/** The process of one run: it sorts the text once, reports what that took, and checks the result. */
import { setFlagsFromString } from 'node:v8';
import { withFile } from '../../core/files/files.js';
import { Arena, createRegion, type KernelMemory } from '../../core/runtime/kernel.js';
import { KIB } from '../../core/sizes.js';
import { importSorter } from '../../phase1/sorters/index.js';
import type { SortInput, Sorter } from '../../phase1/sorters/base/sorter.js';
import { findWrongRow } from './check.js';
import type { BenchRun } from './results.js';
import type { BenchText } from './text.js';
import type { Report, Trial } from './trial.js';

const PADDING = 64;

function send(report: Report): Promise<void> {
  return new Promise((resolve) => process.send?.(report, () => resolve()));
}

/** Gives the text dense codes, as phase 1 does, and touches every page of the suffix array. */
function prepare(
  arena: Arena,
  { path, length, symbols }: BenchText,
  sorter: Sorter,
): SortInput & { text: Uint8Array } {
  const text = arena.take(length + 2 * PADDING).subarray(PADDING, PADDING + length);
  withFile(path, 'r', (file) => file.read(text, 0, 0, length - 1));
  const codes = new Uint8Array(256);
  symbols.forEach((symbol, index) => (codes[symbol] = index + 1));
  for (let position = 0; position < length; position++) text[position] = codes[text[position]];

  const { buffer, byteOffset } = arena.take(4 * length + PADDING).fill(0xff);
  const suffixArray = new Int32Array(buffer, byteOffset, length);
  const scratch = arena.take(sorter.scratchBytes(length));
  return { text, alphabetSize: symbols.length + 1, suffixArray, scratch };
}

function readGauges(): { time: number; cpuSeconds: number; rssBytes: number } {
  const { user, system } = process.cpuUsage();
  const cpuSeconds = (user + system) / 1e6;
  return { time: performance.now(), cpuSeconds, rssBytes: process.memoryUsage.rss() };
}

function measure(memory: KernelMemory, sorter: Sorter): (input: SortInput) => BenchRun {
  const starts: { name: string; time: number }[] = [];
  const sort = sorter.load(memory, (name) => starts.push({ name, time: performance.now() }));
  return (input) => {
    readGauges(); // The first reading itself takes time and memory.
    const before = readGauges();
    sort(input);
    const after = readGauges();
    const end = after.time;
    if (starts.length === 0) starts.push({ name: 'sort', time: before.time });
    return {
      seconds: (end - starts[0].time) / 1000,
      cpuSeconds: after.cpuSeconds - before.cpuSeconds,
      steps: starts.map(({ name, time }, index) => ({
        name,
        seconds: ((starts[index + 1]?.time ?? end) - time) / 1000,
      })),
      peakRssBytes: Math.max(after.rssBytes, process.resourceUsage().maxRSS * KIB),
      // A kernel never gives memory back, so what it touched is still resident.
      workingBytes: Math.max(0, after.rssBytes - before.rssBytes),
    };
  };
}

async function runTrial(trial: Trial): Promise<Report> {
  const sorter = await importSorter(trial.sorter);
  let arena: Arena;
  try {
    arena = new Arena(createRegion(trial.regionBytes));
  } catch {
    return { outcome: 'out-of-memory', reason: 'the system refused the memory' };
  }
  const sort = measure(arena.region.memory, sorter);
  const input = prepare(arena, trial.text, sorter);
  await send('sorting');
  const run = sort(input);
  await send('checking');
  const row = findWrongRow(input.text, input.suffixArray);
  return row < 0 ? { outcome: 'ok', run } : { outcome: 'wrong', reason: `row ${row} is wrong` };
}

// Whether a hang-up ends the run is for the parent to say.
process.on('SIGHUP', () => undefined);
// A build soon runs optimized code. A single sort would not, unless it is compiled so at once.
setFlagsFromString('--no-liftoff');
setFlagsFromString('--no-wasm-lazy-compilation');
await send(
  await runTrial(JSON.parse(process.argv[2]) as Trial).catch((error: unknown) => ({
    outcome: 'crashed',
    reason: String(error),
  })),
);
