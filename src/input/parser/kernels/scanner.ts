/** Where a parser stands in its file. All of it outlives a chunk, so a chunk may end anywhere. */
import { KEPT_NAME_BYTES, NOTE_VALUES, Note, Status, Syntax } from './constants';
import { CR, LF, copyVectors } from './bytes';
import { Collector } from './collector';

/** The part of a line that the next byte belongs to. */
export enum Field {
  LineStart,
  NameStart,
  Name,
  /** Within a character of a name that may be one of Unicode's spaces. */
  WideCharacter,
  Description,
  /** After the `+` of FASTQ. */
  RepeatedName,
  Ignored,
  Symbols,
  Quality,
  TextLine,
  /** After a `/` that opens a line: a second one makes it GenBank's end of record. */
  Slash,
  /** After one and two bytes of a byte-order mark, which joined files have in their middle. */
  MarkSecond,
  MarkThird,
}

/** The part of a record that the next line belongs to. */
export enum Part {
  Preamble,
  Sequence,
  Quality,
  BetweenRecords,
}

/** The byte at `end` is zero, and the byte before a chunk is the last of the chunk before. */
@unmanaged
export class Scanner {
  output: Collector;
  at: usize;
  end: usize;
  /** Where each chunk starts, and how many bytes of the last one have been put before that. */
  chunk: usize;
  carriedBytes: usize;
  syntax: Syntax;
  field: Field;
  part: Part;
  /** Lines count from 1. */
  line: u64;
  recordLine: u64;
  /** The table of notes, which `constants.ts` describes. */
  notes: usize;
  /** The bytes of the record's name so far, and for FASTQ a copy of the first of them. */
  nameLength: u64;
  keptName: usize;
  /** How many of those the `+` line has repeated. */
  matchedBytes: usize;
  /** The bytes of a `WideCharacter` so far. */
  held: u32;
  /** Whether a blank is the last that was read of a sequence line. */
  afterBlank: bool;
  /** The last sequence line that opened with punctuation. */
  punctuatedLine: u64;
  qualityLength: u64;
  /** For a quality of several lines: the length before this line, and the first line's. */
  qualityBefore: u64;
  qualityWidth: u64;
  /** Whether a line of it, other than the last, has another length than the first. */
  isRagged: bool;
  /** Its first line that opens with `@`, and whether a `+` line came where a record has one. */
  atSignLine: u64;
  resemblesRecord: bool;
  /** Whether the sequence took one line. */
  unwrapped: bool;

  /** Steps over a CR or LF. False for the LF of a CRLF, which ends no line of its own. */
  @inline passLineEnd(byte: u32): bool {
    const endsLine = byte != LF || load<u8>(this.at - 1) != CR;
    this.line += <u64>endsLine;
    this.at++;
    return endsLine;
  }

  /** Leaves the last few bytes of the chunk to be read with the next. */
  carryOver(): void {
    this.carriedBytes = this.end - this.at;
    memory.copy(this.chunk - this.carriedBytes, this.at, this.carriedBytes);
    this.at = this.end;
  }

  /** For a search that has stopped at a zero byte: the chunk's end, or a fault. */
  @inline stopAtZero(): Status {
    return this.at == this.end ? Status.Done : Status.ZeroByte;
  }

  @inline enter(field: Field): Status {
    this.field = field;
    return Status.Done;
  }

  @inline addToName(source: usize, byteCount: usize): void {
    const output = this.output;
    if (output.qualifierBytes > 0 && this.nameLength == 0 && byteCount > 0) {
      output.addName(output.qualifier, output.qualifierBytes);
    }
    output.addName(source, byteCount);
    if (this.syntax == Syntax.Fastq && this.nameLength < <u64>KEPT_NAME_BYTES) {
      const kept = <usize>this.nameLength;
      copyVectors(
        this.keptName + kept,
        source,
        min<usize>(byteCount, <usize>KEPT_NAME_BYTES - kept),
      );
    }
    this.nameLength += byteCount;
  }

  /** Counts a line once, however often it is noted. */
  note(kind: Note, line: u64): void {
    const entry = this.notes + kind * NOTE_VALUES * 8;
    if (load<f64>(entry, 16) == <f64>line) return;
    if (load<f64>(entry) == 0) store<f64>(entry, <f64>line, 8);
    store<f64>(entry, load<f64>(entry) + 1);
    store<f64>(entry, <f64>line, 16);
  }

  skipWithWarning(): Status {
    this.note(Note.SkippedLine, this.line);
    return this.enter(Field.Ignored);
  }

  refuse(fault: Status, byte: u32): Status {
    this.output.faultByte = byte;
    return fault;
  }
}
