/** Where a parser stands in its file. All of it outlives a chunk, so a chunk may end anywhere. */
import { Status, Syntax } from '../codes';
import { CR, LF } from './bytes';
import { Collector } from './collector';

/** The part of a line that the next byte belongs to. */
export enum Field {
  LineStart,
  NameStart,
  Name,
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
  syntax: Syntax;
  field: Field;
  part: Part;
  /** Lines count from 1. */
  line: u64;
  recordLine: u64;
  /** For a warning: titles and `#` lines that were skipped, or the empty lines of text. */
  oddLines: u64;
  firstOddLine: u64;
  qualityLength: u64;
  /** For FASTQ: whether the sequence took one line, and a line of its quality began with `@`. */
  unwrapped: bool;
  qualityHadAtSign: bool;

  /** Steps over a CR or LF. False for the LF of a CRLF, which ends no line of its own. */
  @inline passLineEnd(byte: u32): bool {
    const endsLine = byte != LF || load<u8>(this.at - 1) != CR;
    this.line += <u64>endsLine;
    this.at++;
    return endsLine;
  }

  /** For a search that has stopped at a zero byte: the chunk's end, or a fault. */
  @inline stopAtZero(): Status {
    return this.at == this.end ? Status.Done : Status.ZeroByte;
  }

  @inline enter(field: Field): Status {
    this.field = field;
    return Status.Done;
  }

  noteOddLine(line: u64): void {
    if (this.oddLines++ == 0) this.firstOddLine = line;
  }

  skipWithWarning(): Status {
    this.noteOddLine(this.line);
    return this.enter(Field.Ignored);
  }

  refuse(fault: Status, byte: u32): Status {
    this.output.faultByte = byte;
    return fault;
  }
}
