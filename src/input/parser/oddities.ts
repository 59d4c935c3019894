/** What was read with a warning. Each kind makes one line, however many files and records have it. */
import { describeUnended } from '../../archives/archive.js';
import { opensJsonLine } from '../../store/extras/json-lines.js';
import { hasCompressionEnding, hasSequenceEnding } from '../sources/endings.js';
import { listsFiles } from '../sources/file-list.js';
import { displayName } from '../sources/listing.js';
import { describeByte } from './faults.js';
import { Note } from './kernels/constants.js';

const LINE_WARNINGS = new Map([
  [Note.SkippedLine, 'skipped a title or comment line'],
  [Note.EmptyLine, 'kept an empty line as a sequence'],
  [Note.OtherName, 'a "+" line with another name than its record (is the file damaged?)'],
  [Note.OddQuality, 'a quality with a byte outside "!" to "~" (is the file damaged?)'],
  [Note.ColourInName, "kept a terminal's escape code in a name"],
  [Note.Words, 'joined words into a sequence (if the file is plain text, use --format text)'],
  [
    Note.CarriageReturn,
    'a carriage return alone ended a sequence, so later ones are not numbered as their lines are',
  ],
  [
    Note.Replaced,
    'indexed U+FFFD for \\u0000 or half a surrogate pair, which no sequence can hold',
  ],
]);

/** What a file that was read as plain text may rather be. */
const DOUBTS = {
  json: 'its lines are JSON, and were read whole; to read one field of each, use --format jsonl',
  list: 'its lines name files, and were read as sequences; to read those files, use --files-from',
  headerless:
    'it is named as FASTA or FASTQ but has no header, so each line is a sequence; did its download fail?',
  unpacked: 'it is named as an archive but is plain text; did its download fail?',
};

type Kind = Note | keyof typeof DOUBTS | 'symbols' | 'empty' | 'unended';

export class Oddities {
  private readonly found = new Map<Kind, { example: string; count: number }>();

  addLines(
    label: string,
    noted: (kind: Note) => { count: number; firstLine: number } | undefined,
  ): void {
    for (const [kind, what] of LINE_WARNINGS) {
      const lines = noted(kind);
      if (lines?.count) this.add(kind, `${label}, line ${lines.firstLine}: ${what}`, lines.count);
    }
  }

  /** Notes the punctuation of a FASTA or FASTQ file. */
  addSymbols(label: string, symbolCounts: readonly number[]): void {
    const odd = [...symbolCounts.keys()].filter(
      (byte) =>
        byte > 0 && symbolCounts[byte] > 0 && /[^A-Za-z*.-]/.test(String.fromCharCode(byte)),
    );
    if (odd.length === 0) return;
    const symbols = odd.slice(0, 5).map(describeByte).join(', ');
    this.add('symbols', `${label}: its sequences hold ${symbols}, indexed like any other symbol`);
  }

  /** Notes what else a file of plain text may be, from its start. `isDeclared`: the user has said text. */
  addText(name: string, sample: string, isDeclared: boolean, isPacked: boolean): void {
    const label = displayName(name);
    const add = (doubt: keyof typeof DOUBTS): void => this.add(doubt, `${label}: ${DOUBTS[doubt]}`);
    if (!isDeclared && hasSequenceEnding(name)) add('headerless');
    else if (!isPacked && hasCompressionEnding(name)) add('unpacked');
    else if (opensJsonLine(sample)) add('json');
    else if (!isDeclared && listsFiles(sample)) add('list');
  }

  addUnended(label: string): void {
    this.add('unended', describeUnended(label));
  }

  addEmptyFile(label: string): void {
    this.add('empty', `${label}: no sequences in it`);
  }

  /** Of all kinds, or of the given ones. */
  warnings(kinds: Iterable<Kind> = this.found.keys()): string[] {
    return [...kinds].flatMap((kind) => {
      const { example, count = 0 } = this.found.get(kind) ?? {};
      const files = typeof kind === 'string' ? (count > 2 ? ' such files' : ' such file') : '';
      if (count <= 1) return example ?? [];
      const more = `and ${count - 1} more${files}`;
      return kind in DOUBTS ? `${example} (${more})` : `${example}, ${more}`;
    });
  }

  private add(kind: Kind, example: string, count = 1): void {
    const earlier = this.found.get(kind);
    if (earlier) earlier.count += count;
    else this.found.set(kind, { example, count });
  }
}
