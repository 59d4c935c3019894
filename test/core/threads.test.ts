import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { scratchFolder } from '../support/scratch.js';

const THREADS = pathToFileURL(resolve('dist/core/runtime/threads.js'));

const WORKER = `
  const { workerData: crashed } = process.__tinypool_state__;
  process.once('exit', () => Atomics.store(crashed, 0, 1) && Atomics.notify(crashed, 0));
  throw new Error('it cannot start');`;

/** It waits without turning its event loop, so it hears of the crash only once it is closing. */
const MAIN = `
  import { startThreads } from ${JSON.stringify(THREADS)};
  const crashed = new Int32Array(new SharedArrayBuffer(4));
  const threads = await startThreads({ script: process.argv[2], shared: crashed, heapLimits: {} });
  Atomics.wait(crashed, 0, 0, 20_000);
  // Node sends a worker's error just after its exit event.
  Atomics.wait(crashed, 0, 1, 500);
  await threads.close();
  console.log('closed after', crashed[0], 'crash');`;

test('a worker that crashes while its pool is closed does not take the process with it', () => {
  const folder = scratchFolder();
  const [main, worker] = ['main.mjs', 'worker.mjs'].map((name) => join(folder, name));
  fs.writeFileSync(main, MAIN);
  fs.writeFileSync(worker, WORKER);
  const ended = spawnSync(process.execPath, [main, worker], { encoding: 'utf8' });
  expect(ended).toMatchObject({ status: 0, stdout: 'closed after 1 crash\n', stderr: '' });
});
