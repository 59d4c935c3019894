/** Keeps changing a lock's modification time, so that other hosts see that its holder lives. */
import type { ChildProcess } from 'node:child_process';
import fs from 'node:fs';
import { startShell } from '../../../core/shell.js';

export const BEAT_SECONDS = 2;

/**
 * A timer stands still while its thread is blocked or its process suspended, and a thread would
 * cost a tenth of the least budget. So a shell beats too, until its input closes.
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
    this.shell ??= startShell('egsa-heartbeat', SHELL_SCRIPT, this.path);
  }
}
