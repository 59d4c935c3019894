/** Keeps changing a lock's modification time, so that other hosts see that its holder lives. */
import type { ChildProcess } from 'node:child_process';
import fs from 'node:fs';
import { createRequire } from 'node:module';

export const BEAT_SECONDS = 2;

/**
 * A timer stands still while its thread is blocked or its process suspended, and a thread would
 * cost a tenth of the least budget. So a shell beats too. It ends when its input closes, which the
 * system sees to however this process dies.
 */
const SHELL_SCRIPT = `while sleep ${BEAT_SECONDS}; do touch -c "$1"; done & read -r _; kill $!`;

export class Heartbeat {
  private readonly timer = setInterval(() => this.beat(), 1000 * BEAT_SECONDS).unref();
  private shell?: ChildProcess;

  /** Work that should be over before the first beat gets its shell only if it is not. */
  constructor(
    private readonly path: string,
    isBrief: boolean,
  ) {
    if (!isBrief) this.startShell();
  }

  stop(): void {
    clearInterval(this.timer);
    this.shell?.stdin?.destroy();
  }

  /** A write is stamped by the file server's clock, as `touch` is. */
  private beat(): void {
    fs.writeFile(this.path, '.', { flag: 'r+' }, () => undefined);
    this.startShell();
  }

  private startShell(): void {
    if (this.shell || process.platform === 'win32') return;
    const require = createRequire(import.meta.url);
    const { spawn } = require('node:child_process') as typeof import('node:child_process');
    try {
      this.shell = spawn('/bin/sh', ['-c', SHELL_SCRIPT, 'egsa-heartbeat', this.path], {
        stdio: ['pipe', 'ignore', 'ignore'],
        env: { PATH: `/usr/bin:/bin:${process.env.PATH}` },
        detached: true,
      });
      this.shell.on('error', () => undefined).unref();
    } catch {
      // Without a shell, the timer has to do.
    }
  }
}
