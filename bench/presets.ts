/** The standing experiments. */
export interface Preset {
  /** When the command line names none. */
  inputs: string[];
  /** Flags to add to each egsa variant, by the name they get. */
  variants?: Record<string, string>;
  /** The built-in tools that run. Default: none. */
  builtins?: string[];
  /** Ratios are per row, to the same tool on the first input. */
  acrossInputs?: boolean;
}

const STRATEGIES = { assembly: 'prefix-assembly', lcp: 'lcp-comparison', induction: 'induction' };

/** All eight subsets, each named by the strategies that stay on. All on comes first. */
function strategyVariants(): Record<string, string> {
  const strategies = Object.entries(STRATEGIES);
  return Object.fromEntries(
    Array.from({ length: 8 }, (_, offBits) => {
      const on = strategies.filter((_, bit) => (offBits & (1 << bit)) === 0);
      const off = strategies.filter((strategy) => !on.includes(strategy));
      const flags = off.map(([, flag]) => `--no-${flag}`).join(' ');
      return [on.map(([name]) => name).join('+') || 'none', flags];
    }),
  );
}

const prefixVariants = Array.from({ length: 26 }, (_, length) => [
  `p${length}`,
  `--prefix-length ${length}`,
]);

const HARD_KINDS = [
  ...['identical', 'near-identical', 'same-read', 'n-runs', 'one-symbol'],
  ...['tandem-short', 'tandem-171', 'tandem-4000', 'tandem-100000', 'nested-arrays'],
  ...['rising-runs', 'falling-runs', 'fibonacci', 'thue-morse'],
];

/** An input without a size gets that of `--size`. */
export const PRESETS: Record<string, Preset> = {
  strategies: { inputs: ['random:', 'protein:'], variants: strategyVariants() },
  prefix: {
    inputs: ['random:', 'protein:'],
    variants: { default: '', ...Object.fromEntries(prefixVariants) },
  },
  hard: {
    inputs: ['random', ...HARD_KINDS].map((kind) => `${kind}:`),
    acrossInputs: true,
  },
  growth: {
    inputs: ['16M', '64M', '256M', '1G'].map((size) => `random:${size}`),
    acrossInputs: true,
  },
  startup: { inputs: ['random:1M'], builtins: ['node'] },
};
