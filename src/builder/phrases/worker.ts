/** The parts of cutting and deduplicating that a thread is sent. This is also the script of such a worker. */
import { loadChecksums } from '../../../core/files/checksum.js';
import { traffic } from '../../../core/files/files.js';
import { serve } from '../../../core/runtime/threads.js';
import { StretchCutter, type CutSetup, type Stretch } from '../../../phrases/cut.js';
import { PartGatherer, numberPhrases } from '../../../phrases/deduplicate.js';
import type { GatheringSetup, NumberingTask } from '../../../phrases/deduplicate.js';
import { writeNamelessTable } from '../../store/writing/nameless-table.js';

/** Each takes what all calls of a step share, and gives the function that serves them. */
const STEPS = {
  cut(setup: CutSetup) {
    const cutter = new StretchCutter(setup);
    return (stretch: Stretch) => cutter.cut(stretch);
  },
  number(task: NumberingTask) {
    return (folder: string) => writeNamelessTable(folder, (add) => numberPhrases(task, add));
  },
  gather(setup: GatheringSetup) {
    const gatherer = new PartGatherer(setup);
    return (part: number) => gatherer.gather(part);
  },
};

export type StepName = keyof typeof STEPS;
export type SetupOf<Name extends StepName> = Parameters<(typeof STEPS)[Name]>[0];
export type InputOf<Name extends StepName> = Parameters<ReturnType<(typeof STEPS)[Name]>>[0];
export type OutputOf<Name extends StepName> = ReturnType<ReturnType<(typeof STEPS)[Name]>>;

export interface Step<Name extends StepName> {
  name: Name;
  setup: SetupOf<Name>;
}

export function startStep<Name extends StepName>({
  name,
  setup,
}: Step<Name>): (input: InputOf<Name>) => OutputOf<Name> {
  return STEPS[name](setup as never) as never;
}

/** A worker's answer has the bytes that it moved, for the build's statistics. */
export type Reply<Name extends StepName> = typeof traffic & { output: OutputOf<Name> };

let run: ReturnType<typeof startStep<StepName>> | undefined;

export default serve(async (input: InputOf<StepName>, { shared }): Promise<Reply<StepName>> => {
  await loadChecksums();
  traffic.bytesRead = traffic.bytesWritten = 0;
  run ??= startStep(shared as Step<StepName>);
  const output = run(input);
  return { output, ...traffic };
});
