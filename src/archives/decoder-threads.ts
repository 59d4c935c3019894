/** The threads of one kind of decoder at a time. They outlive a file, since many files are small. */
import { builtPath } from '../../core/runtime/kernel.js';
import { startThreads, type Threads } from '../../core/runtime/threads.js';
import type { Compression } from './archive.js';

export class DecoderThreads {
  private running?: { compression: Compression; threads: Threads<unknown, unknown, unknown> };

  async start<Input, Output, Note = never>(
    compression: Exclude<Compression, 'gzip'>,
    count = 1,
  ): Promise<Threads<Input, Output, Note>> {
    if (this.running?.compression !== compression) {
      await this.close();
      const threads = await startThreads<unknown, unknown, unknown>({
        script:
          compression === 'bzip2'
            ? builtPath('src/archives/bzip2/worker.js')
            : builtPath('src/archives/worker.js'),
        count,
        // A small young generation also makes the collector free array buffers early.
        heapLimits: { maxYoungGenerationSizeMb: 1 },
      });
      this.running = { compression, threads };
    }
    return this.running.threads as Threads<Input, Output, Note>;
  }

  /** WebAssembly gives memory back only when its thread ends, and the phases need it. */
  async close(): Promise<void> {
    const { running } = this;
    this.running = undefined;
    await running?.threads.close();
  }
}
