/** What an array element asks Slurm for. That is settled before the input is read. */
import { Budget, MIN_MEMORY_BYTES } from '../../../core/runtime/budget.js';
import { MIB, formatSize } from '../../../core/sizes.js';
import type { Request } from '../../job/request.js';
import type { Allocation } from '../../plan/allocation.js';
import { SlurmError, faultOf, trySubmitting } from './client.js';
import { findMemoryOption } from './sbatch-args.js';
import { patiently } from './waiting.js';

/** Added to what a task is known to need, when the user has set no cap. */
const SPARE_BYTES = 64 * MIB;

/** A job's cgroup counts the files that it reads and writes too, so `--mem` exceeds the cap. */
const CACHE_SHARE = 1 / 4;
const MIN_CACHE_BYTES = 128 * MIB;

const withCache = (capBytes: number): number =>
  capBytes + Math.max(MIN_CACHE_BYTES, CACHE_SHARE * capBytes);

const withoutCache = (bytes: number): number =>
  Math.floor(Math.min(bytes - MIN_CACHE_BYTES, bytes / (1 + CACHE_SHARE)));

/** Slurm says this of a request that no node could meet, and also when the nodes are down. */
const NO_NODE = /configuration (is )?not available|Required node not available/;
const TOO_LARGE = /Memory|CPU count|More processors|Max(Mem|TRES)/;

export interface Offer {
  /** The cap on an element's own memory. */
  capBytes: number;
  /** Its `--mem`, unless the user gives that. */
  memBytes: number;
}

/** The user's own options come last, and so win. Slurm refuses two kinds of memory request. */
function resourceArgs({ options }: Request, threads: number, memBytes: number): string[] {
  const { sbatchArgs = [] } = options;
  const isGiven = findMemoryOption(sbatchArgs, threads);
  const memory = isGiven ? [] : [`--mem=${Math.ceil(memBytes / MIB)}M`];
  return ['--nodes=1', '--ntasks=1', `--cpus-per-task=${threads}`, ...memory, ...sbatchArgs];
}

/** Best first. A cap that the user has set stays, if need be without room for the cache. */
function listOffers({ options, budget }: Request): Offer[] {
  const given = findMemoryOption(options.sbatchArgs ?? [], budget.threads);
  let capBytes = budget.memoryBytes;
  if (options.memory === undefined && given) {
    capBytes = Math.max(MIN_MEMORY_BYTES, Math.min(capBytes, withoutCache(given.bytes)));
  }
  if (given) return [{ capBytes, memBytes: given.bytes }];
  const offers = [{ capBytes, memBytes: withCache(capBytes) }];
  while (options.memory === undefined && capBytes > MIN_MEMORY_BYTES) {
    capBytes = Math.max(MIN_MEMORY_BYTES, Math.floor(capBytes / 2));
    offers.push({ capBytes, memBytes: withCache(capBytes) });
  }
  return [...offers, { capBytes, memBytes: capBytes }];
}

/** The best offer that Slurm would run. Fails if it would run none. */
async function findOffer(request: Request, offers: readonly Offer[]): Promise<Offer> {
  const { options, budget } = request;
  const attempt = (args: string[]): Promise<number | SlurmError> =>
    patiently(() => trySubmitting(args, options.signal), options, { awaitsRoom: true }).catch(
      (error: unknown) => {
        const isForSize = [NO_NODE, TOO_LARGE].some((words) => words.test(String(error)));
        if (faultOf(error) !== 'refused' || !isForSize) throw error;
        return error as SlurmError;
      },
    );
  const argsFor = ({ memBytes }: Offer): string[] =>
    resourceArgs(request, budget.threads, memBytes);

  let verdict: number | SlurmError = Infinity;
  for (const offer of offers) {
    verdict = await attempt(argsFor(offer));
    if (typeof verdict === 'number' && offer.memBytes <= verdict) return offer;
  }
  const least = offers[offers.length - 1];
  if (typeof verdict === 'number') {
    const limit = formatSize(verdict);
    if (least.memBytes < Infinity) {
      options.onWarning?.(`the partition allows a job ${limit} of memory: these may never start`);
    }
    return least;
  }
  // If even the smallest job has no node, that says nothing of the size of ours.
  const memoryName = findMemoryOption(options.sbatchArgs ?? [], 1)?.name ?? '--mem';
  const smallest = await attempt([...argsFor(least), '--cpus-per-task=1', `${memoryName}=1M`]);
  if (typeof smallest !== 'number' && NO_NODE.test(smallest.message)) {
    options.onWarning?.(`no node is up that could run the jobs: ${smallest.message}`);
    return offers[0];
  }
  throw new SlurmError(
    'refused',
    `${verdict.message}\nNo node takes ${argsFor(least).slice(2).join(' ')}: ` +
      'lower --memory or --threads, or name another partition in --sbatch-args.',
  );
}

/** Lowers the request's default budget to what the nodes have. Returns the most to ask for. */
export async function fitToNodes(request: Request): Promise<Offer> {
  const { options, budget } = request;
  const offer = await findOffer(request, listOffers(request));
  const { capBytes, memBytes } = offer;
  if (memBytes <= capBytes) {
    options.onWarning?.(
      `a job's ${formatSize(memBytes)} of memory leave no room for the file cache beside ` +
        `--memory ${formatSize(capBytes)}: it may be slow, or be killed`,
    );
  }
  request.budget = new Budget({ memory: capBytes, threads: budget.threads });
  return offer;
}

/** What this host could afford says nothing of the nodes, so by default a task asks for its needs. */
function taskCapBytes({ options, budget }: Request, { threads, threadBytes }: Allocation): number {
  if (options.memory !== undefined) return budget.memoryBytes;
  const unused = threads * (budget.threadBytes(threads) - threadBytes);
  return Math.max(MIN_MEMORY_BYTES, budget.memoryBytes - Math.max(0, unused - SPARE_BYTES));
}

/** The options of `sbatch` and of `egsa job run` for a planned job. They stay within `offer`. */
export function elementArgs(
  request: Request,
  allocation: Allocation,
  offer: Offer,
): { sbatch: string[]; run: string[] } {
  const { threads } = allocation;
  const capBytes = taskCapBytes(request, allocation);
  const memBytes = Math.min(offer.memBytes, withCache(capBytes));
  // The user's memory may be by the CPU, and the cap was fitted to all of them.
  const isByCpu = findMemoryOption(request.options.sbatchArgs ?? [], 1)?.name.includes('-per-c');
  return {
    sbatch: resourceArgs(request, isByCpu ? request.budget.threads : threads, memBytes),
    run: [`--memory=${capBytes}`, `--threads=${threads}`],
  };
}
