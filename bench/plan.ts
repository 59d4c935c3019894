/** From the command line to the tools and inputs of a benchmark. Nothing here takes long. */
import { existsSync } from 'node:fs';
import { parse, resolve } from 'node:path';
import { EgsaError } from '../core/errors.js';
import { parseSize } from '../core/sizes.js';
import { checkRecipe, type Recipe } from './collections.js';
import { type Preset, PRESETS } from './presets.js';
import { symbolCount } from './harness/script.js';
import type { Reference } from './summary.js';
import { bareNode, baselineTool, egsaTool, genomeToolsTool, peerTool, type Tool } from './tools.js';

export interface Options {
  egsa?: string[];
  egsaMain: string;
  peer?: string[];
  rows?: string[];
  gtMemory: string;
  only?: string[];
  skip?: string[];
  reference?: string;
  preset?: string;
  size: string;
  seed: number;
  from?: string;
  copies?: number;
  expect?: string[];
  repetitions: number;
  timeout?: number;
  workDir: string;
  json?: string;
}

export interface Plan {
  tools: Tool[];
  /** Each is a FASTA file's path or a recipe. */
  sources: { name: string; origin: string | Recipe }[];
  expected: Record<string, string>;
  reference: Reference;
}

export const DEFAULT_FLAGS = '--memory 256M --threads 2';

export function makePlan(specs: string[], options: Options): Plan {
  const preset = options.preset ? PRESETS[options.preset] : undefined;
  const chosen = specs.length > 0 ? specs : preset?.inputs;
  if (!chosen) throw new EgsaError('usage', 'give FASTA files, KIND:SIZE or --preset');
  const sources = chosen.map((spec) => sourceOf(spec, options));
  const tools = chooseTools(options, preset);
  const [inputNames, toolNames] = [sources, tools].map(distinctNames);

  const expected = Object.fromEntries(assignments(options.expect, '--expect'));
  requireKnown(Object.keys(expected), inputNames, '--expect');
  requireKnown(options.reference ? [options.reference] : [], toolNames, '--reference');
  const yardstick = toolNames.find((name) => name === 'baseline' || name === 'node');
  const reference =
    preset?.acrossInputs && !options.reference
      ? { input: inputNames[0] }
      : { tool: options.reference ?? yardstick ?? toolNames[0] };
  return { tools, sources, expected, reference };
}

function sourceOf(spec: string, { size, seed, from, copies }: Options): Plan['sources'][number] {
  if (existsSync(spec)) return { name: parse(spec).name, origin: resolve(spec) };
  const [, kind, ownSize] = /^([\w-]+):(.*)$/.exec(spec) ?? [];
  if (!kind) throw new EgsaError('input', `${spec} is neither a file nor KIND:SIZE`);
  const recipe = { kind, size: symbolCount(ownSize || size), seed, from, copies };
  checkRecipe(recipe);
  return { name: `${kind}:${ownSize || size}`, origin: recipe };
}

function chooseTools(options: Options, preset?: Preset): Tool[] {
  const peers = assignments(options.peer, '--peer');
  const rows = new Map(assignments(options.rows, '--rows'));
  requireKnown([...rows.keys()], [...new Map(peers).keys()], '--rows');
  const all = [
    ...egsaVariants(options, preset),
    baselineTool(),
    genomeToolsTool(parseSize(options.gtMemory, '--gt-memory')),
    bareNode,
    ...peers.map(([name, template]) => peerTool(name, template, rows.get(name))),
  ];
  const { only, skip = [] } = options;
  requireKnown([...(only ?? []), ...skip], ['egsa', ...distinctNames(all)], '--only or --skip');

  const builtins = preset ? (preset.builtins ?? []) : ['baseline', 'gt'];
  const isIn = (names: string[], tool: Tool): boolean =>
    names.includes(tool.name) || (tool.kind === 'egsa' && names.includes('egsa'));
  const tools = all
    .filter((tool) => (only ? isIn(only, tool) : tool.kind !== 'builtin' || isIn(builtins, tool)))
    .filter((tool) => !isIn(skip, tool));
  if (tools.length === 0) throw new EgsaError('usage', '--only and --skip leave no tool to run');
  return tools;
}

function egsaVariants({ egsa = [DEFAULT_FLAGS], egsaMain }: Options, preset?: Preset): Tool[] {
  return egsa.flatMap((spec) => {
    const [label, flags] = splitName(spec) ?? [egsa.length > 1 ? `egsa ${spec}` : 'egsa', spec];
    return Object.entries(preset?.variants ?? { '': '' }).map(([suffix, extraFlags]) =>
      egsaTool(`${label} ${suffix}`.trim(), `${flags} ${extraFlags}`.trim(), resolve(egsaMain)),
    );
  });
}

function splitName(text: string): [string, string] | undefined {
  const match = /^([^-=][^=]*)=(.*)$/s.exec(text);
  return match ? [match[1], match[2]] : undefined;
}

function assignments(texts: string[] | undefined, flag: string): [string, string][] {
  return (texts ?? []).map((text) => {
    const pair = splitName(text);
    if (!pair?.[1]) throw new EgsaError('usage', `${flag} takes NAME=VALUE, not "${text}"`);
    return pair;
  });
}

function distinctNames(items: { name: string }[]): string[] {
  const names = items.map(({ name }) => name);
  const repeated = names.find((name, index) => names.indexOf(name) < index);
  if (repeated) throw new EgsaError('usage', `the name "${repeated}" is used twice: change one`);
  return names;
}

function requireKnown(names: string[], known: string[], flag: string): void {
  const unknown = names.find((name) => !known.includes(name));
  if (unknown === undefined) return;
  const choices = [...new Set(known)].join(', ');
  throw new EgsaError('usage', `${flag} names "${unknown}", which is not among: ${choices}`);
}
