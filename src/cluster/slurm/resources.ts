/** What an array element asks Slurm for. That is settled before the input is read. */
import { Budget, MIN_MEMORY_BYTES } from '../../../core/runtime/budget.js';
import { MIB, formatSize } from '../../../core/sizes.js';
import type { Request } from '../../job/request.js';
import type { Allocation } from '../../plan/allocation.js';
import { SlurmError, faultOf, trySubmitting, type PartitionMemory } from './client.js';
import { asksForNoMemory, countCpus, findMemoryOption, forSbatch } from './sbatch-args.js';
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
  /** No memory is asked for, and `memBytes` is what the partition gives. */
  isUnasked?: boolean;
}

/** The user's own options come last, and so win. Slurm refuses two kinds of memory request. */
function resourceArgs({ options }: Request, threads: number, offer: Offer): string[] {
  const { sbatchArgs = [] } = options;
  const isGiven = findMemoryOption(sbatchArgs, threads);
  const memory = isGiven || offer.isUnasked ? [] : [`--mem=${Math.ceil(offer.memBytes / MIB)}M`];
  return [
    '--nodes=1',
    '--ntasks=1',
    `--cpus-per-task=${threads}`,
    ...memory,
    ...forSbatch(sbatchArgs),
  ];
}

/** For memory that is not ours to choose. A cap that the user has set stays. */
function offerWithin({ options, budget }: Request, memBytes: number): Offer {
  const fitted = Math.max(MIN_MEMORY_BYTES, Math.min(budget.memoryBytes, withoutCache(memBytes)));
  return { capBytes: options.memory === undefined ? fitted : budget.memoryBytes, memBytes };
}

/** Best first. A cap that the user has set stays, if need be without room for the cache. */
function listOffers(request: Request): Offer[] {
  const { options, budget } = request;
  const given = findMemoryOption(options.sbatchArgs ?? [], budget.threads);
  if (given) return [offerWithin(request, given.bytes)];
  let capBytes = budget.memoryBytes;
  const offers = [{ capBytes, memBytes: withCache(capBytes) }];
  while (options.memory === undefined && capBytes > MIN_MEMORY_BYTES) {
    capBytes = Math.max(MIN_MEMORY_BYTES, Math.floor(capBytes / 2));
    offers.push({ capBytes, memBytes: withCache(capBytes) });
  }
  return [...offers, { capBytes, memBytes: capBytes }];
}

function tryPatiently({ options }: Request, args: string[]): Promise<PartitionMemory> {
  return patiently(() => trySubmitting(args, options.signal), options, { awaitsRoom: true });
}

/** The best offer that Slurm would run. Fails if it would run none. */
async function findOffer(request: Request, offers: readonly Offer[]): Promise<Offer> {
  const { options, budget } = request;
  const { sbatchArgs = [] } = options;
  const attempt = (args: string[]): Promise<PartitionMemory | SlurmError> =>
    tryPatiently(request, args).catch((error: unknown) => {
      const isForSize = [NO_NODE, TOO_LARGE].some((words) => words.test(String(error)));
      if (faultOf(error) !== 'refused' || !isForSize) throw error;
      return error as SlurmError;
    });
  const argsFor = (offer: Offer): string[] => resourceArgs(request, budget.threads, offer);

  let verdict!: PartitionMemory | SlurmError;
  for (const offer of offers) {
    verdict = await attempt(argsFor(offer));
    if (verdict instanceof SlurmError) continue;
    if (offer.isUnasked) {
      const byCpu = verdict.defaultPerCpu * countCpus(sbatchArgs, budget.threads);
      return { ...offer, ...offerWithin(request, Math.min(verdict.defaultPerNode, byCpu)) };
    }
    if (offer.memBytes <= verdict.mostPerNode) return offer;
  }
  const least = offers[offers.length - 1];
  if (!(verdict instanceof SlurmError)) {
    const limit = formatSize(verdict.mostPerNode);
    if (least.memBytes < Infinity) {
      options.onWarning?.(`the partition allows a job ${limit} of memory: these may never start`);
    }
    return least;
  }
  // If even the smallest job has no node, that says nothing of the size of ours.
  const memory = least.isUnasked ? [] : [`${findMemoryOption(sbatchArgs, 1)?.name ?? '--mem'}=1M`];
  const smallest = await attempt([...argsFor(least), '--cpus-per-task=1', ...memory]);
  if (smallest instanceof SlurmError && NO_NODE.test(smallest.message)) {
    options.onWarning?.(`no node is up that could run the jobs: ${smallest.message}`);
    return offers[0];
  }
  throw new SlurmError(
    'refused',
    `${verdict.message}\nNo node takes ${argsFor(least).slice(2).join(' ')}: ` +
      'lower --memory or --threads, or name another partition in --sbatch-args.',
  );
}

/** Each site words its ban on `--mem` in its own way. It shows in that even the least is refused, and none is not. */
async function chooseOffer(request: Request): Promise<Offer> {
  const { options, budget } = request;
  const { sbatchArgs = [] } = options;
  const unasked = { capBytes: budget.memoryBytes, memBytes: Infinity, isUnasked: true };
  if (asksForNoMemory(sbatchArgs)) return findOffer(request, [unasked]);
  const isTaken = (offer: Offer): Promise<boolean> =>
    tryPatiently(request, resourceArgs(request, budget.threads, offer)).then(
      () => true,
      (error: unknown) => faultOf(error) !== 'refused' && Promise.reject(error),
    );
  try {
    return await findOffer(request, listOffers(request));
  } catch (error) {
    if (faultOf(error) !== 'refused' || findMemoryOption(sbatchArgs, 1)) throw error;
    if ((await isTaken({ capBytes: MIB, memBytes: MIB })) || !(await isTaken(unasked))) throw error;
    const [refusal] = (error as Error).message.split('\n');
    options.onWarning?.(`the jobs go without --mem, and get the site's default: ${refusal}`);
    return findOffer(request, [unasked]);
  }
}

/** Lowers the request's default budget to what the nodes have. Returns the most to ask for. */
export async function fitToNodes(request: Request): Promise<Offer> {
  const { options, budget } = request;
  const offer = await chooseOffer(request);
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
  // The memory may be by the CPU, and the cap was fitted to all of them.
  const given = findMemoryOption(request.options.sbatchArgs ?? [], 1);
  const isByCpu = offer.isUnasked || given?.name.includes('-per-c');
  return {
    sbatch: resourceArgs(request, isByCpu ? request.budget.threads : threads, {
      ...offer,
      memBytes,
    }),
    run: [`--memory=${capBytes}`, `--threads=${threads}`],
  };
}
