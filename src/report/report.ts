/** An index as one page of plots and tables. */
import { basename, resolve } from 'node:path';
import { checkWhole } from '../../core/checks.js';
import { EgsaError } from '../../core/errors.js';
import { checkOutputFile, writeOutputFile } from '../../core/files/output-file.js';
import type { FinderOptions } from '../scan/options.js';
import { filesOfIndex } from '../input/sources/kept-files.js';
import { surveyIndex } from './survey.js';

const DEFAULT_TOP = 10;
const MAX_TOP = 100;

export interface ReportOptions extends FinderOptions {
  /** The HTML file to write. A file of that name is replaced. */
  output: string;
  /** The page's heading. Default: the name of the index's folder. */
  title?: string;
  /** How many of the longest repeats to show, up to 100. Default: 10. */
  top?: number;
}

/** Writes a page about the index in `folder`. It has no script and loads nothing. */
export async function writeReport(folder: string, options: ReportOptions): Promise<void> {
  const { output, title = basename(resolve(folder)), top = DEFAULT_TOP } = options;
  if (typeof output !== 'string') throw new EgsaError('usage', 'output must be the path of a file');
  checkWhole('--top', top, 1, MAX_TOP);
  checkOutputFile(output, { keep: filesOfIndex(folder) });
  const survey = await surveyIndex({ folder }, { ...options, top });
  if (survey.whyNoRepeats) options.onWarning?.(`the report has no repeats: ${survey.whyNoRepeats}`);
  // Loaded last, the plotting libraries reuse the heap that the scan's garbage has left.
  const { reportPage } = await import('./page.js');
  const html = reportPage(title, survey);
  options.signal?.throwIfAborted();
  writeOutputFile(output, html);
}
