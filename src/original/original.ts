/** What the original eGSA does with a file: an index in a folder beside it, exported and removed. */
import fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { Resources } from '../../core/runtime/budget.js';
import { EgsaError } from '../../core/errors.js';
import { File } from '../../core/files/files.js';
import type { Control } from '../../core/progress.js';
import { withTemporaryFolder } from '../../core/files/temporary-folder.js';
import { build } from '../builder/build.js';
import { Monitor } from '../../core/monitor.js';
import { listFiles } from '../input/sources/listing.js';
import type { BuildStats } from '../job/stats.js';
import type { BuildOptions } from '../plan/options.js';
import { exportTuned, type ExportedFile } from '../export/export.js';

const LINE_FEED = 10;
const PIECE_BYTES = 1 << 16;

export interface OriginalOptions extends Resources, Control, Pick<BuildOptions, 'tmpDirs'> {
  bwt?: boolean;
  /** Ends each row with its BWT byte, as the original does when compiled with `BWT=1`. */
  inlineBwt?: boolean;
  check?: boolean;
}

export interface OriginalResult {
  files: ExportedFile[];
  stats: BuildStats;
}

/** Indexes the first `sequenceCount` sequences of a file, or all of them for 0. */
export async function runOriginal(
  path: string,
  sequenceCount: number,
  { bwt, inlineBwt, check, ...options }: OriginalOptions,
): Promise<OriginalResult> {
  if (path === '-' || (fs.existsSync(path) && fs.statSync(path).isDirectory())) {
    throw new EgsaError('usage', `FILE must be a file, not ${path}; egsa build reads other inputs`);
  }
  const [{ bytes }] = listFiles([path]).files;
  const place = { prefix: 'egsa-tmp', parent: dirname(path), onWarning: options.onWarning };
  return withTemporaryFolder(place, async (folder) => {
    const output = join(folder, 'index');
    try {
      const isText = path.endsWith('.txt');
      const skipsLines = isText && bytes !== undefined;
      const input = skipsLines
        ? await withoutEmptyLines(path, folder, sequenceCount, options)
        : path;
      const stats = await build({
        ...options,
        input,
        output,
        format: isText ? 'text' : undefined,
        keepCase: true,
        checkNames: false,
        maxSequences: sequenceCount || undefined,
        widths: 'auto',
      });
      if (check) await (await import('../verify/verify.js')).verify(output, options);
      const files = await exportTuned(
        output,
        {
          ...options,
          format: 'egsa',
          inlineBwt,
          output: sequenceCount ? `${path}.${sequenceCount}` : path,
        },
        { keeps: (suffix) => bwt || suffix !== '.bwt' },
      );
      return { files, stats };
    } catch (error) {
      // Nothing will resume this job, and it may have folders in `tmpDirs`.
      await (await import('../job/discard.js')).discardJob(output).catch(() => undefined);
      throw error;
    }
  });
}

/**
 * The original skips the empty lines of a text file, which `build` keeps as sequences. Returns the
 * path of a copy without them, or `path` if its first `lineCount` lines (0: all) have none.
 */
async function withoutEmptyLines(
  path: string,
  folder: string,
  lineCount: number,
  { signal }: Control,
): Promise<string> {
  const monitor = new Monitor({ signal }, undefined);
  let hasEmptyLine = false;
  for (const { isShortened } of filledLines(path, lineCount)) {
    if ((hasEmptyLine = isShortened)) break;
    await monitor.pause();
  }
  if (!hasEmptyLine) return path;
  const copy = File.open(join(folder, basename(path)), 'w');
  try {
    let position = 0;
    for (const { bytes } of filledLines(path, lineCount)) {
      copy.write(bytes, position);
      position += bytes.length;
      await monitor.pause();
    }
  } finally {
    copy.close();
  }
  return copy.path;
}

/** A file in pieces, without empty lines, up to the piece in which line `lineCount` ends. */
function* filledLines(
  path: string,
  lineCount: number,
): Generator<{ bytes: Uint8Array; isShortened: boolean }> {
  const file = File.open(path);
  const piece = new Uint8Array(PIECE_BYTES);
  let previous = LINE_FEED;
  let linesLeft = lineCount || Infinity;
  try {
    for (let position = 0; linesLeft > 0; position += PIECE_BYTES) {
      const count = file.readUpTo(piece, position);
      if (count === 0) return;
      let kept = 0;
      for (let at = 0; at < count; at++) {
        if (piece[at] === LINE_FEED && previous === LINE_FEED) continue;
        previous = piece[kept++] = piece[at];
        if (previous === LINE_FEED) linesLeft--;
      }
      yield { bytes: piece.subarray(0, kept), isShortened: kept < count };
    }
  } finally {
    file.close();
  }
}
