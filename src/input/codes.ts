/** The numbers that the ingest kernel and its wrapper exchange. Both compile this file. */

/** A row of the histogram. It is no power of two, so that rows do not evict each other. */
export const PAIR_ROW_ENTRIES = 288;

export enum Syntax {
  Fasta,
  Fastq,
  Text,
}

/** Why the kernel returned. Everything from `ZeroByte` on is a fault in the input. */
export enum Status {
  /** The chunk is used up. */
  Done,
  /** The table's buffer is full, or the last wanted sequence has ended. */
  Pause,
  /** A sequence has ended whose start has left the buffers: the wrapper must mirror it. */
  Mirror,
  ZeroByte,
  NonAscii,
  ColourCode,
  DigitInSequence,
  HeaderInSequence,
  HeaderExpected,
  CutShort,
  QualityLength,
  NoComplement,
  TooLong,
}

/** The values of the kernel's state that the wrapper can read. */
export enum Gauge {
  TextBytes,
  NameBytes,
  EntryBytes,
  OpenLength,
  LastLength,
  LastNameLength,
  Longest,
  RecordCount,
  MirroredThymine,
  FaultByte,
  Line,
  RecordLine,
  OddLines,
  FirstOddLine,
}
