/** Doing a task, on any thread. */
import { File } from '../../core/files/files.js';
import { spillIn } from '../../core/spill/spill.js';
import { searchPart } from './presence.js';
import { searchSeeds } from './seed-search.js';
import { resultPath, type Desk, type Steps, type Task } from './task.js';

export function* perform(desk: Desk, folder: string, task: Task): Steps {
  const file = File.open(resultPath(folder, task, task.share), 'w');
  const spill = spillIn(folder);
  let size = 0;
  function write(bytes: Uint8Array): void {
    file.write(bytes, size);
    size += bytes.length;
  }
  desk.arena.clear();
  try {
    yield* task.kind === 'seeds'
      ? searchSeeds(desk, task, write)
      : searchPart(desk, task, spill, write);
  } finally {
    spill.close();
    file.close();
  }
}
