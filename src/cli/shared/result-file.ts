/** `-o FILE`. For the length of the command the file is standard output, so no command has to know of it. */
import { Writable } from 'node:stream';
import type { Command } from 'commander';
import { OutputFile, checkOutputFile } from '../../../core/files/output-file.js';
import { startShell } from '../../../core/shell.js';
import { filesBehind } from '../../input/sources/kept-files.js';
import { exitOnWriteError } from './exit.js';

/** Arguments of these names are no paths. */
const WORDS = /^(pattern|name|region)/i;

/**
 * A signal handler would have to wait for the event loop, which a long search holds up, and none sees
 * SIGKILL. So a shell removes the draft when this process is gone.
 */
const REMOVE_DRAFT = `trap '' HUP INT TERM; read -r _; rm -f -- "$1"`;

/** The files that the command reads, and the others that it writes. */
function filesOf(command: Command): string[] {
  const operands = command.registeredArguments.map((argument, at): unknown =>
    WORDS.test(argument.name()) ? [] : command.processedArgs[at],
  );
  const values = command.options
    .filter(({ flags, long }) => /<(file|path)/.test(flags) && long !== '--output')
    .map((option): unknown => command.getOptionValue(option.attributeName()));
  return [...operands, ...values]
    .flat()
    .flatMap((path) => (typeof path === 'string' ? filesBehind(path, command.opts()) : []));
}

/** Returns what gives the file its name, once the command has succeeded. */
export function printInto(path: string, command: Command): () => void {
  checkOutputFile(path, { keep: filesOf(command) });
  const file = new OutputFile(path);
  process.on('exit', () => file.discard());
  if (file.draft) startShell('egsa-draft', REMOVE_DRAFT, file.draft);
  let failure: unknown;
  const stream = new Writable({
    write(chunk: Buffer, _, done): void {
      try {
        file.append(chunk);
      } catch (error) {
        failure = error;
      }
      done(failure as Error | undefined);
    },
  });
  exitOnWriteError(stream);
  Object.defineProperty(process, 'stdout', { value: stream });
  // A failed write ends the process by itself, though not before a command that did not wait for it.
  return () => void (failure ?? file.complete());
}
