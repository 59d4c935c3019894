/** The output side of ingest: the newest bytes of the text, the names, their table and the extras. */
import { Extra, SEQUENCE_ENTRY_BYTES } from '../../../store/kernels/constants';
import { CHUNK_BYTES, Status } from './constants';
import { CASE_BIT, LETTER_COUNT, LF, LOWER_A, UPPER_A } from './bytes';
import { copyVectors, inRange, isLetter } from './bytes';
import { ExtraWriter } from './extras';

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
  extras: ExtraWriter;
  /** Where the open sequence would start if the text had one strand. */
  forwardStart: u64;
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
  /** What goes before each name of this file, and the records before the file. */
  qualifier: usize;
  qualifierBytes: usize;
  recordsBefore: u64;
  /** Whether its sequences are lines, which have no names. */
  isLines: bool;
  /** Whether letters are upper-cased. The runs of those that were not then go to the extras. */
  folds: bool;
  /** Each byte's complement, 0 where it has none; no table at all for a single strand. */
  complements: usize;
  mirroredThymine: bool;
  /** The byte that a fault is about. */
  faultByte: u32;

  /** The symbols that the open sequence has so far. */
  @inline openLength(): u64 {
    return this.textBase + <u64>(this.textAt - this.text) - this.textStart;
  }

  /** The next symbol's, as the extras count. */
  @inline position(): u64 {
    return this.forwardStart + this.openLength();
  }

  @inline addSymbol(symbol: u32): void {
    store<u8>(this.textAt++, symbol);
  }

  @inline addName(source: usize, byteCount: usize): void {
    this.namesAt = copyVectors(this.namesAt, source, byteCount);
  }

  @inline addUnfolded(source: usize, byteCount: usize): void {
    this.textAt = copyVectors(this.textAt, source, byteCount);
  }

  /** A run of lower case starts at a small letter, and ends at the next capital. */
  addFolded(symbol: u32): void {
    if (this.folds && isLetter(symbol)) {
      if (symbol >= LOWER_A) this.extras.startRun(Extra.LowerCase, this.position());
      else this.extras.endRun(this.position());
      symbol &= ~CASE_BIT;
    }
    this.addSymbol(symbol);
  }

  addSymbols(at: usize, byteCount: usize): void {
    if (!this.folds) return this.addUnfolded(at, byteCount);
    for (const end = at + byteCount; at < end;) {
      const bytes = v128.load(at);
      const small = inline.always(inRange(bytes, LOWER_A, LETTER_COUNT));
      const capital = inline.always(inRange(bytes, UPPER_A, LETTER_COUNT));
      const changes = i8x16.bitmask(this.extras.isInRun ? capital : small);
      const count = min<usize>(ctz(changes | (1 << 16)), end - at);
      v128.store(this.textAt, v128.xor(bytes, v128.and(small, i8x16.splat(<i8>CASE_BIT))));
      this.textAt += count;
      at += count;
      if (changes && at < end) this.addFolded(load<u8>(at++));
    }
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

  /** The qualified name of a line: its number within its file. */
  nameByNumber(): void {
    this.addName(this.qualifier, this.qualifierBytes);
    const number = this.recordCount - this.recordsBefore;
    let power: u64 = 1;
    while (10 * power <= number) power *= 10;
    for (; power > 0; power /= 10) store<u8>(this.namesAt++, 48 + <u32>((number / power) % 10));
  }

  /** Ends an input sequence, and adds its reverse complement if that is wanted. */
  endRecord(): Status {
    if (this.openLength() > this.maxLength) return Status.TooLong;
    if (this.extras.isInRun) this.extras.endRun(this.position());
    if (this.isLines && this.qualifierBytes > 0) this.nameByNumber();
    const buffered = this.textStart >= this.textBase && this.nameStart >= this.namesBase;
    this.terminate();
    this.longest = max(this.longest, this.lastLength);
    this.forwardStart += this.lastLength + 1;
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
    this.extras.at = this.extras.start;
  }
}
