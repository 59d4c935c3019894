/**
 * Chooses between direct writes and the file cache, by the time that each has cost a thread of late.
 *
 * A direct write costs the wait for the disk, if that is slower than the thread. A write through the cache
 * costs a copy into fresh pages, and its wait is left to the checkpoint. So a fast disk gets direct writes.
 * A slow one gets the cache: the copy then takes time that would be spent waiting, and the system can
 * gather many tasks' rows for one flush.
 */
import { MIB } from '../sizes.js';

export type WriteWay = 'direct' | 'cached';

/** A shorter stretch of writes is all latency, and is not counted. */
const LEAST_SAMPLE_BYTES = 2 * MIB;
/** A way that has been seen for less than this is tried. */
const KNOWN_BYTES = 8 * MIB;
/** What has been seen counts for half after so many more bytes. So the losing way is tried again now and then. */
const HALF_LIFE_BYTES = 512 * MIB;
/** No copy into the cache is cheaper than this, so direct writes that wait less have no rival. */
const LEAST_CACHED_MILLISECONDS_PER_MIB = 0.5;
/** A usual copy into fresh pages. The benchmark machine's take 1.2 to 3.4, and its direct writes wait 0.1 to 0.7. */
const USUAL_CACHED_MILLISECONDS_PER_MIB = 1.5;

export class WriteCosts {
  private readonly seen = {
    direct: { byteCount: 0, milliseconds: 0 },
    cached: { byteCount: 0, milliseconds: 0 },
  };

  get cheaperWay(): WriteWay {
    const [direct, cached] = [this.costOf('direct'), this.costOf('cached')];
    return direct <= Math.max(cached, LEAST_CACHED_MILLISECONDS_PER_MIB) ? 'direct' : 'cached';
  }

  /**
   * Whether direct writes wait less than a usual copy takes. Ranges of a few megabytes go by this: their
   * times are too uneven to compare, and on ext4 threads that choose differently wait for each other.
   */
  get isDirectQuick(): boolean {
    return this.costOf('direct') <= USUAL_CACHED_MILLISECONDS_PER_MIB;
  }

  /** Notes how long the thread was held up by writing so many bytes. */
  add(way: WriteWay, byteCount: number, milliseconds: number): void {
    if (byteCount < LEAST_SAMPLE_BYTES) return;
    const fading = 2 ** (-byteCount / HALF_LIFE_BYTES);
    for (const sum of Object.values(this.seen)) {
      sum.byteCount *= fading;
      sum.milliseconds *= fading;
    }
    this.seen[way].byteCount += byteCount;
    this.seen[way].milliseconds += milliseconds;
  }

  /** In milliseconds a MiB, or 0 if that is not known. */
  private costOf(way: WriteWay): number {
    const { byteCount, milliseconds } = this.seen[way];
    return byteCount < KNOWN_BYTES ? 0 : (milliseconds * MIB) / byteCount;
  }
}
