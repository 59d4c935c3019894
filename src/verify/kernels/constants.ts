/** The sizes that the verifying kernel shares with its wrapper, `../kernel.ts`. */

/** Rows that go through one loop after another while they are in the nearest cache. */
export const BATCH_ROWS = 256;
/** To locate a wrong BWT symbol, the fingerprint is summed in 2 to this power of bins. */
export const BIN_BITS = 10;
export const CURSOR_BYTES = 16;

/** A `Checker` is followed by its tables, at these offsets. Each is sized for 256 symbols. */
export const CURSORS_AT = 256;
export const LEAST_LCPS_AT = CURSORS_AT + 256 * CURSOR_BYTES;
export const LANE_SYMBOLS_AT = LEAST_LCPS_AT + 256 * 4;
export const SNAPSHOTS_AT = LANE_SYMBOLS_AT + 256 * 4;
export const BINS_AT = SNAPSHOTS_AT + 256 * 4 * BATCH_ROWS;
export const CHECKER_BYTES = BINS_AT + (8 << BIN_BITS);
