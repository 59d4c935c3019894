/** What egsa must know of the user's own options for `sbatch`. */
import { EgsaError } from '../../../core/errors.js';
import { KIB, MIB } from '../../../core/sizes.js';

/** The options that a build sets itself, or that would hide its jobs from it. */
const RESERVED_NAMES =
  'array job-name output error open-mode chdir wrap wait clusters test-only'.split(' ');
/** Their letters, which may follow those of options that take no value. */
const RESERVED_LETTERS = /^-[HOQsv]*[aJoeDWM]/;

/** With these, `sbatch` submits nothing. */
const IDLE = /^(--(help?|us(a|ag|age)?|vers(i|io|ion)?)$|-[HOQsv]*[hV])/;

/** egsa's own word for a site that forbids `--mem`. Slurm has none. */
const NO_MEMORY = '--mem=none';

/** `sbatch` takes any beginning of a long option's name. */
function isReserved(arg: string): boolean {
  const name = /^--([^=]+)/.exec(arg)?.[1];
  return name ? RESERVED_NAMES.some((full) => full.startsWith(name)) : RESERVED_LETTERS.test(arg);
}

export function checkSbatchArgs(args: readonly string[]): void {
  const refused = args.find((arg) => isReserved(arg) || IDLE.test(arg));
  if (refused === undefined) return;
  const why = isReserved(refused) ? 'egsa sets that itself' : 'sbatch would submit nothing';
  throw new EgsaError('usage', `--sbatch-args cannot take ${refused}: ${why}`);
}

/** Those to hand on. `--quiet` would keep each job's id from us, and nobody else sees what `sbatch` prints. */
export function forSbatch(args: readonly string[]): string[] {
  return args.flatMap((arg) => {
    if (arg === NO_MEMORY || /^(--qu(i|ie|iet)?|-Q+)$/.test(arg)) return [];
    return arg.replace(/^-[HOQsv]+/, (letters) => letters.replaceAll('Q', ''));
  });
}

export function asksForNoMemory(args: readonly string[]): boolean {
  return args.includes(NO_MEMORY);
}

export function asksForHold(args: readonly string[]): boolean {
  return args.some((arg) => /^(--ho(ld?)?$|-[OQsv]*H)/.test(arg));
}

/** The last option that matches. `pattern` captures its name, and its value if that is attached. */
function findOption(args: readonly string[], pattern: RegExp): [string, string] | undefined {
  const at = args.findLastIndex((arg) => pattern.test(arg));
  const match = at < 0 ? null : pattern.exec(args[at]);
  return match ? [match[1], match[2] || (args[at + 1] ?? '')] : undefined;
}

export interface MemoryOption {
  /** `--mem`, or one of the two that Slurm refuses beside it. */
  name: string;
  /** For an element. Infinite where that depends on the node, as with `--mem=0`. */
  bytes: number;
}

export function findMemoryOption(
  args: readonly string[],
  threads: number,
): MemoryOption | undefined {
  const [name, value] = findOption(args, /^(--mem(?:-per-[cg]\w*)?)(?:=(.*))?$/) ?? [];
  if (!name || value === undefined) return undefined;
  const [, count, unit] = /^(\d+)([KMGT]?)B?$/.exec(value.toUpperCase()) ?? [];
  const bytes = Number(count) * (unit ? KIB ** ('KMGT'.indexOf(unit) + 1) : MIB);
  if (!bytes || name.startsWith('--mem-per-g')) return { name, bytes: Infinity };
  return { name, bytes: name === '--mem' ? bytes : bytes * countCpus(args, threads) };
}

/** The CPUs of an element. */
export function countCpus(args: readonly string[], threads: number): number {
  return Number(findOption(args, /^(-c|--cpus-per-t\w*)=?(\d*)$/)?.[1] ?? threads);
}
