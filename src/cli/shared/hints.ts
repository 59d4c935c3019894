/** What a user probably meant, where other tools spell an option otherwise. */
import { CommanderError, type Command } from 'commander';
import { EgsaError } from '../../../core/errors.js';

/** A number above this is no count of mismatches. */
const MOST_MISMATCHES = 9;

/** A line to add to the error with which `command` has failed, if there is one. */
export function hintFor(error: unknown, command: Command): string | undefined {
  const has = (flag: string): boolean =>
    command.options.some(({ long, short }) => flag === long || flag === short);
  if (error instanceof CommanderError && /unknown option '--format\b/.test(error.message)) {
    return has('--output-format') ? 'To choose what is printed, use --output-format.' : undefined;
  }
  const isOfMemory = error instanceof EgsaError && error.message.startsWith('--memory must be');
  const { memory = '' } = command.opts<{ memory?: string }>();
  if (!isOfMemory || !/^\d+$/.test(memory)) return undefined;
  const hint = '-m is short for --memory, and needs a unit, as in 512M or 2G.';
  return has('--mismatches') && Number(memory) <= MOST_MISMATCHES
    ? `${hint} For mismatches, use --mismatches ${memory}.`
    : hint;
}
