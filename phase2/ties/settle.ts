/** The last rounds, in one task. They are the same steps, on files that no other task sees. */
import { writeBuckets } from '../../core/spill/bucket-file.js';
import type { FileDigest } from '../../core/files/checksum.js';
import { draftPath } from '../../core/files/durable.js';
import { removeFile } from '../../core/files/folders.js';
import { range } from '../../core/range.js';
import type { Workspace } from '../workspace.js';
import { answer } from './answer.js';
import { ask } from './ask.js';
import { split } from './split.js';
import { hasTies } from './tie-file.js';
import { tilesOfTask } from './tiles.js';

/** Runs rounds until no group has a tie. Their orders all go to `path`, and their other files beside it. */
export function settle(
  workspace: Workspace,
  groups: readonly Record<'ties' | 'requests', string>[],
  path: string,
): FileDigest {
  const { rounds, slices } = workspace.setup;
  const sizes = new Map<string, number>();
  const write = (fill: (path: string) => FileDigest): string => {
    const draft = draftPath(path);
    sizes.set(draft, 0).set(draft, fill(draft).bytes);
    const byteCount = [...sizes.values()].reduce((sum, size) => sum + size);
    workspace.scratchBytes = Math.max(workspace.scratchBytes, byteCount);
    return draft;
  };
  const discard = (...paths: string[]): void =>
    paths.filter((own) => sizes.delete(own)).forEach(removeFile);

  const open = [...groups];
  // A piece for each group bounds the tables of groups by tiles.
  const count = Math.min(rounds.answerTaskCount, groups.length);
  const pieces = range(0, count).map((task) => tilesOfTask(rounds.tiling, task, count));
  try {
    return writeBuckets(path, workspace.orderBuffer, (orders) => {
      for (let done = 0; open.some(({ ties }) => hasTies(ties)); done++) {
        const asked = open.map(({ requests }) => requests);
        const answers = pieces.map((tiles) =>
          write((draft) => answer(workspace, asked, tiles, draft)),
        );
        const writeOrder = (slice: number, bytes: Uint8Array): void =>
          orders.append(done * slices.length + slice, bytes);
        for (const [group, before] of open.entries()) {
          if (!hasTies(before.ties)) continue;
          const output = { group, round: rounds.count + done + 1, writeOrder };
          const ties = write((tiesPath) =>
            split(workspace, [before.ties, ...answers], { ...output, tiesPath }),
          );
          discard(before.ties, before.requests);
          const requests = write((draft) => ask(workspace, { ...output, tiesPath: ties }, draft));
          open[group] = { ties, requests };
        }
        discard(...answers);
      }
    });
  } finally {
    discard(...sizes.keys());
  }
}
