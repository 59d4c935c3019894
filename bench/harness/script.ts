/** What the scripts share: argument parsers, and how they start and fail. */
import { type Command, CommanderError, InvalidArgumentError } from 'commander';
import { EgsaError, systemCode } from '../../core/errors.js';
import { parseSize } from '../../core/sizes.js';

export function numberFrom(least: number, most = Infinity): (text: string) => number {
  return (text) => {
    if (text.trim() !== '' && Number(text) >= least && Number(text) <= most) return Number(text);
    const range = most < Infinity ? `from ${least} to ${most}` : `of at least ${least}`;
    throw new InvalidArgumentError(`Give a number ${range}.`);
  };
}

export function symbolCount(text: string): number {
  const count = parseSize(text, 'a number of symbols');
  if (count < 1) throw new EgsaError('usage', `a number of symbols must be above 0, not "${text}"`);
  return count;
}

export async function runScript(program: Command): Promise<void> {
  // `npm run` moves to the package's root, but paths are meant from where it was typed.
  if (process.env.npm_lifecycle_event === program.name())
    process.chdir(process.env.INIT_CWD ?? '.');
  try {
    await program.exitOverride().parseAsync();
  } catch (error) {
    if (error instanceof CommanderError) {
      process.exitCode = error.exitCode === 0 ? 0 : 2;
    } else if (systemCode(error) !== 'EPIPE') {
      if (!(error instanceof EgsaError) && !systemCode(error)) throw error;
      console.error(`${program.name()}: ${(error as Error).message}`);
      process.exitCode = error instanceof EgsaError && error.code === 'usage' ? 2 : 1;
    }
  }
}
