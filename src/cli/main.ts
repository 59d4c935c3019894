#!/usr/bin/env node
/**
 * The `egsa` command. A file in `commands/` declares its options at start-up and imports the library
 * only in its action, so that no command pays for another's code.
 */
import { createRequire } from 'node:module';
import { Command } from 'commander';
import { addBench } from './commands/bench.js';
import { addBuild } from './commands/build.js';
import { addCommon } from './finders/common.js';
import { addBwt } from './commands/bwt.js';
import { addDump } from './commands/dump.js';
import { addExpand } from './commands/expand.js';
import { addExport } from './commands/export.js';
import { addExtract } from './commands/extract.js';
import { addInfo } from './commands/info.js';
import { addJob } from './commands/job.js';
import { addKmers } from './finders/kmers.js';
import { addMappability } from './finders/mappability.js';
import { addMask } from './finders/mask.js';
import { addMatch } from './commands/match.js';
import { addMums } from './finders/mums.js';
import { ORIGINAL_HELP, createOriginal, isOriginal } from './commands/original.js';
import { addCount, addLocate } from './commands/search.js';
import { addOverlaps } from './finders/overlaps.js';
import { addRepeats } from './finders/repeats.js';
import { addReport } from './finders/report.js';
import { addUnique } from './finders/unique.js';
import { addVerify } from './commands/verify.js';
import { addConventions } from './shared/conventions.js';
import { exitWithError, handleLosses } from './shared/exit.js';
import { hintFor } from './shared/hints.js';
import { examples } from './shared/options.js';
import { relaunchIfLimited } from './relaunch.js';

const COMMANDS = [
  addBuild,
  addBwt,
  addExpand,
  addInfo,
  addVerify,
  addDump,
  addCount,
  addLocate,
  addMatch,
  addRepeats,
  addCommon,
  addMums,
  addOverlaps,
  addMask,
  addMappability,
  addUnique,
  addKmers,
  addExtract,
  addExport,
  addReport,
  addBench,
  addJob,
];

const { version, description } = createRequire(import.meta.url)('egsa/package.json') as {
  version: string;
  description: string;
};

const program = new Command('egsa')
  .description(description)
  .version(version)
  .enablePositionalOptions()
  .configureOutput({ outputError: () => undefined })
  .exitOverride()
  .addHelpText('after', ORIGINAL_HELP)
  .addHelpText(
    'after',
    examples('egsa build genomes.fasta -o index', 'egsa info index', 'egsa build --help'),
  );
for (const addCommand of COMMANDS) addCommand(program);
addConventions(program);

// V8's background threads can start on the kernels while this one loads the library.
program.hook('preSubcommand', async (_, command) => {
  if (command.name() === 'build') (await import('./compiler.js')).tuneCompiler();
});

function run(): void {
  const chosen = isOriginal(process.argv.slice(2), program) ? createOriginal(program) : program;
  // The bundle is CommonJS, so there is no `await` here to fail a command that can never end.
  const failStalled = (): void => exitWithError(new Error('stall: nothing is left to wait for'));
  process.once('beforeExit', failStalled);
  void chosen
    .parseAsync()
    .catch((error: unknown) => {
      const command = program.commands.find((known) => known.name() === program.args[0]);
      const inner = command?.commands.find((known) => known.name() === program.args[1]);
      const words = ['egsa', command?.name(), inner?.name()].filter(Boolean).join(' ');
      exitWithError(error, words, hintFor(error, inner ?? command ?? chosen));
    })
    .finally(() => process.off('beforeExit', failStalled));
}

handleLosses();
if (!relaunchIfLimited()) run();
