/** Forecasts the phrases of a text that passes by, and times that. */
import { File } from '../../core/files/files.js';
import { Monitor } from '../../core/monitor.js';
import type { Control } from '../../core/progress.js';
import type { Cutting } from '../../phrases/cutting.js';
import { Estimator, type Forecast } from '../../phrases/estimate.js';
import { LENGTHS_PER_DOUBLING } from '../plan/constants.js';

export class Forecaster {
  seconds = 0;
  private estimator?: Estimator;

  constructor(private readonly shortest: Cutting) {}

  get hasText(): boolean {
    return this.estimator !== undefined;
  }

  /** Takes the next piece of the text. */
  readonly add = (text: Uint8Array): void => {
    this.timed((estimator) => {
      for (let done = 0; done < text.length;) {
        const part = text.subarray(done, done + estimator.piece.length);
        estimator.piece.set(part);
        estimator.add(part.length);
        done += part.length;
      }
    });
  };

  /** Takes a text that has been written already. */
  async read(path: string, rowCount: number, control: Control): Promise<void> {
    const monitor = new Monitor(control, rowCount, 'cut');
    const file = File.open(path);
    try {
      while (monitor.done < rowCount) {
        this.timed((estimator) => {
          const piece = estimator.piece.subarray(0, rowCount - monitor.done);
          file.read(piece, monitor.done);
          estimator.add(piece.length);
          monitor.done += piece.length;
        });
        await monitor.pause();
      }
    } finally {
      file.close();
    }
  }

  /** Shortest first. Tests give a `scale`, to see what becomes of a wrong forecast. */
  forecasts(scale = 1): Forecast[] {
    const forecasts = this.timed((estimator) => estimator.forecasts(LENGTHS_PER_DOUBLING));
    return forecasts.map(({ phraseLength, occurrenceCount, phraseCount, dictionaryRows }) => ({
      phraseLength,
      occurrenceCount: Math.ceil(scale * occurrenceCount),
      phraseCount: Math.ceil(scale * phraseCount),
      dictionaryRows: Math.ceil(scale * dictionaryRows),
    }));
  }

  private timed<T>(work: (estimator: Estimator) => T): T {
    const startedAt = performance.now();
    const result = work((this.estimator ??= new Estimator(this.shortest)));
    this.seconds += (performance.now() - startedAt) / 1000;
    return result;
  }
}
