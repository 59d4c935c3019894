import { existsSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import * as v from 'valibot';
import { EgsaError, systemCode } from '../../core/errors.js';
import { readWhole } from '../../core/files/files.js';
import { rowBytes } from '../../core/rows.js';
import { MAX_OCCURRENCES, OCCURRENCE_BYTES } from '../../phrases/sizes.js';
import { sectionsOf } from '../../phrases/tables-file.js';
import { indexPaths, parseOf } from './collection-files.js';
import { DamagedIndexError } from './damage.js';
import { SEQUENCE_ENTRY_BYTES } from './kernels/constants.js';
import {
  FORMAT_VERSIONS,
  INDEX_FILES,
  JOB_FOLDER,
  MANIFEST_FILE,
  manifestSchema,
  type Manifest,
} from './manifest.js';

/** The manifest of the complete index in `folder`, or an error that says what is there instead. */
export function readManifest(folder: string): Manifest {
  const content = readJson(folder);
  if (!v.is(v.object({ format: v.literal('egsa'), formatVersion: v.unknown() }), content)) {
    throw new EgsaError('index', `${folder} is not an index: egsa did not write its manifest.json`);
  }
  if (
    typeof content.formatVersion === 'number' &&
    content.formatVersion > FORMAT_VERSIONS.compact
  ) {
    throw new EgsaError(
      'index',
      `${folder} is an index of format ${content.formatVersion}, and this egsa reads formats up ` +
        `to ${FORMAT_VERSIONS.compact}: upgrade egsa`,
    );
  }
  const { success, output, issues } = v.safeParse(manifestSchema, content);
  if (!success) {
    const reason = `"${v.getDotPath(issues[0])}" is missing or invalid`;
    throw new DamagedIndexError(folder, MANIFEST_FILE, reason);
  }
  if (!countsAgree(output)) {
    throw new DamagedIndexError(folder, MANIFEST_FILE, 'its counts, widths and sizes disagree');
  }
  return output;
}

/** Whether a folder has a manifest, and so should be a complete index. */
export function hasManifest(folder: string): boolean {
  return existsSync(join(folder, MANIFEST_FILE));
}

/** Whether a build into a folder is unfinished. */
export function hasJob(folder: string): boolean {
  return existsSync(join(folder, JOB_FOLDER));
}

/** Whether a folder holds an index, a part of one, or an unfinished build. */
export function holdsIndex(folder: string): boolean {
  const { rows, dictionaryRows, text, sequences } = indexPaths(folder);
  const hasRows = existsSync(rows) || existsSync(dictionaryRows);
  return hasRows || hasJob(folder) || (existsSync(text) && existsSync(sequences));
}

function readJson(folder: string): unknown {
  try {
    return JSON.parse(readWhole(join(folder, MANIFEST_FILE)).toString());
  } catch (error) {
    if (error instanceof SyntaxError) {
      throw new DamagedIndexError(folder, MANIFEST_FILE, 'it is not valid JSON');
    }
    if (systemCode(error) !== 'ENOENT' && systemCode(error) !== 'ENOTDIR') throw error;
    throw new EgsaError('index', explainMissingManifest(folder));
  }
}

function explainMissingManifest(folder: string): string {
  if (!existsSync(folder)) return `there is no index at ${folder}: no such folder`;
  if (!statSync(folder).isDirectory()) {
    return INDEX_FILES.includes(basename(folder))
      ? `${folder} is one file of an index: name its folder, ${dirname(folder)}`
      : `${folder} is a file, not an index: name the folder that egsa build -o wrote`;
  }
  if (hasJob(folder)) {
    return (
      `the index in ${folder} is unfinished: wait for its build, ` +
      'or run the same egsa build again'
    );
  }
  return `${folder} is not an index: it has no ${MANIFEST_FILE} (egsa build makes one)`;
}

function countsAgree(manifest: Manifest): boolean {
  const { formatVersion, rowCount, sequenceCount, symbolCounts, widths, files, compact } = manifest;
  return (
    sequenceCount > 0 &&
    symbolCounts[0] === sequenceCount &&
    symbolCounts.reduce((sum, count) => sum + count) === rowCount &&
    formatVersion === FORMAT_VERSIONS[compact ? 'compact' : 'full'] &&
    (compact ? phrasesAgree(manifest) : files.rows?.bytes === rowCount * rowBytes(widths)) &&
    files.text.bytes === rowCount &&
    files.sequences.bytes === (sequenceCount + 1) * SEQUENCE_ENTRY_BYTES
  );
}

/** Readers size their memory by these counts. */
function phrasesAgree(manifest: Manifest): boolean {
  const { phraseCount, occurrenceCount, mostMembers, widths, files } = manifest.compact!;
  return (
    manifest.files.extras !== undefined &&
    mostMembers <= phraseCount &&
    phraseCount <= occurrenceCount &&
    occurrenceCount <= MAX_OCCURRENCES &&
    files.dictionaryRows.bytes === files.dictionary.bytes * rowBytes(widths) &&
    files.parse.bytes === OCCURRENCE_BYTES * occurrenceCount &&
    files.tables.bytes === sectionsOf(parseOf(manifest)).end
  );
}
