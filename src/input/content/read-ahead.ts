/**
 * Small archives, such as a folder of bacterial genomes, decoded side by side and whole before their
 * turn. This is only ever a short cut: a file that fails here, or proves too large, is read again in
 * the usual way, which is also what reports its fault.
 */
import { Budget } from '../../../core/runtime/budget.js';
import { MIB } from '../../../core/sizes.js';
import { ContentReader, MAX_DECODER_THREADS, type ReadingResources } from './content-reader.js';
import { hasCompressionEnding } from '../sources/endings.js';
import { Monitor } from '../../../core/monitor.js';
import type { InputFile } from '../sources/listing.js';

const MAX_FILE_BYTES = 4 * MIB;
const MAX_CONTENT_BYTES = 16 * MIB;

/** A decoder stays for the next file if its memory is at most this, as with the default windows. */
const KEPT_BYTES = 28 * MIB;

/** A thread with its buffers, what its decoder has kept, the filled part of a window, and the content. */
const LANE_BYTES = 26 * MIB + KEPT_BYTES + 2 * MAX_CONTENT_BYTES;

export interface WholeFile {
  content: Uint8Array;
  /** Whether it was the archive that its name says. */
  isPacked: boolean;
  /** As in a `ContentReader`. */
  isUnended: boolean;
}

class Lane {
  readonly reader: ContentReader;
  /** Shrinking it frees its pages at once, which the collector would not. */
  readonly buffer = new ArrayBuffer(0, { maxByteLength: MAX_CONTENT_BYTES });

  constructor({ chunkBytes, residue }: ReadingResources) {
    this.reader = new ContentReader({ chunkBytes, residue, threads: 1 }, KEPT_BYTES);
  }

  async decode(file: InputFile, signal: AbortSignal): Promise<WholeFile | undefined> {
    this.buffer.resize(MAX_CONTENT_BYTES);
    const content = new Uint8Array(this.buffer, 0, MAX_CONTENT_BYTES);
    let filled = 0;
    try {
      for await (const chunk of this.reader.read(file, new Monitor({ signal }, undefined))) {
        if (signal.aborted || filled + chunk.length > content.length) return undefined;
        content.set(chunk, filled);
        filled += chunk.length;
      }
      const { compression, isUnended } = this.reader;
      return { content: content.subarray(0, filled), isPacked: Boolean(compression), isUnended };
    } catch {
      return undefined;
    }
  }
}

function isSmallArchive(file: InputFile | undefined): file is InputFile {
  if (!file || file.index) return false;
  return (file.bytes ?? Infinity) <= MAX_FILE_BYTES && hasCompressionEnding(file.name);
}

export class ReadAhead {
  private readonly lanes: Lane[] = [];
  private readonly contents: Promise<WholeFile | undefined>[] = [];
  private laneCount: number;
  private controller = new AbortController();
  /** The first file that has not been taken. `contents` start with its. */
  private next = 0;

  constructor(
    private readonly files: readonly InputFile[],
    private readonly resources: ReadingResources,
  ) {
    const budget = new Budget({ memory: resources.memoryBytes, threads: resources.threads });
    const affordable = Math.floor(budget.workBytes(0) / LANE_BYTES);
    this.laneCount = Math.min(budget.threads, affordable, MAX_DECODER_THREADS);
  }

  /** Whether `take` will try a file. Files must be asked for in their order. */
  covers(file: InputFile): boolean {
    this.next = this.files.indexOf(file, this.next);
    const hasCompany = this.contents.length > 0 || isSmallArchive(this.files[this.next + 1]);
    return this.laneCount > 1 && isSmallArchive(file) && hasCompany;
  }

  /** The content of the file that was last covered, valid until the next call. */
  async take(): Promise<WholeFile | undefined> {
    const { contents, files, lanes, laneCount } = this;
    for (let at; (at = this.next + contents.length) < this.next + laneCount;) {
      if (!isSmallArchive(files[at])) break;
      const lane = (lanes[at % laneCount] ??= new Lane(this.resources));
      contents.push(lane.decode(files[at], this.controller.signal));
    }
    const content = await contents[0];
    void contents.shift();
    this.next++;
    // Its neighbours are likely to be as large.
    if (!content) this.laneCount = 0;
    return content;
  }

  /** Drops what was read ahead, and frees the threads and the memory. */
  async close(): Promise<void> {
    if (this.lanes.length === 0) return;
    this.controller.abort();
    await Promise.all(this.contents.splice(0));
    this.controller = new AbortController();
    for (const lane of this.lanes.splice(0).filter(Boolean)) {
      await lane.reader.close();
      lane.buffer.resize(0);
    }
  }
}
