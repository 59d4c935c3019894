/** A file of the BWT alone as the result of a job. Its rows are one byte wide. */
import fs from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { EgsaError } from '../../../core/errors.js';
import { File } from '../../../core/files/files.js';
import { isTaken } from '../../../core/files/folders.js';
import type { Widths } from '../../../core/rows.js';
import { chooseTerminator } from '../../../core/text/terminator.js';
import { JOB_FOLDER, type Collection } from '../../store/manifest.js';
import { ROWS_FILE } from '../../tasks/spec.js';
import type { JobRecord } from '../stored/record.js';
import type { Finished, Move, Target } from './target.js';

/** The rows with another terminator. It is a copy, so that a crash meanwhile costs no task. */
const MARKED_FILE = 'marked-bwt';

const PIECE_BYTES = 1 << 20;

export class BwtTarget implements Target {
  readonly output: string;
  readonly folder: string;

  constructor(
    output: string,
    private readonly terminator = 0,
    private readonly signal?: AbortSignal,
  ) {
    this.output = resolve(output);
    this.folder = join(dirname(this.output), `.${basename(this.output)}${JOB_FOLDER}`);
  }

  /** The file says nothing of its input, so only a job that has just published it can. */
  findFinished(published?: JobRecord): Finished | undefined {
    if (!published || !isTaken(this.output)) return undefined;
    return {
      ...published,
      collection: published.written.collection,
      findDamage: async () => undefined,
    };
  }

  checkVacant(mayReplace: boolean): boolean {
    if (!isTaken(this.output)) return false;
    if (!fs.lstatSync(this.output).isFile()) {
      throw new EgsaError('job', `${this.output} is not a plain file; choose another name`);
    }
    if (mayReplace) return true;
    throw new EgsaError('job', `${this.output} exists already; use --force to replace it`);
  }

  widthsFor({ symbolCounts }: Collection): Widths {
    chooseTerminator(this.terminator, symbolCounts);
    return { sequence: 0, offset: 0, lcp: 0 };
  }

  async complete(): Promise<void> {
    if (this.terminator === 0) return;
    const rows = File.open(join(this.folder, ROWS_FILE));
    let marked: File | undefined;
    try {
      marked = File.open(join(this.folder, MARKED_FILE), 'w');
      const buffer = Buffer.alloc(PIECE_BYTES);
      for (
        let position = 0, count;
        (count = rows.readUpTo(buffer, position)) > 0;
        position += count
      ) {
        const piece = buffer.subarray(0, count);
        for (let at = -1; (at = piece.indexOf(0, at + 1)) >= 0;) piece[at] = this.terminator;
        marked.write(piece, position);
        await new Promise(setImmediate);
        this.signal?.throwIfAborted();
      }
      await marked.sync();
    } finally {
      marked?.close();
      rows.close();
    }
  }

  moves(record?: JobRecord): Move[] {
    return record ? [[record.options.terminator ? MARKED_FILE : ROWS_FILE, this.output]] : [];
  }
}
