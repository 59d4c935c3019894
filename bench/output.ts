/** Where a generated collection goes. */
import { writeFileSync, writeSync } from 'node:fs';
import { systemCode } from '../core/errors.js';
import { generate, type Recipe } from './collections.js';

/** The file is touched only once there are bytes for it, so a bad recipe destroys nothing. */
export function generateFile(recipe: Recipe, path: string): void {
  let flag = 'w';
  generate(recipe, (bytes) => {
    writeFileSync(path, bytes, { flag });
    flag = 'a';
  });
}

export function generateToStdout(recipe: Recipe): void {
  const sleeper = new Int32Array(new SharedArrayBuffer(4));
  generate(recipe, (bytes) => {
    for (let written = 0; written < bytes.length;) {
      try {
        written += writeSync(1, bytes, written);
      } catch (error) {
        // A full pipe that another process has made non-blocking.
        if (systemCode(error) !== 'EAGAIN') throw error;
        Atomics.wait(sleeper, 0, 0, 1);
      }
    }
  });
}
