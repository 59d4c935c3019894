/** Buffered sequential reading and writing of numbers. `core/spill/streams.ts` moves the bytes. */
import { STREAM_BYTES } from './constants';
import { firstBytes, storeVarint, varintBytes, varintValue } from './varint';

/** Refills a reader's buffer, or empties a writer's. */
declare function transfer(stream: Stream): void;

@unmanaged
export class Stream {
  next: usize;
  /** While `next` is below this, the buffer has a whole record to read, or room to write one. */
  limit: usize;

  /** Streams come in tables. This is the one `distance` places further on. */
  @inline at(distance: i32): Stream {
    if (offsetof<Stream>() != <usize>STREAM_BYTES) ERROR('STREAM_BYTES is out of date');
    return changetype<Stream>(changetype<usize>(this) + distance * STREAM_BYTES);
  }

  /**
   * Refills or empties the buffer if need be. Call it before reading a record, and after writing
   * one.
   */
  @inline service(): void {
    if (this.next >= this.limit) transfer(this);
  }

  /** For a reader of a spill: refills the buffer if need be, and tells whether a record is left. */
  @inline hasMore(): bool {
    this.service();
    return this.next < this.limit;
  }

  /** Reads a record that is one number. */
  @inline read(byteCount: i32): u64 {
    this.service();
    return this.take(byteCount);
  }

  @inline readVarint(): u64 {
    this.service();
    return this.takeVarint();
  }

  /** Reads a field of a record. It does not refill the buffer. */
  @inline take(byteCount: i32): u64 {
    const next = this.next;
    this.next = next + byteCount;
    return firstBytes(load<u64>(next), byteCount);
  }

  @inline takeVarint(): u64 {
    const word = load<u64>(this.next);
    this.next += varintBytes(word);
    return varintValue(word);
  }

  /** Writes a field of a record, and up to eight bytes after it. It does not empty the buffer. */
  @inline put(value: u64, byteCount: i32): void {
    const next = this.next;
    store<u64>(next, value);
    this.next = next + byteCount;
  }

  @inline putVarint(value: u64): void {
    this.next = storeVarint(this.next, value);
  }
}
