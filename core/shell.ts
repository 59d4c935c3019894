import type { ChildProcess } from 'node:child_process';
import { createRequire } from 'node:module';

/**
 * Starts a shell for what this process cannot do while it is blocked, suspended or dead. `script` gets
 * `path` as `$1`. Its input closes when this process ends, however that happens. Nothing waits for it,
 * and where there is no shell the caller must do without.
 */
export function startShell(name: string, script: string, path: string): ChildProcess | undefined {
  if (process.platform === 'win32') return undefined;
  const require = createRequire(import.meta.url);
  const { spawn } = require('node:child_process') as typeof import('node:child_process');
  try {
    const shell = spawn('/bin/sh', ['-c', script, name, path], {
      stdio: ['pipe', 'ignore', 'ignore'],
      env: { PATH: `/usr/bin:/bin:${process.env.PATH}` },
      detached: true,
    });
    shell.on('error', () => undefined).unref();
    return shell;
  } catch {
    return undefined;
  }
}
