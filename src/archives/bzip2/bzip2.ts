/** The streams of a bzip2 file: their headers, the order of their blocks, and their CRCs. */
import type { EgsaError } from '../../../core/errors.js';
import { unlessAborted } from '../../../core/monitor.js';
import {
  HOLE,
  damagedArchive,
  unsupportedArchive,
  type ArchiveContext,
  type Chunks,
} from '../archive.js';
import type { DecoderThreads } from '../decoder-threads.js';
import { Blocks, createBuffers, type Block } from './blocks.js';
import { createExpander, type BlockJob, type BlockResult } from './kernel.js';
import { Fault } from './kernels/constants.js';
import { BLOCK_MAGIC, MAGIC_BITS, type Window } from './window.js';

const END_MAGIC = 0x177245385090;
const HEADER = /^BZh[1-9]$/;
const HEADER_BYTES = 4;
const CRC_BITS = 32;
const ENDS_EARLY = 'unexpected end of file';

/** Whether the file has only zeros from byte `start` on, as `dd` and tapes leave them. */
async function isPadding(window: Window, start: number): Promise<boolean> {
  for (let at = start; await window.reach(at + 1); window.firstNeeded = at = window.end) {
    if (window.bytes(at, window.end).some(Boolean)) return false;
  }
  return true;
}

function errorOf({ size, endBit }: Block, window: Window, label: string): EgsaError {
  if (size === Fault.Randomised) {
    return unsupportedArchive(label, 'bzip2', 'a randomised block, from before version 0.9.5');
  }
  const cause = size === Fault.WrongCrc ? 'wrong checksum' : 'bad data';
  return damagedArchive(label, 'bzip2', endBit > 8 * window.end ? ENDS_EARLY : cause);
}

/** It reads one file at a time, and keeps its memory for the next. */
export class Bzip2Reader {
  private readonly expand = createExpander();
  private readonly buffers: ReturnType<typeof createBuffers>;

  constructor(
    private readonly threads: DecoderThreads,
    private readonly threadCount: number,
  ) {
    // One more slot is being read while all threads work.
    this.buffers = createBuffers(threadCount + 1);
  }

  /** Gives back what it can of its memory. It cannot read after that. */
  close(): void {
    this.buffers.window.resize(0);
  }

  async *read(source: Chunks, { label, signal }: ArchiveContext): Chunks {
    const pool = await this.threads.start<BlockJob, BlockResult>('bzip2', this.threadCount);
    const blocks = new Blocks(source, this.buffers, (job) =>
      unlessAborted(pool.run(`decoding ${label}`, job), signal),
    );
    const { window } = blocks;
    const refuse = (cause: string): never => {
      throw damagedArchive(label, 'bzip2', cause);
    };
    const readBits = async (first: number, count: number): Promise<number> =>
      (await window.readBits(first, count)) ?? refuse(ENDS_EARLY);

    try {
      for (let start = 0; await window.reach(start + 1);) {
        if ((await readBits(8 * start, 8)) === 0) {
          if (await isPadding(window, start)) return;
          refuse(HOLE);
        }
        if (!(await window.reach(start + HEADER_BYTES))) refuse(ENDS_EARLY);
        const header = window.bytes(start, start + HEADER_BYTES).toString('latin1');
        if (!HEADER.test(header)) refuse('other data after its end');

        let combined = 0;
        for (let at = 8 * (start + HEADER_BYTES); ;) {
          window.firstNeeded = Math.floor(at / 8);
          const magic = await readBits(at, MAGIC_BITS);
          const crc = await readBits(at + MAGIC_BITS, CRC_BITS);
          if (magic === END_MAGIC) {
            if (crc !== combined) refuse('wrong checksum');
            start = Math.ceil((at + MAGIC_BITS + CRC_BITS) / 8);
            break;
          }
          if (magic !== BLOCK_MAGIC) refuse('bad data');
          const block = await blocks.read(at);
          if (block.size < 0) throw errorOf(block, window, label);
          yield* this.expand(block.text);
          combined = (((combined << 1) | (combined >>> 31)) ^ crc) >>> 0;
          at = block.endBit;
        }
      }
    } finally {
      await blocks.settle();
    }
  }
}
