/** Standard output. Every result of unbounded length goes through here, so a slow reader slows the writer down. */
import type { Writable } from 'node:stream';
import { StringDecoder } from 'node:string_decoder';
import { printable } from '../../print/escape.js';
import { Table } from '../../print/table.js';
import { isOutlived } from './exit.js';

/** Waits until the output has taken `data`. A failure is the output's `error` event to report. */
function writeOut(data: Buffer | string, output: Writable = process.stdout): Promise<void> {
  return new Promise((resolve) =>
    output.write(data, (error) => {
      if (!error || isOutlived(error)) resolve();
    }),
  );
}

/** Other tools need the bytes as they are, so control characters are escaped only for a terminal. */
export async function printChunks(chunks: AsyncIterable<Buffer>): Promise<void> {
  const decoder = process.stdout.isTTY ? new StringDecoder() : undefined;
  for await (const chunk of chunks) {
    await writeOut(decoder?.write(chunk).replace(/[^\t\n]+/g, printable) ?? chunk);
  }
}

/** A table on standard output. Await `flush` whenever `endRow` returns true, and after the last row. */
export class TableWriter extends Table {
  constructor(
    columns: readonly string[],
    private readonly output: Writable = process.stdout,
  ) {
    super(columns);
  }

  flush(): Promise<void> {
    return writeOut(this.take(), this.output);
  }
}
