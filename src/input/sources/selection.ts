/** Which of a folder's files are read: beside FASTA, FASTQ or JSON Lines, nothing else is. */
import { EgsaError } from '../../../core/errors.js';
import { displayName, listFiles, type InputFile, type Listing } from './listing.js';

/** Files that leave no room for others in their folder. */
export interface FileKind {
  /** In messages. */
  name: string;
  /** Whether a file's name says that it is one. */
  isNamed(path: string): boolean;
  /** Looks at the start of a file. */
  isIn(file: InputFile): Promise<boolean>;
  /** Only a file that is also named so shows that a folder is of this kind. */
  needsName?: boolean;
}

interface SelectOptions {
  recursive?: boolean;
  include?: string | readonly string[];
}

const canBeReread = ({ bytes }: InputFile): boolean => bytes !== undefined;

async function findExample(files: InputFile[], kind: FileKind): Promise<InputFile | undefined> {
  const likely = files.filter(({ name }) => kind.isNamed(name));
  for (const file of kind.needsName ? likely : new Set([...likely, ...files])) {
    if (await kind.isIn(file)) return file;
  }
  return undefined;
}

/** A download often has only a README or a report at its top, which must not pass for the collection. */
async function refuseIfDeeper(
  folder: string,
  { include }: SelectOptions,
  kind: FileKind,
): Promise<void> {
  let deeper;
  try {
    const { files } = listFiles([folder], { include, recursive: true });
    deeper = await findExample(files.filter(canBeReread), kind);
  } catch (error) {
    // The subfolders were not asked for, so what is wrong in them is no failure.
    if (!(error instanceof EgsaError && error.code === 'input')) throw error;
  }
  if (!deeper) return;
  throw new EgsaError(
    'input',
    `${displayName(folder)} has ${kind.name} only in its subfolders, such as ` +
      `${displayName(deeper.name)}; read them with --recursive, ` +
      'or its own files with --format text',
  );
}

/**
 * A file that was named is always read. So is one whose name says that it is of its folder's kind: if
 * it is something else, such as the error page of a download, that must be heard of.
 */
export async function selectFiles(
  { files, skipped }: Listing,
  options: SelectOptions,
  kinds: readonly FileKind[],
): Promise<Listing> {
  const others = new Map<InputFile, FileKind>();
  for (const folder of new Set(files.map((file) => file.folder))) {
    if (folder === undefined) continue;
    const own = files.filter((file) => file.folder === folder && canBeReread(file));
    for (const kind of kinds) {
      const unsure = own.filter(({ name }) => !kind.isNamed(name));
      if (unsure.length === 0) break;
      if (await findExample(own, kind)) {
        for (const file of unsure) if (!(await kind.isIn(file))) others.set(file, kind);
        break;
      }
      if (!options.recursive) await refuseIfDeeper(folder, options, kind);
    }
  }
  return {
    files: files.filter((file) => !others.has(file)),
    skipped: [
      ...Array.from(others, ([{ name, folder }, kind]) => ({
        name,
        folder: folder!,
        isFolder: false,
        wanted: kind.name,
      })),
      ...skipped,
    ],
  };
}
