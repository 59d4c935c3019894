/**
 * The planner's constants. None of them changes the rows. Each comment gives the unit, and then what
 * the value rests on:
 *
 *   Measured   a figure that was recorded, with its input
 *   Bound      it follows from a layout or a limit, or keeps something from growing without end
 *   Choice     no measurement singles the value out; the comment gives the trade-off that it settles
 *
 * The choices were made on a machine of two cores, and those about more threads by simulation
 * (`npm run bench:threads`). Other sizes of partitions, slices, runs and tiles have been tried on the
 * benchmark's collections with no gain worth keeping, and no figures of those trials were recorded.
 * docs/performance.md describes the collections that are named here.
 */
import { KIB, MIB } from '../../core/sizes.js';

// Partitions (plan.ts, settings.ts)

/**
 * Symbols. Choice: phase 1 is fastest on partitions that fit the processor's cache, and the merge on
 * few runs. Partitions stay between these two sizes for as long as the runs are few enough.
 */
export const FASTEST_PARTITIONS = [1 << 19, 5 << 18];
/**
 * Runs. Choice: as the text grows, partitions grow through `FASTEST_PARTITIONS` at the first count.
 * Then the runs grow in number up to the second, and only then do partitions grow again.
 */
export const FASTEST_RUN_COUNTS = [128, 2048];
/** Symbols. Choice: beyond it, the runs grow in number again. */
export const MAX_DEFAULT_PARTITION = 1 << 24;
/**
 * Symbols. Bound: a position in a partition must fit 32 bits, both beside two mark bits and when it is
 * counted in bits of packed text. Together with an LCP it must fit 61.
 */
export const MAX_PARTITION_SIZE = 2 ** 27;
/**
 * Symbols. Choice: up to it, one thread sorts the whole text sooner than several can start and merge.
 * Measured: one partition of 10M symbols does not fit 256M.
 */
export const LARGEST_WHOLE = 3 << 20;
/** A ratio. Choice: partitions grow by up to this if the runs then fill the tournament's leaves. */
export const GROWTH_FOR_FULL_TREE = 1.3;
/** A share of a partition. Choice: a cut moves forward by up to this, to fall between two sequences. */
export const CUT_SLACK = 1 / 32;
/** Symbols. Bound: what `--prefix-length` accepts. A key holds fewer, and the rest are ignored. */
export const MAX_PREFIX_LENGTH = 64;

// Sort tasks (plan.ts)

/** Tasks. Choice: enough for the threads to end together, yet few, as every slice opens a file of each. */
export const SORT_TASKS_PER_THREAD = 8;
/** Symbols. Choice: a smaller task would not be worth its files and checkpoint. */
export const MIN_SORT_TASK_SYMBOLS = 1 << 19;
/** Symbols. Choice: it limits the work that a crash loses, until there are `MAX_SORT_TASKS`. */
export const MAX_SORT_TASK_SYMBOLS = 1 << 23;
/** Tasks. Bound: on the files that a slice opens. It gives way to the next. */
export const MAX_SORT_TASKS = 1024;
/** Sections, one for each run and slice. Bound: on the directory that a sort task holds in memory. */
export const MAX_SECTIONS_PER_TASK = 1 << 14;

// Slices (plan.ts, slices.ts)

/**
 * Slices. Choice: a chain of induction has up to about so many. While one thread goes through it,
 * each of the others needs as many to work on. With 24 for each thread, simulated threads stood idle.
 */
export const CHAIN_SLICES = 48;
/** Slices. Choice: even one thread needs so many, to free its bands in steps and to make checkpoints. */
export const LEAST_SLICES = 24;
/** Rows. Choice: a slice reads a section of every run, and a smaller one would not be worth a read. */
export const MIN_SECTION_ROWS = 2048;
/** Rows. Choice: a smaller slice would not be worth its files and checkpoint. */
export const MIN_SLICE_ROWS = 1 << 18;
/** Rows. Choice: it limits the work that a crash loses, until there are `MAX_SLICES`. */
export const MAX_SLICE_ROWS = 1 << 24;
/** Slices. Bound: on the plan, which every thread holds. The cells may add a few. */
export const MAX_SLICES = 4096;
/** Samples. Choice: each costs a read of the text, and slices need only be about equal. */
export const SAMPLES_PER_SLICE = 24;
/** Rows. Choice: weighing the cells takes a sample for so many, however few the slices are. */
export const ROWS_PER_SAMPLE = 1 << 14;
/** Samples. Bound: on the time that weighing the cells takes. */
export const MAX_WEIGHING_SAMPLES = 1 << 14;

// Induction (cells.ts, cuts.ts, cycles.ts)

