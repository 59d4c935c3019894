/** What `match` prints. Each yields chunks, and returns the number of its results. */
import type { Paced } from '../../core/paced.js';
import { CHUNK_BYTES } from '../print/chunks.js';
import { Table } from '../print/table.js';
import type { SequenceCursor } from '../store/sequence-cursor.js';
import { genomeCoverage } from './coverage.js';
import { maximalMatches, superMaximalMatches } from './matches.js';
import type { Search } from './search.js';

/** PAF's value for a mapping quality that is missing. */
const NO_QUALITY = 255;
const STRANDS = { '+': Buffer.from('+'), '-': Buffer.from('-') };
const SEQUENCES_PER_PAUSE = 1 << 14;

/** Valid until the cursor is asked for another. */
export function queryName(query: SequenceCursor): Buffer {
  const { bytes, start, end } = query.name();
  return bytes.subarray(start, end);
}

/** `queryName`, for the many lines of one query. */
function queryNamer(): (query: SequenceCursor) => Buffer {
  let sequence = -1;
  let name: Buffer;
  return (query) => {
    if (query.sequence !== sequence) name = queryName(query);
    sequence = query.sequence;
    return name;
  };
}

export function asPaf(search: Search): Paced<Buffer, number> {
  const { sequences } = search.store;
  const [table, query, nameOf] = [new Table([]), search.queries.sequences.walk(), queryNamer()];
  return table.list(maximalMatches(search), ({ start, end, target }) => {
    query.advanceTo(start);
    const length = end - start;
    table.text(nameOf(query)).integer(query.length);
    table.integer(start - query.start).integer(end - query.start);
    table.raw(STRANDS[target.strand]);
    table.text(sequences.name(target.sequence)).integer(sequences.length(target.sequence));
    table.integer(target.start).integer(target.start + length);
    return table.integer(length).integer(length).integer(NO_QUALITY).endRow();
  });
}

export function asSmems(search: Search): Paced<Buffer, number> {
  const table = new Table(['query', 'start', 'end', 'count']);
  const [query, nameOf] = [search.queries.sequences.walk(), queryNamer()];
  return table.list(superMaximalMatches(search), ({ start, end, count }) => {
    query.advanceTo(start);
    table.text(nameOf(query)).integer(start - query.start);
    table.integer(end - query.start);
    return table.integer(count).endRow();
  });
}

export function asSummary(search: Search): Paced<Buffer, number> {
  const { sequences, manifest } = search.store;
  const table = new Table(['query', 'length', 'genome', 'covered']);
  const nameOf = queryNamer();
  const files = search.rules.byFile && manifest.sources.map(({ name }) => Buffer.from(name));
  return table.list(genomeCoverage(search), ({ query, genome, covered }) => {
    table.text(nameOf(query)).integer(query.length);
    table.text(files ? files[genome] : sequences.name(genome * sequences.strands));
    return table.integer(covered).endRow();
  });
}

/** MUMmer's readers end a name at white space, so that becomes `_`. A character stands for a byte. */
function asWord(name: Buffer): string {
  return name.toString('latin1').replace(/[\t-\r ]/g, '_');
}

/**
 * As `mummer -maxmatch -n`, with `-b -c` on both strands: a heading for each strand of each query, and
 * its matches. Positions count from 1. On the reverse strand, the query's is that of the match's last
 * symbol. A line starts with the target's name if the index has several sequences, or with `hasNames`.
 */
export function* asMummer(search: Search, hasNames = false): Paced<Buffer, number> {
  const { sequences } = search.store;
  const nameWidth = hasNames || sequences.inputCount > 1 ? yield* longestName(search) : 0;
  const query = search.queries.sequences.walk();
  /** The current query's lines of the reverse strand, which wait for their heading. */
  const waiting = search.array(4);
  let [waitingCount, count, text] = [0, 0, ''];

  function addLine(sequence: number, targetStart: number, start: number, length: number): void {
    if (nameWidth > 0) text += `  ${asWord(sequences.name(sequence)).padEnd(nameWidth)}  `;
    // `String` would keep each result alive in V8's cache of numbers.
    const columns = [targetStart, start, length].map((value) => value.toFixed(0).padStart(8));
    text += `${columns.join('  ')}\n`;
  }
  function take(): Buffer {
    const chunk = Buffer.from(text, 'latin1');
    text = '';
    return chunk;
  }
  /** Ends queries and begins the next, until one holds the position. */
  function* advanceTo(position: number): Paced<Buffer> {
    while (query.end < position) {
      if (query.sequence >= 0 && search.rules.isBothStrands) {
        text += `> ${asWord(queryName(query))} Reverse\n`;
      }
      for (let at = 0; at < waitingCount; at++) {
        addLine(waiting.get(at, 0), waiting.get(at, 1), waiting.get(at, 2), waiting.get(at, 3));
        if (text.length >= CHUNK_BYTES) yield take();
      }
      waitingCount = 0;
      if (!query.next()) return;
      text += `> ${asWord(queryName(query))}\n`;
      if (text.length >= CHUNK_BYTES) yield take();
    }
  }

  for (const match of maximalMatches(search)) {
    if (match === undefined) {
      yield;
      continue;
    }
    count++;
    if (match.start > query.end) yield* advanceTo(match.start);
    const { start, end, target } = match;
    if (target.strand === '+') {
      addLine(target.sequence, target.start + 1, start - query.start + 1, end - start);
      if (text.length >= CHUNK_BYTES) yield take();
    } else {
      const fields = [target.sequence, target.start + 1, end - query.start, end - start];
      fields.forEach((value, field) => waiting.set(waitingCount, field, value));
      waitingCount++;
    }
  }
  yield* advanceTo(Infinity);
  yield take();
  return count;
}

function* longestName({ store }: Search): Paced<never, number> {
  let longest = 0;
  for (const cursor = store.sequences.walk(); cursor.nextForward();) {
    const { start, end } = cursor.name();
    longest = Math.max(longest, end - start);
    if (cursor.sequence % SEQUENCES_PER_PAUSE === 0) yield;
  }
  return longest;
}
