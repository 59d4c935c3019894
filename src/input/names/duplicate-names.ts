/**
 * Finds two sequences of one name, in fixed memory, by hash partitioning (as in a Grace hash join).
 * One pass deals a 64-bit hash of each name to buckets, which overflow into a spill. Each bucket then
 * goes through a hash set: in several passes, if it is too large for one. A hash that comes twice
 * is looked up among the names, which are compared, so the answer is exact.
 *
 * Cost: a pass over the names, 8 bytes of disk a name, and at most 3 MiB plus a 32nd of the budget.
 */
import { Arena, createRegion, loadKernel, type Kernel } from '../../../core/runtime/kernel.js';
import type { Control } from '../../../core/progress.js';
import { KIB } from '../../../core/sizes.js';
import { Spill } from '../../../core/spill/spill.js';
import type { Collection } from '../../store/manifest.js';
import { CollectionStore } from '../../store/store.js';
import { BUCKET_BITS, BUCKET_WORDS, HashStop } from './kernels/constants.js';
import { Monitor } from '../../../core/monitor.js';
import { displayName } from '../sources/listing.js';

const BUCKET_COUNT = 1 << BUCKET_BITS;
const BUCKET_BYTES = 8 * BUCKET_WORDS;
const PIECE_BYTES = 256 * KIB;
const MAX_SET_BYTES = 1 << 26;
const SHOWN_NAME_BYTES = 100;

interface Duplicate {
  name: Buffer;
  sequences: [number, number];
}

const powerOfTwoFrom = (least: number): number => 2 ** Math.max(0, Math.ceil(Math.log2(least)));

const viewOf = (bytes: Uint8Array): Buffer =>
  Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

class DuplicateFinder {
  private readonly kernel: Kernel<'duplicates'>;
  private readonly hasher: Buffer;
  private readonly piece: Buffer;
  private readonly buckets: Buffer;
  private readonly block: Buffer;
  private readonly slots: Buffer;
  private readonly spill: Spill;

  constructor(
    private readonly store: CollectionStore,
    private readonly collection: Collection,
    setBytes: number,
    private readonly monitor: Monitor,
  ) {
    const sizes = [64, PIECE_BYTES + 64, BUCKET_COUNT * BUCKET_BYTES, PIECE_BYTES, setBytes];
    const arena = new Arena(createRegion(sizes.reduce((sum, size) => sum + size)));
    this.kernel = loadKernel('duplicates', arena.region.memory);
    const parts = sizes.map((size) => viewOf(arena.take(size)));
    [this.hasher, this.piece, this.buckets, this.block, this.slots] = parts;
    this.spill = new Spill(store.folder);
  }

  async find(): Promise<Duplicate | undefined> {
    try {
      for (const stop of this.hashNames(this.buckets.byteOffset, 0)) {
        if (stop === HashStop.PieceEnd) await this.monitor.pause();
        else this.spillBucket(stop);
      }
      for (let number = 0; number < BUCKET_COUNT; number++) {
        for (const address of this.repeatedHashes(number)) {
          const duplicate = await this.lookUp(address);
          if (duplicate) return duplicate;
        }
        await this.monitor.pause();
      }
      return undefined;
    } finally {
      this.spill.close();
    }
  }

  /** One pass over the names. Yields whenever the kernel stops. */
  private *hashNames(buckets: number, sought: number): Generator<number> {
    const { kernel, piece } = this;
    const { files, bothStrands } = this.collection;
    const hasher = this.hasher.fill(0).byteOffset;
    for (let position = 0; position < files.names.bytes;) {
      const byteCount = Math.min(PIECE_BYTES, files.names.bytes - position);
      this.store.sequences.readNames(position, byteCount, piece);
      piece.fill(0, byteCount, byteCount + 8);
      // The padding completes the word that holds the last line feed.
      const padding = position + byteCount === files.names.bytes ? 7 : 0;
      const end = piece.byteOffset + byteCount + padding;
      let at = piece.byteOffset;
      for (let stop; stop !== HashStop.PieceEnd;) {
        stop = kernel.hashNames(hasher, at, end, Number(bothStrands), buckets, sought);
        at = kernel.stoppedAt(hasher);
        yield stop;
      }
      position += at - piece.byteOffset;
    }
  }