/**
 * Rows. Choice: a slice's files and checkpoint are taken to cost as much as comparing so many rows
 * instead of inducing them. The lower it is, the sooner an input gets a finer scheme of cuts.
 */
export const SLICE_COST_ROWS = 40_000;
/** Cuts. Bound: more would take long to plan, and make long chains, each link a stage on a cluster. */
export const MAX_CUTS = 1100;
/** A share of the cuts at words. Choice: a rough figure for those that remain once cells are joined. */
export const KEPT_SHARE = 1 / 4;
/**
 * A share of the rows, times the words' length: cuts at words of k symbols leave about this over k
 * to be compared. Measured: on uniform DNA, words of four symbols leave 28 to 29%.
 */
export const COMPARED_PER_WORD = 1.1;
/** A share of the samples. Choice: a symbol that begins fewer is too rare to be worth cuts of its own. */
export const COMMON_SHARE = 1 / 200;
/**
 * Iterations for each node that is taken. The scaling only ranks the nodes, so it need not converge.
 * Measured: eight give the real collections plans that are no better, and take `proteins` twice as long.
 */
export const SCALING_ITERATIONS = 2;

// Rounds (rounds.ts)

/** Compared rows. Choice: what a group has, unless the threads need more groups or memory allows fewer. */
export const USUAL_GROUP_ROWS = 1 << 24;
/** Compared rows. Choice: a smaller group would not be worth its three files in every round. */
export const MIN_GROUP_ROWS = 1 << 20;
/** Groups. Choice: with more than one each, threads that end early find other work. */
export const GROUPS_PER_THREAD = 2;
/** Groups. Bound: on the files that an answering task opens. */
export const MAX_GROUPS = 1024;
/** Bytes of `--memory`. Bound: a group makes some thirty tasks, which the main thread keeps track of. */
export const BUDGET_BYTES_PER_GROUP = 5 * MIB;
/** Tasks. Choice: requests crowd into the pivots' tiles, so equal shares of the tiles are unequal work. */
export const ANSWER_TASKS_PER_THREAD = 6;
/** Compared rows. Choice: a further answering task reads a segment again, so it must have so many. */
export const MIN_ANSWER_TASK_ROWS = 1 << 21;
/** Tasks. Bound: on the files that a splitting task opens. */
export const MAX_ANSWER_TASKS = 256;
/**
 * Segments, times groups. Up to so many, each group does its own rounds: that reads the text more often,
 * and saves the rounds' tasks and checkpoints. Measured: with four groups, it saves `strains`
 * (one segment) a tenth of its time for 4 bytes a row, and does not slow `reads` (two segments).
 */
export const MOST_UNSHARED_SEGMENTS = 8;
/**
 * Groups. Bound: up to so many hold a text that fits. One that gives up has read it all for nothing, and reads
 * it again in its own rounds: about a byte a row for each group.
 */
export const MOST_HOLDING_GROUPS = 16;
/**
 * Runs. Bound: up to so many, whole suffixes are tried without the text too. Each run's first rows take a few
 * reads, however well it goes after that, so more would make a failed attempt costly on a disk that seeks.
 */
export const MOST_RUNS_WITHOUT_TEXT = 256;
/**
 * Rows. Choice: a round has about half the requests of the one before. So one is shared out for each
 * doubling of the rows beyond this, and what is left for the last task stays about the same.
 */
export const SETTLED_ROWS = 1 << 16;
/**
 * Rounds. Bound: on the tasks and stages. Measured: `haplotypes-10`, `coverage-10` and
 * `haplotypes-32` take 17, 18 and 20 rounds in all.
 */
export const MAX_SHARED_ROUNDS = 16;

// Tiles (rounds.ts, tiling.ts)

/**
 * Segments. Choice: with S of them a round reads the text (S + 1) / 2 times. Beyond so many, that is
 * taken to cost more than doing with fewer threads, whose segments are longer.
 */
export const COMFORTABLE_SEGMENTS = 24;
/** Ranges. Choice: a text that is one segment still has so many tiles for each answering task. */
export const RANGES_PER_TASK = 4;
/** A share of the text that a thread holds. Choice: a range takes no more, so the segment has the rest. */
export const MAX_RANGE_SHARE = 1 / 8;
/** A share of a thread's memory. Choice: the most that the tiles' buffers and the fixed tables take. */
export const TILE_BUFFERS_SHARE = 0.9;
/** Bytes. Choice: a tile's requests are written a buffer at a time, and less would not be worth a write. */
export const MIN_CHUNK_BYTES = KIB;

// Phrases (phrases.ts, and the cutting in src/builder/phrases/)

