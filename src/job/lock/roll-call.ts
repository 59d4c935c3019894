/** Watches who holds a job's locks. It goes by this host's clock alone, so the hosts' may disagree. */
import { now } from '../../../core/clock.js';
import { labelOfHolder, newHolder } from './holder.js';
import { findHolders, lockTimes, modifiedAt } from './lock.js';

export class RollCall {
  private readonly self = newHolder('task');
  /** By path: a lock's last modification time, and when that was first seen here. */
  private readonly beats = new Map<string, { time: number; seenAt: number }>();

  constructor(private readonly folder: string) {}

  /** The labels of the locks that are there, and for each whether a holder of it lives. */
  take(): Map<string, boolean> {
    const labels = new Map<string, boolean>();
    for (const holder of findHolders(this.folder, this.self)) {
      const label = labelOfHolder(holder);
      if (!label || labels.get(label)) continue;
      labels.set(label, holder.isAlive ?? this.isBeating(holder.path));
    }
    return labels;
  }

  private isBeating(path: string): boolean {
    const time = modifiedAt(path);
    if (time === undefined) return false;
    const last = this.beats.get(path);
    const beat = last?.time === time ? last : { time, seenAt: now() };
    this.beats.set(path, beat);
    return now() - beat.seenAt < lockTimes.silenceSeconds;
  }
}