  private bucket(number: number): Buffer {
    return this.buckets.subarray(number * BUCKET_BYTES, (number + 1) * BUCKET_BYTES);
  }

  /** The hashes of a full bucket go to disk, and its count starts again. */
  private spillBucket(number: number): void {
    const bucket = this.bucket(number);
    this.spill.append(number, bucket.subarray(8));
    bucket.fill(0, 0, 8);
  }

  /** The addresses of a bucket's hashes that have come before. */
  private *repeatedHashes(number: number): Generator<number> {
    const { kernel, slots, block, spill } = this;
    const bucket = this.bucket(number);
    const waiting = bucket.subarray(8, 8 + 8 * bucket.readUInt32LE());
    const total = (waiting.length + spill.size(number)) / 8;
    if (total < 2) return;
    const wantedSlots = powerOfTwoFrom(2 * total);
    const slotCount = Math.min(wantedSlots, slots.length / 8);
    const passCount = wantedSlots / slotCount;
    function* add(hashes: Uint8Array, pass: number): Generator<number> {
      const end = hashes.byteOffset + hashes.length;
      for (let at = hashes.byteOffset; at < end; at += 8) {
        at = kernel.addHashes(at, end, slots.byteOffset, slotCount - 1, pass, passCount - 1);
        if (at < end) yield at;
      }
    }
    for (let pass = 0; pass < passCount; pass++) {
      slots.fill(0, 0, 8 * slotCount);
      yield* add(waiting, pass);
      for (const hashes of spill.pieces(number, block)) yield* add(hashes, pass);
    }
  }

  /** The first two sequences that have the hash at `address`, and the same name. */
  private async lookUp(address: number): Promise<Duplicate | undefined> {
    const earlier: { name: Buffer; sequence: number }[] = [];
    for (const stop of this.hashNames(0, address)) {
      await this.monitor.pause();
      if (stop !== HashStop.Found) continue;
      const sequence = this.kernel.namesRead(this.hasher.byteOffset) - 1;
      // Beyond so many bytes of a name, the hash is believed.
      const name = Buffer.from(this.store.sequences.name(sequence, PIECE_BYTES));
      const twin = earlier.find((other) => other.name.equals(name));
      if (twin) return { name, sequences: [twin.sequence, sequence] };
      earlier.push({ name, sequence });
    }
    return undefined;
  }
}

/** Warns, with an example, if sequences of the collection in `folder` share a name. */
export async function warnOfDuplicateNames(
  folder: string,
  collection: Collection,
  { signal, onWarning, memoryBytes }: Control & { memoryBytes: number },
): Promise<void> {
  const { sources, sequenceCount, bothStrands, files } = collection;
  const hasNames = files.names.bytes > sequenceCount;
  if (!onWarning || !hasNames || sequenceCount === (bothStrands ? 2 : 1)) return;
  const setBytes = Math.min(MAX_SET_BYTES, 2 ** Math.floor(Math.log2(memoryBytes / 32)));
  const monitor = new Monitor({ signal });
  const store = new CollectionStore(folder, collection);
  const finder = new DuplicateFinder(store, collection, setBytes, monitor);
  const duplicate = await finder.find().finally(() => store.close());
  if (!duplicate) return;
  const [first, second] = duplicate.sequences.map(
    (sequence) => sources[store.sequences.sourceOf(sequence)],
  );
  const name = displayName(duplicate.name.toString('utf8', 0, SHOWN_NAME_BYTES));
  onWarning(
    'sequences share a name, so their results cannot be told apart: ' +
      (first === second
        ? `${name} is twice in ${displayName(first.name)}; rename them, since --qualify-names ` +
          'only tells files apart'
        : `${name} is in ${displayName(first.name)} and ${displayName(second.name)}; ` +
          "--qualify-names puts its file's name before each"),
  );
}
