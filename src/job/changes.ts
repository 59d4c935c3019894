/** Whether a request is the one that a job or an index was made for, and if not, what differs. */
import { displayName } from '../input/sources/listing.js';
import type { Collection } from '../store/manifest.js';
import type { Identity } from './stored/record.js';

const FLAGS: Record<keyof Identity['options'], string> = {
  format: '--format',
  field: '--field',
  keepCase: '--keep-case',
  bothStrands: '--both-strands',
  maxSequences: '--max-sequences',
  widths: '--widths',
  qualifyNames: '--qualify-names',
  compact: '--compact',
  terminator: '--terminator',
};

function describeValue(value: unknown): string {
  if (value === true) return 'given';
  return [false, null, undefined, 'default'].includes(value as never) ? 'not given' : String(value);
}

/** JSON Lines is stored as text with a field. */
function asGiven(options: Identity['options']): Record<string, unknown> {
  return options.field === undefined ? options : { ...options, format: 'jsonl' };
}

export function changedOptions(
  before: Identity & { isCompact?: boolean },
  now: Identity,
): string | undefined {
  // A full index is what is wanted, even if it was written in place of a compact one.
  const isWantedFull = before.isCompact === false && !now.options.compact;
  const changes = (Object.keys(FLAGS) as (keyof typeof FLAGS)[])
    .filter((name) => name !== 'compact' || !isWantedFull)
    .map((name) => [
      FLAGS[name],
      ...[before, now].map(({ options }) => describeValue(asGiven(options)[name])),
    ])
    .filter(([, was, is]) => was !== is)
    .map(([flag, was, is]) => `${flag} was ${was} and is now ${is}`);
  return changes.length > 0 ? changes.join(', ') : undefined;
}

/** If so the input need not be read. If not it may still be the same: touched, moved or piped. */
export function hasSameStamps({ inputs: before }: Identity, { inputs: now }: Identity): boolean {
  return (
    before.length === now.length &&
    now.every(
      ({ path, stamp }, at) => stamp && path === before[at].path && stamp === before[at].stamp,
    )
  );
}

/** What is compared of an input that has been read. The paths are no part of it. */
function fingerprint({ files, sources, caseFolded }: Collection): string {
  const digests = [files.text, files.sequences, files.names].map((file) => [
    file.bytes,
    file.checksum,
  ]);
  return JSON.stringify([digests, sources.map(({ sequenceCount }) => sequenceCount), caseFolded]);
}

export function isSameCollection(before: Collection, now: Collection): boolean {
  // An older index has no extras to compare.
  const { extras = now.files.extras } = before.files;
  return (
    fingerprint(before) === fingerprint(now) && extras?.checksum === now.files.extras?.checksum
  );
}

/** Names the cause, for inputs whose content differs. */
export function changedInput({ inputs: before }: Identity, { inputs: now }: Identity): string {
  const stampsBefore = new Map(before.map(({ path, stamp }) => [path, stamp]));
  const pathsNow = new Set(now.map(({ path }) => path));
  const added = now.find(({ path }) => !stampsBefore.has(path));
  const dropped = before.find(({ path }) => !pathsNow.has(path));
  const [addedName, droppedName] = [added, dropped].map(
    (input) => input && displayName(input.path),
  );
  if (added && dropped) return `the input was ${droppedName} and is now ${addedName}`;
  if (added) return `the input ${addedName} is new`;
  if (dropped) return `the input ${droppedName} is no longer given`;
  const isReordered =
    before.length !== now.length || now.some(({ path }, at) => path !== before[at].path);
  if (isReordered) return 'the order of the input files has changed';
  const changed =
    now.find(({ path, stamp }) => stamp !== stampsBefore.get(path)) ??
    now.find(({ stamp }) => stamp === null) ??
    now[0];
  return `the content of ${displayName(changed.path)} has changed`;
}
