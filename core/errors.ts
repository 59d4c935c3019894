import { constants } from 'node:os';

/**
 * What went wrong, for programs. The command line exits with 2 on `usage` and with 1 on the rest.
 *
 * - `usage`: an argument or option makes no sense
 * - `input`: a sequence file is missing, damaged or of another format
 * - `index`: an index is missing, unfinished, damaged or too new
 * - `io`: the file system refused a read or a write
 * - `limit`: the job does not fit the budget, the disk, the widths or the format
 * - `job`: the output folder holds another job, or a task failed
 */
export type ErrorCode = 'usage' | 'input' | 'index' | 'io' | 'limit' | 'job';

/** A failure that the user can act on. Its message names the cause, the place and the remedy. */
export class EgsaError extends Error {
  override readonly name = 'EgsaError';

  constructor(
    readonly code: ErrorCode,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

const SYSTEM_CAUSES: Record<string, string> = {
  ENOENT: 'no such file or folder',
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EROFS: 'the file system is read-only',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file is larger than the system allows',
  EIO: 'the device reported an I/O error',
  ESTALE: 'the file server no longer knows the file (stale file handle)',
  EBUSY: 'it is in use',
  EISDIR: 'it is a folder',
  ENOTDIR: 'a part of the path is a file, not a folder',
  EEXIST: 'a file of that name is in the way',
  EMFILE: 'too many open files (raise ulimit -n)',
};

/**
 * The `ENOENT`-style code of a system error, or of the one that an `EgsaError` wraps. Node has no names
 * for some, such as ESTALE and EDQUOT: their code is `UNKNOWN` or `Unknown system error -116`, and
 * only the number tells.
 */
export function systemCode(error: unknown): string | undefined {
  const cause = error instanceof EgsaError ? error.cause : error;
  const { code, errno = 0 } = (cause ?? {}) as NodeJS.ErrnoException;
  if (!/^unknown/i.test(code ?? '')) return code;
  return Object.entries(constants.errno).find(([, number]) => number === -errno)?.[0] ?? code;
}

/** Words a failed system call: "cannot write x: the disk is full". */
export function ioError(action: string, path: string, cause: unknown): EgsaError {
  const reason = SYSTEM_CAUSES[systemCode(cause) ?? ''] ?? (cause as Error).message;
  return new EgsaError('io', `cannot ${action} ${path}: ${reason}`, { cause });
}