/** Symbols. Bound: what `--phrase-length` accepts. The forecast goes on to 2,048 times the most, within a window's hash. */
export const PHRASE_LENGTHS = { least: 4, most: 1 << 20 };
/** Symbols. Choice: the forecast's time grows with the phrases that it cuts, and every build pays it. */
export const SHORTEST_CHOSEN_PHRASE = 64;
/** Lengths. Choice: the chosen one is within a tenth of the shortest whose tables fit. */
export const LENGTHS_PER_DOUBLING = 8;
/** A ratio. Bound: on the error in a forecast's distinct phrases, whose standard deviation is about 2%. */
export const FORECAST_MARGIN = 1.1;
/** A share of the distinct phrases. Choice: a guess at those that end in the commonest trigger. */
export const LARGEST_CLASS_SHARE = 1 / 64;
/** A ratio. Choice: a guess at the longest phrase over the usual one, in a text without long runs. */
export const LONGEST_PHRASE_RATIO = 16;
/**
 * Nanoseconds of a thread: for a row of phases 1 and 2, a row that is expanded or only measured, and an
 * occurrence in the steps that one thread does alone; and for starting the steps' threads. Choice: only their
 * ratios matter, and those follow the tasks' times on `haplotypes-10`, within a factor of two.
 */
export const PHRASE_NANOSECONDS = {
  sortedRow: 150,
  expandedRow: 15,
  measuredRow: 4,
  occurrence: 350,
  fixed: 4e8,
};
/** A share of the time. Choice: a smaller gain is within the error of the times above. */
export const LEAST_PHRASE_GAIN = 0.15;
/** Threads. Choice: more are taken to gain nothing, since the disk then sets the pace. */
export const MAX_SCALING_THREADS = 8;
/** Stretches of the text, and symbols. Choice: enough for the threads to end together, and for progress. */
export const STRETCHES_PER_THREAD = 8;
export const STRETCH_SYMBOLS = 1 << 26;
/** Stretches. Bound: each has a file of cuts. */
export const MAX_STRETCHES = 4096;
/** Bytes. Choice: larger parts of the dictionary would take fresh pages, and save only sparse reads. */
export const MAX_PART_BYTES = 256 * MIB;
/** Tasks. Choice: enough for the threads to end together. */
export const EXPAND_TASKS_PER_THREAD = 8;
/** Rows. Bound: a multiple of the checksum block, so a task has no edges. A smaller one would not be worth its checkpoint. */
export const MIN_EXPAND_TASK_ROWS = 1 << 20;
/** Rows. Choice: it limits the work that a crash loses, until there are `MAX_EXPAND_TASKS`. */
export const MAX_EXPAND_TASK_ROWS = 1 << 25;
/** Tasks. Bound: on the checkpoints, and on the tasks that the main thread keeps track of. */
export const MAX_EXPAND_TASKS = 4096;

// The main thread's heap (allocation.ts)

/**
 * Rows. The main thread keeps some kilobytes for each task, and the budget's own reserve holds those
 * of so many rows. Measured: `haplotypes-32`, of about this size, peaks at 213 MiB under 256M.
 */
export const ROWS_ALLOWED_FOR = 2.25e9;
/** Rows. Choice: beyond `ROWS_ALLOWED_FOR`, a byte of heap is set aside for so many. */
export const ROWS_PER_HEAP_BYTE = 256;
/** Bytes. Bound: the tasks stop growing in number, at `MAX_GROUPS` and `MAX_SLICES`. */
export const MAX_TASK_HEAP_BYTES = 256 * MIB;
/** A share of a thread's memory. Bound: no more is given up for that heap, so that the merge still runs. */
export const MAX_TASK_HEAP_SHARE = 1 / 4;

// Disk (disk.ts)

/**
 * Bytes a row: the temporary files while the rows are written. Measured: even at their peak, which is
 * before that, those of the two pangenomes and `coverage-10` take 8.9 to 9.1.
 */
export const WRITING_BYTES_PER_ROW = 10;
/** Bytes. Bound: a member's part of its tie's size, depth and pivot, and of the tie's place in an order. */
export const TIE_BYTES_PER_MEMBER = 4;
/** Rounds. Choice: after fewer shared ones, the task that settles the rest may still get most ties. */
export const FEW_ROUNDS = 8;
/**
 * Bytes a row, and bytes. Choice: a task's inputs of up to the lesser of these may stay on the disk
 * while the next stage writes its files. That costs room, and saves waiting for the task's checkpoint.
 */
export const LINGERING_BYTES_PER_ROW = 5;
export const MAX_LINGERING_BYTES = 1024 * MIB;
/** A share. Choice: two of the eight bands, as a band's files go only once all its rows are written. */
export const OVERLAP_SHARE = 1 / 4;
