/** `npm run generate`: a seeded collection as FASTA. */
import { Command } from 'commander';
import { KINDS, type Recipe } from './collections.js';
import { generateFile, generateToStdout } from './output.js';
import { numberFrom, runScript, symbolCount } from './harness/script.js';

type Options = Omit<Recipe, 'kind' | 'size'> & { output?: string };

const kindLines = Object.entries(KINDS).map(([kind, { about }]) => `  ${kind.padEnd(16)}${about}`);

await runScript(
  new Command('generate')
    .description('Writes a collection as FASTA. The same arguments give the same bytes.')
    .argument('<kind>', 'see below')
    .argument('<size>', 'symbols, such as 2200000000 or 20M (powers of 1024)', symbolCount)
    .option('--seed <n>', 'of the random numbers', numberFrom(0), 1)
    .option('--from <fasta>', 'the real sequence that mutated, haplotypes and coverage copy')
    .option('--copies <n>', 'haplotypes, or the depth of coverage (default: 10)', numberFrom(1))
    .option('--length <size>', 'of a sequence, read, genome, N run or random unit', symbolCount)
    .option('--mutation-rate <rate>', 'substitutions per copied symbol', numberFrom(0, 1))
    .option('-o, --output <file>', 'default: standard output')
    .addHelpText('after', `\nKinds:\n${kindLines.join('\n')}`)
    .action((kind: string, size: number, options: Options) => {
      const recipe = { kind, size, ...options };
      if (options.output) return generateFile(recipe, options.output);
      const { npm_lifecycle_event: script, npm_config_loglevel: level } = process.env;
      if (script === 'generate' && level !== 'silent') {
        console.error('warning: npm\'s ">" lines read as FASTA headers: use "npm run -s", or -o');
      }
      generateToStdout(recipe);
    }),
);
