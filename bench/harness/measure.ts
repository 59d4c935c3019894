/** One whole-process run under GNU time. */
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { EgsaError } from '../../core/errors.js';
import { DiskHistory, type DiskPeaks, sampleFolder } from './disk.js';

export interface Figures extends DiskPeaks {
  wallSeconds: number;
  cpuSeconds: number;
  peakRssBytes: number;
  /** Read and written, through the file cache or not. Only Linux counts them. */
  ioBytes?: number;
}

export type Measurement =
  | { outcome: 'done'; figures: Figures; stdout: string }
  | { outcome: 'failed' | 'timeout'; detail: string };

const LEAST_POLL_MS = 50;
/** The pause after a sample, over what the sample took: polling stays near 1% of a core. */
const POLL_PAUSE_FACTOR = 100;
const KEPT_OUTPUT_CHARACTERS = 4096;

/**
 * Runs its arguments but the first, and copies its own I/O counters to that one. Linux adds a
 * child's counters to its parent's when it is reaped, so they cover every process and thread.
 */
const COUNT_IO = 'file=$1; shift; "$@"; status=$?; cat /proc/$$/io >"$file" 2>&-; exit $status';

let timeProgram: string | undefined;

export function findGnuTime(): string {
  timeProgram ??= ['time', 'gtime'].find((name) => {
    const { stdout, stderr } = spawnSync(name, ['--version'], { encoding: 'utf8' });
    return `${stdout}${stderr}`.includes('GNU');
  });
  if (!timeProgram) throw new EgsaError('usage', 'GNU time is missing: apt-get install time');
  return timeProgram;
}

export function quote(word: string): string {
  return `'${word.replaceAll("'", "'\\''")}'`;
}

/** Runs a shell command in `folder`, which is also its TMPDIR and is watched for disk use. */
export async function measure(
  command: string,
  folder: string,
  { timeout, signal }: { timeout?: number; signal?: AbortSignal },
): Promise<Measurement> {
  signal?.throwIfAborted();
  const [timeFile, ioFile] = [`${folder}.time`, `${folder}.io`];
  const timeArguments = ['-f', '%U %S %M', '-o', timeFile, 'sh', '-c', command];
  const program = findGnuTime();
  const started = performance.now();
  // Detached, so that it leads a process group, which can be ended as a whole.
  const child = spawn('sh', ['-c', COUNT_IO, 'sh', ioFile, program, ...timeArguments], {
    cwd: folder,
    env: { ...process.env, TMPDIR: folder },
    stdio: ['ignore', 'pipe', 'pipe'],
    detached: true,
  });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'] as const) {
    child[name].on('data', (bytes: Buffer) => {
      output[name] = (output[name] + bytes.toString()).slice(-KEPT_OUTPUT_CHARACTERS);
    });
  }

  let stopped = false;
  const stop = (): void => {
    stopped = true;
    try {
      process.kill(-child.pid!, 'SIGKILL');
    } catch {
      // It has just ended by itself.
    }
  };
  const deadline = timeout === undefined ? undefined : setTimeout(stop, timeout * 1000);
  signal?.addEventListener('abort', stop);

  const disk = new DiskHistory();
  let poller = setTimeout(function poll() {
    const before = performance.now();
    disk.add(sampleFolder(folder));
    const pause = POLL_PAUSE_FACTOR * (performance.now() - before);
    poller = setTimeout(poll, Math.min(1000, Math.max(LEAST_POLL_MS, pause)));
  }, LEAST_POLL_MS);

  const [exitCode] = await once(child, 'close').finally(() => {
    clearTimeout(poller);
    clearTimeout(deadline);
    signal?.removeEventListener('abort', stop);
  });
  const wallSeconds = (performance.now() - started) / 1000;
  signal?.throwIfAborted();
  if (stopped) return { outcome: 'timeout', detail: `over ${timeout} s` };
  if (exitCode !== 0) {
    const lastLine = (output.stderr.trim() || output.stdout.trim()).split('\n').at(-1);
    return { outcome: 'failed', detail: `exit ${exitCode}: ${lastLine}` };
  }
  disk.add(sampleFolder(folder));
  const [user, system, rssKib] = readFileSync(timeFile, 'utf8').split(' ').map(Number);
  const usage = { wallSeconds, cpuSeconds: user + system, peakRssBytes: rssKib * 1024 };
  const figures = { ...usage, ...readIoBytes(ioFile), ...disk.peaks() };
  return { outcome: 'done', figures, stdout: output.stdout };
}

function readIoBytes(path: string): Pick<Figures, 'ioBytes'> {
  const counters = /^rchar: (\d+)\nwchar: (\d+)$/m.exec(readFileSync(path, 'utf8'));
  return counters ? { ioBytes: Number(counters[1]) + Number(counters[2]) } : {};
}
