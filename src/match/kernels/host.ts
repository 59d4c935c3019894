/** What the search for matches asks of its wrapper. */

/** Copies symbols of a `Source` to an address. Those that do not exist are 0. */
export declare function readSymbols(source: i32, position: f64, count: i32, target: usize): void;

/** Takes the results that have gathered. */
export declare function takeResults(count: i32): void;

/** Where the genome that holds a position of the searched text ends. */
export declare function genomeEnd(position: f64): f64;
