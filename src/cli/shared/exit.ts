/** How the process ends: 0 on success, 1 on a failure, 2 on wrong usage, 128 + N on signal N. */
import { closeSync, fstatSync } from 'node:fs';
import { constants } from 'node:os';
import type { Writable } from 'node:stream';
import { CommanderError } from 'commander';
import { memoryRefusal } from '../../../core/runtime/address-space.js';
import { EgsaError, ioError, systemCode } from '../../../core/errors.js';
import { printable } from '../../print/escape.js';

export const STOP_SIGNALS = ['SIGINT', 'SIGTERM'] as const;

/** Holds the process id of the command that waits for this one: see `relaunch.ts`. */
export const LAUNCHER_VARIABLE = 'EGSA_LAUNCHER';

const launcher = Number(process.env[LAUNCHER_VARIABLE]);
delete process.env[LAUNCHER_VARIABLE];

class Interruption extends Error {
  readonly exitCode: number;

  constructor(signal: (typeof STOP_SIGNALS)[number], advice?: string) {
    super(`stopped by ${signal}${advice ? `: ${advice}` : ''}`);
    this.exitCode = 128 + constants.signals[signal];
  }
}

/**
 * Runs `work` with a signal that SIGINT and SIGTERM abort; a second one ends the process at once.
 * `advice` tells the user how to continue.
 */
export async function interruptible<T>(
  work: (signal: AbortSignal) => Promise<T>,
  advice?: string,
): Promise<T> {
  const controller = new AbortController();
  const stopListening = (): void => STOP_SIGNALS.forEach((name) => process.off(name, interrupt));
  const interrupt = (signal: (typeof STOP_SIGNALS)[number]): void => {
    // The system's default action needs no turn of the event loop. But Ctrl-C reaches a launcher's
    // child twice, so there the launcher does the counting.
    if (!launcher) stopListening();
    controller.abort(new Interruption(signal, advice));
  };
  STOP_SIGNALS.forEach((name) => process.on(name, interrupt));
  try {
    return await work(controller.signal);
  } catch (error) {
    throw controller.signal.aborted ? controller.signal.reason : error;
  } finally {
    stopListening();
  }
}

let outlivesReader = false;

/** For a command that also writes a file: it goes on when its output is no longer read. */
export function outliveReader(): void {
  outlivesReader = true;
}

/** Whether the command goes on after this failure of standard output. */
export function isOutlived(error: unknown): boolean {
  return outlivesReader && systemCode(error) === 'EPIPE';
}

/** A reader that has seen enough (`| head`) is no failure. */
export function exitOnWriteError(output: Writable): void {
  output.on('error', (error) => {
    if (isOutlived(error)) return;
    if (systemCode(error) === 'EPIPE') process.exit(0);
    exitWithError(error instanceof EgsaError ? error : ioError('write', 'standard output', error));
  });
}

/** Sets what happens when the reader of the output, the log, the terminal or the launcher is gone. */
export function handleLosses(): void {
  exitOnWriteError(process.stdout);
  // A lost log must not stop a build.
  process.stderr.on('error', () => undefined);
  [process.stdout, process.stderr].forEach(emitWriteErrors);
  // `nohup` ignores SIGHUP, but Node undoes that before any script runs. What is left to see of
  // `nohup` is that it takes the output off the terminal.
  if (!process.stdout.isTTY && !process.stderr.isTTY) process.on('SIGHUP', () => undefined);
  // Schedulers send this ahead of a time limit, and Node would open its debugger's port.
  process.on('SIGUSR1', () => undefined);
  if (process.platform !== 'win32') process.on('exit', closeTerminals);
  if (launcher) setInterval(followLauncher, 200).unref();
}

/** Node 20 aborts if it cannot restore a terminal's modes, as after a logout. We change none. */
function closeTerminals(): void {
  for (const fd of [0, 1, 2]) {
    try {
      if (fstatSync(fd).isCharacterDevice()) closeSync(fd);
    } catch {
      // It is closed already.
    }
  }
}

/** Whoever killed the launcher meant this process. */
function followLauncher(): void {
  if (process.ppid !== launcher) process.kill(process.pid, 'SIGKILL');
}

/** Early Node 20 throws from a write to a file, and then never calls back for another. */
function emitWriteErrors(stream: NodeJS.WriteStream): void {
  const write = stream._write.bind(stream);
  stream._write = (chunk, encoding, done): void => {
    try {
      write(chunk, encoding, done);
    } catch (error) {
      done(error as Error);
    }
  };
}

/** `command` is the one whose help explains a mistake in the arguments. `hint` is a line to add. */
export function exitWithError(error: unknown, command = 'egsa', hint?: string): void {
  if (error instanceof CommanderError && error.code.match(/^commander\.(help|version)/)) {
    process.exitCode = error.exitCode === 0 ? 0 : 2;
    return;
  }
  const [exitCode, message] = explain(memoryRefusal(error) ?? error, command);
  const lines = [...message.split('\n'), ...(hint ? [hint] : [])].map(printable).join('\n');
  // An open input pipe would keep the process waiting.
  process.stderr.write(`egsa: ${lines}\n`, () => process.exit(exitCode));
}

function explain(error: unknown, command: string): [exitCode: number, message: string] {
  if (error instanceof CommanderError) {
    const mistake = error.message.replace(/^error: /, '').replaceAll('\n', ' ');
    return [2, `${mistake}\nSee ${command} --help.`];
  }
  if (error instanceof Interruption) return [error.exitCode, error.message];
  if (error instanceof EgsaError) return [error.code === 'usage' ? 2 : 1, error.message];
  if (process.env.EGSA_DEBUG && error instanceof Error) return [1, String(error.stack)];
  return [1, `unexpected ${String(error)}\nSet EGSA_DEBUG=1 to see where, and please report it.`];
}
