/** Writes the entries of the extras: what the input had beside its symbols and names. */
import { storeVarint } from '../../../../core/kernels/varint';
import { EXTRA_KIND_BITS, Extra } from '../../../store/kernels/constants';
import { copyVectors } from './bytes';

/**
 * A position counts symbols and terminators as if the text had one strand. Bytes end with a zero byte,
 * and a run is written when it ends, so no entry depends on where a chunk does.
 */
@unmanaged
export class ExtraWriter {
  start: usize;
  at: usize;
  /** That of the last entry. */
  position: u64;
  isInRun: bool;
  runKind: Extra;
  runStart: u64;

  @inline open(kind: Extra, position: u64): void {
    this.addNumber(((position - this.position) << EXTRA_KIND_BITS) | kind);
    this.position = position;
  }

  @inline addNumber(value: u64): void {
    this.at = storeVarint(this.at, value);
  }

  @inline addBytes(source: usize, byteCount: usize): void {
    this.at = copyVectors(this.at, source, byteCount);
  }

  @inline endBytes(): void {
    store<u8>(this.at++, 0);
  }

  /** Does nothing within a run. */
  startRun(kind: Extra, position: u64): void {
    if (this.isInRun) return;
    this.isInRun = true;
    this.runKind = kind;
    this.runStart = position;
  }

  /** Does nothing outside a run. */
  endRun(position: u64): void {
    if (!this.isInRun) return;
    this.isInRun = false;
    this.open(this.runKind, this.runStart);
    this.addNumber(position - this.runStart);
  }
}
