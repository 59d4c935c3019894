/** How far a long operation is. */
export interface Progress {
  /**
   * `ingest`, `check`, `cut`, `widen`, `phase1`, `phase2` and `expand` in a build; `verify`, `scan`, `write` or
   * `export` over an index.
   */
  phase: string;
  done: number;
  /** Unknown while a pipe is being read. */
  total?: number;
  unit: 'bytes' | 'rows' | 'tasks' | 'patterns';
  /** For the whole operation, once there is a rate to go by. */
  secondsLeft?: number;
}

/** What every long operation accepts. */
export interface Control {
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
  onWarning?: (message: string) => void;
}
