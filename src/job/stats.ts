/** What `--stats` writes. Counters cover the tasks that this process ran. */
export interface BuildStats {
  /** The index was there already, and nothing was built. */
  alreadyComplete: boolean;
  /** It is a compact index. */
  compact: boolean;
  sequences: number;
  rows: number;
  threads: number;
  partitions: number;
  slices: number;
  /** The phrases that the text was cut into. This and the next three are 0 if it was not. */
  phrases: number;
  distinctPhrases: number;
  /** The length that was asked for or chosen. */
  phraseLength: number;
  /** The rows that phases 1 and 2 made, which the partitions, the slices and the counters are of. */
  dictionaryRows: number;
  /** Tasks that an earlier build had finished. */
  resumedTasks: number;
  seconds: { ingest: number; phase1: number; phase2: number; expand: number; total: number };
  /** Parts of `seconds.ingest`: weighing phrases, and making the dictionary. */
  decidingSeconds: number;
  cuttingSeconds: number;
  /** Before the first task and after the last: reading the input, planning and publishing. */
  serialSeconds: number;
  /** The sum of the tasks' own times. */
  taskSeconds: number;
  /** The slowest chain of tasks in which each needs the one before, by their ids. */
  longestChain: { seconds: number; tasks: string[] };
  peakRssBytes: number;
  peakTemporaryBytes: number;
  bytesRead: number;
  bytesWritten: number;
  /** Rows induced by eGSA's rule, from rows with a smaller first symbol. */
  inducedRows: number;
  /** `inducedRows` over the rows that were sorted. */
  inducedFraction: number;
  /** Further rows that were induced, from rows with the same first symbol or a larger one. */
  chainedRows: number;
  /** Chunks of induced rows that went to disk before their slice ended. */
  queueSpills: number;
  /** Comparisons in the merge's tournament. */
  comparisons: number;
  /** Comparisons that neither the LCPs nor the assembled prefixes decided, at once or as requests. */
  textComparisons: number;
  /** Symbols that those went through; without LCP comparison, the tournament's too. */
  symbolsCompared: number;
  /** Comparisons that a remembered match answered. */
  matchCacheHits: number;
  /** Reads of the packed text's file. */
  textReads: number;
  /** Sets of rows that were left to a round. There are none where the tournament compares the text. */
  ties: number;
  /** The requests that those made. */
  requests: number;
  /** The last round that had any. */
  rounds: number;
}

/** What `--dry-run` prints. */
export interface BuildEstimate {
  sequences: number;
  rows: number;
  threads: number;
  memoryBytes: number;
  /** 0 without phrases. With them, the partitions, slices and text are the dictionary's. */
  phraseLength: number;
  /** An estimate, on the high side. */
  dictionaryRows: number;
  partitionSize: number;
  partitions: number;
  slices: number;
  /** Whether a thread of the merge holds the whole packed text. */
  textInMemory: boolean;
  /** Whether the index is to be a compact one. Its size is then an estimate too, on the high side. */
  compact: boolean;
  temporaryBytes: number;
  indexBytes: number;
  /** The most that both take at one time. */
  diskBytes: number;
}
