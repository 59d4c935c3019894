/**
 * Under `ulimit -v`, Node needs a flag that it takes only at its start. So the command starts again
 * with that flag: in place where Node can (22.15 and later), and otherwise as a child.
 */
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { NO_GUARDS_FLAG, addressLimit } from '../../core/runtime/address-space.js';
import { ioError } from '../../core/errors.js';
import { LAUNCHER_VARIABLE, STOP_SIGNALS, exitWithError } from './shared/exit.js';

type Execve = (file: string, args: string[], env: NodeJS.ProcessEnv) => never;

/** Returns whether another process does the work. */
export function relaunchIfLimited(): boolean {
  if (!addressLimit()?.hasGuards) return false;
  if (!process.allowedNodeEnvironmentFlags.has(NO_GUARDS_FLAG)) return false;
  const args = [NO_GUARDS_FLAG, ...process.execArgv, ...process.argv.slice(1)];
  // glibc would reserve 64 MiB for each thread that calls `malloc`.
  const env = { MALLOC_ARENA_MAX: '1', ...process.env };
  // Node has marked descriptors such as that of `<(zcat x)` to be closed when a program starts.
  const named = args.flatMap((arg) => /\/(?:dev|proc\/self)\/fd\/(\d+)$/.exec(arg)?.[1] ?? []);
  const { execve } = process as { execve?: Execve };
  if (named.length === 0) execve?.(process.execPath, [process.execPath, ...args], env);
  runChild(args, env, named.map(Number).filter(isOpen));
  return true;
}

function isOpen(fd: number): boolean {
  return existsSync(`/proc/self/fd/${fd}`);
}

/** Passes a first signal on, kills the child on a second, and ends as the child did. */
function runChild(args: string[], env: NodeJS.ProcessEnv, descriptors: number[]): void {
  const require = createRequire(import.meta.url);
  const { spawn } = require('node:child_process') as typeof import('node:child_process');
  const stdio = Array.from({ length: Math.max(2, ...descriptors) + 1 }, (_, fd) =>
    fd <= 2 || descriptors.includes(fd) ? fd : 'ignore',
  );
  const child = spawn(process.execPath, args, {
    stdio,
    env: { ...env, [LAUNCHER_VARIABLE]: String(process.pid) },
  });
  let secondSignal: NodeJS.Signals | undefined;
  const forward = (signal: NodeJS.Signals): void => {
    if (child.killed) secondSignal = signal;
    child.kill(secondSignal ? 'SIGKILL' : signal);
  };
  STOP_SIGNALS.forEach((name) => process.on(name, forward));
  child.on('error', (error) => exitWithError(ioError('run', process.execPath, error)));
  child.on('exit', (status, signal) => {
    STOP_SIGNALS.forEach((name) => process.off(name, forward));
    process.exitCode = status ?? 1;
    if (signal) process.kill(process.pid, secondSignal ?? signal);
  });
}
