/** Who holds a lock. All of it is in the name of the lock's file, which appears in one step. */
import fs from 'node:fs';
import os from 'node:os';
import { threadId } from 'node:worker_threads';
import { systemCode } from '../../../core/errors.js';

/**
 * An `owner` may change anything, and is alone. Any number of `task`s run side by side. A `driver`
 * waits for tasks that it has handed to a scheduler.
 */
export type Role = 'owner' | 'driver' | 'task';

export interface Holder {
  role: Role;
  host: string;
  /** Tells apart hosts of one name, their boots and their containers, where the system can. */
  machine: string;
  pid: number;
  thread: number;
  /** Tells apart processes of one id, where the system can. */
  started: string;
  /** Random, and then `_` and a label, if the holder has one. */
  nonce: string;
}

function readOrEmpty(read: () => string): string {
  try {
    return read();
  } catch {
    return '';
  }
}

/** Fields 3 and 22 of Linux's `/proc/PID/stat`. The name before them may hold anything. */
function readProcess(pid: number): { state: string; started: string } {
  const stat = readOrEmpty(() => fs.readFileSync(`/proc/${pid}/stat`, 'latin1'));
  const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
  return { state: fields[0], started: fields[19] ?? '' };
}

/** `label` is letters and digits, by which the holder's peers know it. */
export function newHolder(role: Role, label?: string): Holder {
  const boot = readOrEmpty(() => fs.readFileSync('/proc/sys/kernel/random/boot_id', 'latin1'));
  const namespace = readOrEmpty(() => fs.readlinkSync('/proc/self/ns/pid'));
  return {
    role,
    host: os
      .hostname()
      .replace(/[^\w.-]/g, '_')
      .slice(0, 100),
    machine: (boot + namespace).replace(/\W/g, ''),
    pid: process.pid,
    thread: threadId,
    started: readProcess(process.pid).started,
    nonce: Math.random().toString(36).slice(2) + (label ? `_${label}` : ''),
  };
}

export function labelOfHolder({ nonce }: Holder): string | undefined {
  return nonce.split('_')[1];
}

export function formatHolder({ role, host, machine, pid, thread, started, nonce }: Holder): string {
  return [role, host, machine, pid, thread, started, nonce].join(',');
}

export function parseHolder(name: string): Holder | undefined {
  const match = /^(owner|driver|task),(.*),(\w*),([1-9]\d*),(\d+),(\d*),(\w*)$/.exec(name);
  if (!match) return undefined;
  const [, role, host, machine, pid, thread, started, nonce] = match;
  return { role: role as Role, host, machine, pid: +pid, thread: +thread, started, nonce };
}

/** Whether a holder's process still runs. Undefined if that cannot be seen from `self`'s. */
export function isRunning(holder: Holder, self: Holder): boolean | undefined {
  if (holder.host !== self.host || holder.machine !== self.machine) return undefined;
  try {
    process.kill(holder.pid, 0);
  } catch (error) {
    if (systemCode(error) === 'ESRCH') return false;
  }
  const { state, started } = readProcess(holder.pid);
  if (started === '' || holder.started === '') return undefined;
  return started === holder.started && state !== 'Z';
}
