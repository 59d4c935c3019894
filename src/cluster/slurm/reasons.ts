/** Why a job is not running, where waiting will not help. Slurm's words have blanks or underscores. */
import type { QueueEntry } from './client.js';

/** Slurm holds a job that a node could not start, or that it has requeued too often. */
const HELD_FOR_A_NODE = /requeued.held|JobHoldMaxRequeue/;

/** By an administrator, or by a rule of the site's such as `RequeueExitHold`. */
const HELD_STATES = ['SPECIAL_EXIT', 'RESV_DEL_HOLD'];
const HELD = /JobHeldAdmin|requeued.in.held.state|ReservationDeleted/;

/** A job waits for these reasons until the site changes its limits. */
const BEYOND_LIMITS =
  /^(Partition(Config|\w+Limit)|BadConstraints|MaxMemPerLimit)$|Per(Job|Node)|^QOSMin/;

/** And for these until it opens a partition, or an account, to the user. */
const SHUT_OUT =
  /^(Invalid(Account|QOS)|(Account|QOS)NotAllowed|Partition(Down|Inactive))$|not.(in.group.)?permitted/;

/** Such a job counts as lost: another node may run it. */
export function isHeldForNode({ reason }: QueueEntry): boolean {
  return HELD_FOR_A_NODE.test(reason);
}

export function hasFailedDependency({ reason }: QueueEntry): boolean {
  return reason === 'DependencyNeverSatisfied';
}

/**
 * What keeps a job from starting until somebody acts, if anything does. A hold is somebody's decision,
 * so it is reported and not undone. `isHoldAsked` says that the user submits jobs held.
 */
export function describeObstacle(entry: QueueEntry, isHoldAsked: boolean): string | undefined {
  const { state, reason } = entry;
  const isHeldState = HELD_STATES.includes(state);
  if (isHeldState || HELD.test(reason) || (reason === 'JobHeldUser' && !isHoldAsked)) {
    return `is held until scontrol release frees it: ${isHeldState ? `${state}, ` : ''}${reason}`;
  }
  if (BEYOND_LIMITS.test(reason)) return `is beyond a limit, and may never start: ${reason}`;
  if (SHUT_OUT.test(reason)) return `is not admitted, and may never start: ${reason}`;
  return hasFailedDependency(entry) ? `will never start: ${reason}` : undefined;
}
