/** The numbers that the kernel and its wrapper share. Both compile this file. */

/** The most that the kernel takes at a time. Each chunk costs a few promises. */
export const CHUNK_BYTES = 256 * 1024;

/** How much of a FASTQ record's name its `+` line is compared with. */
export const KEPT_NAME_BYTES = 256;

/** The most objects and arrays that a line of JSON may have open. */
export const MAX_JSON_DEPTH = 4096;

/** The kinds of line that are read with a warning. */
export enum Note {
  SkippedLine,
  EmptyLine,
  OtherName,
  OddQuality,
  ColourInName,
  /** A sequence line with blanks between letters, other than in blocks of ten. */
  Words,
  /** A line that a CR alone ends. */
  CarriageReturn,
  /** A line of JSON with a character that no sequence can hold. */
  Replaced,
}

export const NOTE_KINDS = 8;

/** Per kind of note, three `f64`: how many lines of the file have it, the first and the last. */
export const NOTE_VALUES = 3;

/** A row of the histogram. It is no power of two, so that rows do not evict each other. */
export const PAIR_ROW_ENTRIES = 288;

export enum Syntax {
  Fasta,
  Fastq,
  Text,
  Json,
}

/** Why the kernel returned. Everything from `ZeroByte` on is a fault in the input. */
export enum Status {
  /** The chunk is used up. */
  Done,
  /** A buffer is full, or the last wanted sequence has ended. */
  Pause,
  /** A sequence has ended whose start has left the buffers: the wrapper must mirror it. */
  Mirror,
  ZeroByte,
  NonAscii,
  ColourCode,
  DigitInSequence,
  HeaderInSequence,
  Remark,
  HeaderExpected,
  CutShort,
  QualityLength,
  NoObject,
  NotJson,
  OpenObject,
  WrongEscape,
  TooDeep,
  NoField,
  NoString,
  FieldTwice,
  NoComplement,
  TooLong,
}

/** The values of the kernel's state that the wrapper can read. */
export enum Gauge {
  TextBytes,
  NameBytes,
  EntryBytes,
  ExtraBytes,
  OpenLength,
  LastLength,
  LastNameLength,
  Longest,
  RecordCount,
  MirroredThymine,
  FaultByte,
  Line,
  RecordLine,
}
