/** A build's last tasks. Each writes a range of the text's rows, or for a compact index the dictionary's rows behind it. */
import { RowWriter, fitRowBuffers, rowWriterBytes } from '../core/records/row-writer.js';
import type { Batch, RowBuffers, RowTarget, WrittenRows } from '../core/records/row-writer.js';
import { rowBytes } from '../core/rows.js';
import { Arena, type Region } from '../core/runtime/kernel.js';
import { Expander, unlessTrapped, type ExpanderSetup, type RowSource } from './expand.js';
import { expandingBytes } from './sizes.js';

export interface RangeTask {
  source: RowSource;
  /** Rows of the text. `from` has a seam, and so has `to`, unless it is the end. */
  from: number;
  to: number;
  target: RowTarget;
}

export class RangeWriter {
  private readonly arena: Arena;
  private readonly buffers: RowBuffers;

  /** `region` has `expandingBytes` or more, in the memory of the tables. What is more goes to the buffers. */
  constructor(
    region: Region,
    private readonly setup: ExpanderSetup,
  ) {
    this.arena = new Arena(region);
    this.buffers = fitRowBuffers(rowWriterBytes() + region.byteCount - expandingBytes(setup.parse));
  }

  expand({ source, from, to, target }: RangeTask): Promise<WrittenRows> {
    const expander = this.startExpander();
    const writer = new RowWriter(expander.kernel, this.arena, this.buffers);
    return writer.write(target, from, expander.rows(source, from, to));
  }

  /** Copies the dictionary's rows from one seam's class to the other's. The LCP figures are of the rows that they stand for. */
  measure({ source, from, to, target }: RangeTask): Promise<WrittenRows> {
    const { spacing, rowCount } = this.setup.parse;
    const { dictionary } = source;
    const { kernel, state, batch, scanner } = this.startExpander();
    const measure = kernel.createMeasure(state, batch);
    const seam = source.seam(from / spacing);
    const first = from === 0 ? 0 : seam.dictionaryRow;
    const end = to === rowCount ? dictionary.rowCount : source.seam(to / spacing).dictionaryRow;
    kernel.restart(state, seam.lcp, 0);

    function* measured(): Generator<Batch, void> {
      for (const rows of scanner.scan(dictionary, first, end)) {
        unlessTrapped(() => {
          kernel.addMembers(state, rows.layout, rows.address, rows.count, false);
          kernel.measureClasses(measure, rows.isLast);
        }, source);
        yield rows;
      }
    }
    const copier = {
      startRows: (): void => {},
      formatRows: (_format: number, address: number, count: number, place: number): void =>
        kernel.copyBytes(address, count * rowBytes(dictionary.widths), place),
      maxLcp: (): number => kernel.measuredMax(measure),
      lcpSum: (): number => kernel.measuredSum(measure),
    };
    return new RowWriter(copier, this.arena, this.buffers).write(target, first, measured());
  }

  private startExpander(): Expander {
    this.arena.clear();
    return new Expander(this.arena, this.setup);
  }
}
