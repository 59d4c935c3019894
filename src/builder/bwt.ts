/** A build of the BWT alone. */
import fs from 'node:fs';
import { EgsaError } from '../../core/errors.js';
import { chooseTerminator } from '../../core/text/terminator.js';
import { Request } from '../job/request.js';
import type { BuildStats } from '../job/stats.js';
import { BwtTarget } from '../job/targets/bwt-target.js';
import type { BwtOptions } from '../plan/options.js';
import type { Tuning } from '../plan/settings.js';
import { buildTarget } from './build.js';

/**
 * Writes the BWT column of the index of `options.input`, a byte a row, to the file
 * `options.output`. It appears only when it is complete, and the build resumes as `build` does.
 */
export function buildBwt(options: BwtOptions): Promise<BuildStats> {
  return buildBwtTuned(options, {});
}

export async function buildBwtTuned(options: BwtOptions, tuning: Tuning): Promise<BuildStats> {
  const { output } = options;
  if (!output || output === '-' || /[\\/]$/.test(output)) {
    throw new EgsaError('usage', 'the BWT needs the name of a file: it is not written in order');
  }
  const terminator = chooseTerminator(options.terminator ?? 0);
  const target = new BwtTarget(output, terminator, options.signal);
  const request = new Request({ ...options, widths: undefined, compact: false }, tuning);
  request.identity.options = { ...request.identity.options, terminator };
  // Before the job's folder is made beside it, which for a device would be in /dev.
  if (target.checkVacant(true)) {
    const real = fs.realpathSync(target.output);
    if (
      request.identity.inputs.some(({ path, stamp }) => stamp && fs.realpathSync(path) === real)
    ) {
      throw new EgsaError('usage', `${output} is an input: choose another name`);
    }
  }
  return buildTarget(target, request);
}
