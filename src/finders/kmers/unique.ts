/** The regions that mark a group of input files: covered by k-mers that all of them have, and the others lack. */
import { checkWhole } from '../../../core/checks.js';
import { EgsaError } from '../../../core/errors.js';
import type { Paced } from '../../../core/paced.js';
import { loadKernel, type Kernel } from '../../../core/runtime/kernel.js';
import { asCopies } from '../../print/chunks.js';
import { LastColumn } from '../../print/kernels/constants.js';
import { runFinder, type Context } from '../../scan/context.js';
import { Genomes } from '../../scan/genomes.js';
import { KmerGroups } from '../../scan/groups.js';
import { warnOfOneStrand } from '../../scan/kmer-warnings.js';
import type { FinderOptions } from '../../scan/options.js';
import { strayRow } from '../../scan/rows.js';
import type { IndexReader } from '../../store/index-reader.js';
import { globsOf, matchSources } from '../../store/source-globs.js';
import { KmerRuns, type KmerValues } from '../../text-order/kmer-runs.js';

export interface UniqueOptions extends FinderOptions {
  /** The length of the k-mers. */
  k: number;
  /** Globs of the input files that must all have a k-mer. */
  in: string | readonly string[];
  /** Globs of those that must not have it. Default: all the others. */
  notIn?: string | readonly string[];
}

export interface UniqueRegion {
  /** As the index numbers them. With both strands it is always the forward one, which is even. */
  sequence: number;
  start: number;
  end: number;
}

/** For each input file, whether a k-mer must be in it, and whether it must not. */
export interface FileRoles {
  isWanted: boolean[];
  isBarred: boolean[];
}

/** The covered regions of the `in` files, in input order. Regions that touch are one. */
export function findUnique(
  index: IndexReader,
  options: UniqueOptions,
): AsyncGenerator<UniqueRegion, void> {
  return runFinder(index, options, uniqueRegions);
}

/** The same as the text of a BED file, in chunks. */
export function uniqueAsBed(
  index: IndexReader,
  options: UniqueOptions,
): AsyncGenerator<Buffer, void> {
  return runFinder(index, options, (context) => asCopies(uniqueText(context, options)));
}

export function uniqueRegions(context: Context, options: UniqueOptions): Paced<UniqueRegion> {
  const regions = regionsOf(context, options.k, rolesOf(context, options));
  return regions.results((sequence, start, end) => ({ sequence, start, end }));
}

/** Each chunk is valid until the next is asked for. It returns the regions, which have been counted. */
export function* uniqueText(
  context: Context,
  options: UniqueOptions,
): Paced<Buffer, FileRoles & { regions: KmerRuns }> {
  const roles = rolesOf(context, options);
  const regions = regionsOf(context, options.k, roles);
  yield* regions.lines(LastColumn.None);
  return { ...roles, regions };
}

function rolesOf(context: Context, options: UniqueOptions): FileRoles {
  const { manifest } = context.store;
  const [wanted, barred] = [globsOf(options.in, '--in'), globsOf(options.notIn, '--not-in')];
  if (wanted.length === 0) {
    throw new EgsaError('usage', '--in must name the input files whose regions are wanted');
  }
  const isWanted = matchSources(manifest, wanted, '--in');
  const isBarred =
    barred.length > 0 ? matchSources(manifest, barred, '--not-in') : isWanted.map((is) => !is);
  const both = manifest.sources.find((_, file) => isWanted[file] && isBarred[file]);
  if (both) {
    throw new EgsaError(
      'usage',
      `${JSON.stringify(both.name)} matches both --in and --not-in, so no k-mer can qualify\n` +
        'Without --not-in, a k-mer must be absent from all files but those of --in.',
    );
  }
  if (!isBarred.includes(true)) {
    context.warn(
      '--in matches every input file, so the regions are what they all share; ' +
        'to find what sets them apart, build the index with other genomes too, a file each',
    );
  }
  return { isWanted, isBarred };
}

function regionsOf(context: Context, k: number, roles: FileRoles): KmerRuns {
  checkWhole('k', k, 1);
  context.requireSymmetry();
  warnOfOneStrand(
    context,
    'a k-mer that another file has as its reverse complement is not seen there; ' +
      'assemblies come in either direction, so build with --both-strands',
  );
  return new KmerRuns(context, new Markers(context, k, roles), 'cover');
}

/** The value 1 for each row of a wanted file whose k-mer qualifies, and 0 for the rest. */
class Markers implements KmerValues {
  readonly skipsReverse = true;
  readonly values: Uint32Array;
  readonly usual: number;
  private readonly groups: KmerGroups;
  private readonly kernel: Kernel<'unique'>;
  /** The address of the kernel's `Census`. */
  private readonly census: number;

  constructor(
    private readonly context: Context,
    readonly k: number,
    { isWanted, isBarred }: FileRoles,
  ) {
    const { workspace, rows, store, sequences } = context;
    this.groups = new KmerGroups(context, k, false);
    this.values = this.groups.sizes;
    const kernel = loadKernel('unique', workspace.arena.region.memory, workspace.imports);
    const files = new Genomes(store, true);
    const tableBytes = files.count * kernel.FILE_BYTES.value;
    if (workspace.claim(tableBytes) < tableBytes) {
      throw new EgsaError('limit', `an index of ${files.describe()} needs more --memory`);
    }
    const buffer = [
      rows.layout,
      rows.block.address,
      rows.capacity,
      this.values.byteOffset,
    ] as const;
    const table = workspace.take(tableBytes).byteOffset;
    this.census = kernel.createCensus(...buffer, k, table, sequences.count);
    for (let file = 0; file < files.count; file++) {
      const range = [files.firstSequence(file), files.firstSequence(file + 1)] as const;
      kernel.addFile(this.census, ...range, isWanted[file], isBarred[file]);
    }
    this.kernel = kernel;
    this.usual = this.guessUsual();
  }

  *evaluate(): Paced<number> {
    const { kernel, census } = this;
    for (const block of this.groups.blocks()) {
      let { rowCount } = block;
      if (block.kind === 'preview') kernel.countFiles(census, 0, rowCount, block.isFirst);
      else if (block.kind === 'part') kernel.judgeRows(census, 0, rowCount);
      // The text order need not see the rows that have the usual value.
      else rowCount = kernel.judgeGroups(census, rowCount, this.usual === 0);
      if (rowCount < 0) throw strayRow(this.context.store);
      yield block.kind === 'preview' ? undefined : rowCount;
    }
  }

  /** A bad guess costs only time and disk. */
  private guessUsual(): number {
    let lead = 0;
    for (const { rowCount } of this.groups.sample()) {
      this.kernel.judgeGroups(this.census, rowCount, false);
      for (let row = 0; row < rowCount; row++) lead += 2 * this.values[row] - 1;
    }
    return Number(lead > 0);
  }
}
