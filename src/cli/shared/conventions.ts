/** What every command has, without a word in its own file: `-q`, `-o`, two kinds of help, and warnings. */
import { Help, Option, type Command } from 'commander';
import { printable } from '../../print/escape.js';
import type { GlobalFlags } from './options.js';

/** The commands that print no results. Any other gets `-o FILE`, unless it has an `-o` of its own. */
const WITHOUT_RESULTS = ['verify', 'run', 'finish', 'discard'];

/** For those who study the method. Only `--help-all` shows them. */
const ADVANCED = [
  'bench',
  '--sorter',
  '--partition-size',
  '--prefix-length',
  '--no-prefix-assembly',
  '--no-lcp-comparison',
  '--no-induction',
];

const GENERAL_GROUP = 'Options:';
const OUTPUT_GROUP = 'Output:';

/** To be called when `command`, and those under it, have all their own options. */
export function addConventions(command: Command): Command {
  const isLeaf = command.commands.length === 0;
  const hasOutput = command.options.some(({ short }) => short === '-o');
  const isPrinter = isLeaf && command.parent && !WITHOUT_RESULTS.includes(command.name());
  if (isPrinter && !hasOutput) addResultFile(command);
  const quiet = new Option('-q, --quiet', 'print no progress, warnings or summary');
  command.addOption(quiet.helpGroup(GENERAL_GROUP));
  addHelpAll(command);
  if (isLeaf) warnOfRepeats(command);
  command.commands.forEach(addConventions);
  return command;
}

function warn(command: Command, message: string): void {
  if (command.optsWithGlobals<GlobalFlags>().quiet) return;
  process.stderr.write(`egsa: warning: ${printable(message)}\n`);
}

function addResultFile(command: Command): void {
  const option = new Option(
    '-o, --output <file>',
    'write to this file, which appears only when it is complete (default: standard output)',
  );
  const hasGroup = command.options.some((other) => other.helpGroupHeading === OUTPUT_GROUP);
  let complete: (() => void) | undefined;
  command
    .addOption(option.helpGroup(hasGroup ? OUTPUT_GROUP : GENERAL_GROUP))
    .hook('preAction', async () => {
      const { output } = command.opts<{ output?: string }>();
      if (output === undefined || output === '-' || output === '/dev/stdout') return;
      complete = (await import('./result-file.js')).printInto(output, command);
      if (!/\.(b?gz|bz2|xz|zst)$/i.test(output)) return;
      warn(command, `${output} will not be compressed: for that, pipe the output instead of -o`);
    })
    .hook('postAction', () => complete?.());
}

function addHelpAll(command: Command): void {
  const isPlainOption = ({ long }: Option): boolean => !ADVANCED.includes(long ?? '');
  const isPlainCommand = (inner: Command): boolean => !ADVANCED.includes(inner.name());
  const hasMore = !command.options.every(isPlainOption) || !command.commands.every(isPlainCommand);
  const option = new Option('--help-all', 'display help, with what is for studying the method');
  const all = new Help();
  command
    .addOption(option.helpGroup(GENERAL_GROUP).hideHelp(!hasMore))
    .configureHelp({
      visibleOptions: (shown) => all.visibleOptions(shown).filter(isPlainOption),
      visibleCommands: (shown) => all.visibleCommands(shown).filter(isPlainCommand),
    })
    .on('option:help-all', () => command.configureHelp({}).help());
}

/** The last value of an option counts, as scripts that override a default expect. But it may be a slip. */
function warnOfRepeats(command: Command): void {
  const given = new Map<string, { text: string; value: string }>();
  const warnings: string[] = [];
  for (const option of command.options.filter(({ required }) => required)) {
    const key = option.attributeName();
    command.on(`option:${option.name()}`, (typed: string) => {
      const parsed: unknown = command.getOptionValue(key);
      // A list keeps every value.
      if (Array.isArray(parsed)) return;
      const [text, value] = [`${option.long ?? option.short} ${typed}`, JSON.stringify(parsed)];
      const earlier = given.get(key);
      if (earlier && earlier.value !== value) {
        warnings.push(`${earlier.text} is ignored, since ${text} follows it`);
      }
      given.set(key, { text, value });
    });
  }
  command.hook('preAction', () => warnings.forEach((warning) => warn(command, warning)));
}
