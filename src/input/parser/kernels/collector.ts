/** The output side of ingest: the newest bytes of the text, the names and the sequence table. */
import { SEQUENCE_ENTRY_BYTES } from '../../../store/kernels/constants';
import { CHUNK_BYTES, Status } from './constants';
import { CASE_BIT, LF, copyVectors, foldCase } from './bytes';

const LOWER_T: u32 = 116;

/**
 * Each buffer is filled from its start up to `...At`. A position counts from the start of the
 * file, and `...Base` is the position of a buffer's first byte.
 */
@unmanaged
export class Collector {
  text: usize;
  textAt: usize;
  textBase: u64;
  names: usize;
  namesAt: usize;
  namesBase: u64;
  entries: usize;
  entriesAt: usize;
  entriesEnd: usize;
  /** Where the open sequence and its name start. */
  textStart: u64;
  nameStart: u64;
  /** The lengths of the last sequence to end, and of its name. */
  lastLength: u64;
  lastNameLength: u64;
  longest: u64;
  maxLength: u64;
  /** Input sequences that have ended. Reverse complements do not count. */
  recordCount: u64;
  maxRecords: u64;
  /** `CASE_BIT` to upper-case letters, else 0. */
  caseBit: u32;
  /** Each byte's complement, 0 where it has none; no table at all for a single strand. */
  complements: usize;
  mirroredThymine: bool;
  /** The byte that a fault is about. */
  faultByte: u32;

  /** The symbols that the open sequence has so far. */
  @inline openLength(): u64 {
    return this.textBase + <u64>(this.textAt - this.text) - this.textStart;
  }

  @inline addSymbol(symbol: u32): void {
    store<u8>(this.textAt++, symbol);
  }

  @inline addName(source: usize, byteCount: usize): void {
    this.namesAt = copyVectors(this.namesAt, source, byteCount);
  }

  addSymbols(source: usize, byteCount: usize): void {
    const caseBits = i8x16.splat(<i8>this.caseBit);
    const target = this.textAt;
    for (let done: usize = 0; done < byteCount; done += 16) {
      v128.store(target + done, inline.always(foldCase(v128.load(source + done), caseBits)));
    }
    this.textAt = target + byteCount;
  }

  addReverseComplement(source: usize, byteCount: usize): Status {
    const complements = this.complements;
    let target = this.textAt;
    let thymines: u32 = 0;
    for (let at = source + byteCount; at > source;) {
      const symbol: u32 = load<u8>(--at);
      const complement = load<u8>(complements + symbol);
      if (complement == 0) {
        this.faultByte = symbol;
        return Status.NoComplement;
      }
      thymines |= <u32>((symbol | CASE_BIT) == LOWER_T);
      store<u8>(target++, complement);
    }
    this.textAt = target;
    if (thymines) this.mirroredThymine = true;
    return Status.Done;
  }

  /** Ends the open sequence and its name, and notes in the table where the next ones start. */
  @inline terminate(): void {
    this.lastLength = this.openLength();
    this.lastNameLength = this.namesBase + <u64>(this.namesAt - this.names) - this.nameStart;
    this.addSymbol(0);
    store<u8>(this.namesAt++, LF);
    this.textStart += this.lastLength + 1;
    this.nameStart += this.lastNameLength + 1;
    store<u64>(this.entriesAt, this.textStart);
    store<u64>(this.entriesAt, this.nameStart, 8);
    this.entriesAt += SEQUENCE_ENTRY_BYTES;
  }

  /** Ends an input sequence, and adds its reverse complement if that is wanted. */
  endRecord(): Status {
    if (this.openLength() > this.maxLength) return Status.TooLong;
    const buffered = this.textStart >= this.textBase && this.nameStart >= this.namesBase;
    this.terminate();
    this.longest = max(this.longest, this.lastLength);
    this.recordCount++;
    if (this.complements) {
      if (!buffered) return Status.Mirror;
      const length = <usize>this.lastLength;
      const nameLength = <usize>this.lastNameLength;
      if (this.addReverseComplement(this.textAt - 1 - length, length)) return Status.NoComplement;
      this.addName(this.namesAt - 1 - nameLength, nameLength);
      this.terminate();
    }
    // Qualified names can outgrow the chunk that they come from.
    const full =
      this.entriesAt + 2 * SEQUENCE_ENTRY_BYTES > this.entriesEnd ||
      this.namesAt - this.names > <usize>CHUNK_BYTES;
    return full || this.recordCount == this.maxRecords ? Status.Pause : Status.Done;
  }

  /** Empties the buffers, once the wrapper has written them out. */
  rewind(): void {
    this.textBase += this.textAt - this.text;
    this.namesBase += this.namesAt - this.names;
    this.textAt = this.text;
    this.namesAt = this.names;
    this.entriesAt = this.entries;
  }
}
