import fs from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { system } from '../../core/files/files.js';
import { buildTuned } from '../../src/builder/build.js';
import { mutate } from '../support/collections.js';
import { encodeRows, naiveRows } from '../support/oracle.js';
import { randomText, seededRandom } from '../support/random.js';
import { scratchFolder } from '../support/scratch.js';

export const INDEX_FILES = [
  'extras.bin',
  'index.gesa',
  'manifest.json',
  'names.txt',
  'sequences.bin',
  'text.bin',
];

export const toFasta = (sequences) => sequences.map((text, at) => `>s${at}\n${text}\n`).join('');

export function randomSequences(seed, count, length, alphabet = 'ACGT') {
  const random = seededRandom(seed);
  return Array.from({ length: count }, () => randomText(random, length, alphabet));
}

/** Every file under a folder, with its content. */
export function snapshot(folder) {
  const names = fs.readdirSync(folder, { recursive: true }).sort();
  const read = (path) => (fs.statSync(path).isFile() ? fs.readFileSync(path, 'base64') : 'folder');
  return Object.fromEntries(names.map((name) => [name, read(join(folder, name))]));
}

export function flipByte(path, position = fs.statSync(path).size >> 1) {
  const bytes = fs.readFileSync(path);
  expect(position).toBeLessThan(bytes.length);
  bytes[position] ^= 1;
  fs.writeFileSync(path, bytes);
}

/** Puts `call(name, args, proceed)` before every operation of the file layer. Returns the undo. */
export function intercept(call) {
  const original = { ...system };
  for (const name of Object.keys(system)) {
    system[name] = (...args) => call(name, args, original[name]);
  }
  const undo = () => void Object.assign(system, original);
  onTestFinished(undo);
  return undo;
}

export const systemError = (code) => Object.assign(new Error(code), { code });

/** The rows of the usual collection span eight checksum blocks. */
const USUAL = randomSequences(1, 8, 5000);
/** As many rows, of which most are tied; and rounds that are tasks of their own. */
export const RELATED = USUAL.map((_, at) => mutate(seededRandom(at + 1), USUAL[0], 200));
export const ROUNDS = { roundCount: 2, roundTasks: 2 };
const expectedRows = new WeakMap();

/** A folder with `in.fa`, and a build of it into `index`: by default of four sort tasks. */
export function setUp({ sequences = USUAL, tuning = {}, ...common } = {}) {
  const root = scratchFolder();
  const path = (...names) => join(root, ...names);
  fs.writeFileSync(path('in.fa'), toFasta(sequences));
  if (!expectedRows.has(sequences)) expectedRows.set(sequences, encodeRows(naiveRows(sequences)));
  const warnings = [];
  const options = {
    input: path('in.fa'),
    output: path('index'),
    partitionSize: 10_002,
    memory: '256M',
    threads: 2,
    onWarning: (message) => warnings.push(message),
    ...common,
  };
  // Tests name the tasks, so the cuts are not left to the planner.
  const tuned = { inProcess: true, scheme: 'pairs', sliceCount: 6, runsPerTask: 1, ...tuning };
  const jobFile = (...names) => path('index', '.egsa-job', ...names);
  const build = (changes = {}) => buildTuned({ ...options, ...changes }, tuned);
  return {
    root,
    path,
    jobFile,
    options,
    tuning: tuned,
    sequences,
    warnings,
    build,
    expected: expectedRows.get(sequences),
    jobFiles: (pattern) => fs.readdirSync(jobFile()).filter((name) => pattern.test(name)),

    /** Builds, and aborts as the checkpoint of a task appears. */
    async stopAfter(task, changes = {}) {
      const controller = new AbortController();
      const undo = intercept((name, args, proceed) => {
        if (name === 'rename' && args[1].endsWith(`${task}.done`)) controller.abort('stopped');
        return proceed(...args);
      });
      await expect(build({ ...changes, signal: controller.signal })).rejects.toBe('stopped');
      undo();
    },

    expectComplete(folder = path('index')) {
      expect(fs.readdirSync(folder).sort()).toEqual(INDEX_FILES);
      const rows = fs.readFileSync(join(folder, 'index.gesa'));
      expect(rows.equals(expectedRows.get(sequences))).toBe(true);
    },
  };
}
