/** Which of a folder's files are read: beside FASTA or FASTQ, nothing else is. */
import { EgsaError } from '../../../core/errors.js';
import { hasSequenceEnding } from './endings.js';
import type { InputOptions } from './options.js';
import { displayName, listFiles, type InputFile, type Listing } from './listing.js';

/** Looks at the start of a file. */
type HoldsSequences = (file: InputFile) => Promise<boolean>;

async function findSequences(
  files: InputFile[],
  holdsSequences: HoldsSequences,
): Promise<InputFile | undefined> {
  const likely = files.filter(({ name }) => hasSequenceEnding(name));
  for (const file of new Set([...likely, ...files])) {
    if (await holdsSequences(file)) return file;
  }
  return undefined;
}

/** A download often has only a README at its top, which must not pass for the collection. */
async function refuseIfDeeper(
  folder: string,
  { include }: InputOptions,
  holdsSequences: HoldsSequences,
): Promise<void> {
  let deeper;
  try {
    const { files } = listFiles([folder], { include, recursive: true });
    deeper = await findSequences(files.filter(canBeReread), holdsSequences);
  } catch (error) {
    // The subfolders were not asked for, so what is wrong in them is no failure.
    if (!(error instanceof EgsaError && error.code === 'input')) throw error;
  }
  if (!deeper) return;
  throw new EgsaError(
    'input',
    `${displayName(folder)} has FASTA or FASTQ only in its subfolders, such as ` +
      `${displayName(deeper.name)}; read them with --recursive, or its own files with --format text`,
  );
}

const canBeReread = ({ bytes }: InputFile): boolean => bytes !== undefined;

/**
 * A file that was named is always read. So is one whose name says FASTA or FASTQ: if it is
 * something else, such as the error page of a download, that must be heard of.
 */
export async function selectFiles(
  { files, skipped }: Listing,
  options: InputOptions,
  holdsSequences: HoldsSequences,
): Promise<Listing> {
  if (options.format === 'text') return { files, skipped };
  const others = new Set<InputFile>();
  for (const folder of new Set(files.map((file) => file.folder))) {
    if (folder === undefined) continue;
    const own = files.filter((file) => file.folder === folder && canBeReread(file));
    const unsure = own.filter(({ name }) => !hasSequenceEnding(name));
    if (unsure.length === 0) continue;
    if (await findSequences(own, holdsSequences)) {
      for (const file of unsure) if (!(await holdsSequences(file))) others.add(file);
    } else if (!options.recursive) {
      await refuseIfDeeper(folder, options, holdsSequences);
    }
  }
  return {
    files: files.filter((file) => !others.has(file)),
    skipped: [
      ...Array.from(others, ({ name, folder }) => ({ name, folder: folder!, isFolder: false })),
      ...skipped,
    ],
  };
}
