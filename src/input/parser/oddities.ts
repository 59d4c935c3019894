/** What was read with a warning. Each kind makes one line, however many files and records have it. */
import { describeByte } from './faults.js';
import { Note } from './kernels/constants.js';

const LINE_WARNINGS = new Map([
  [Note.SkippedLine, 'skipped a title or comment line'],
  [Note.EmptyLine, 'kept an empty line as a sequence'],
  [Note.OtherName, 'a "+" line with another name than its record (is the file damaged?)'],
  [Note.OddQuality, 'a quality with a byte outside "!" to "~" (is the file damaged?)'],
  [Note.ColourInName, "kept a terminal's escape code in a name"],
  [Note.Words, 'joined words into a sequence (if the file is plain text, use --format text)'],
]);

type Kind = Note | 'symbols' | 'empty';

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

  addEmptyFile(label: string): void {
    this.add('empty', `${label}: no sequences in it`);
  }

  /** Of all kinds, or of the given ones. */
  warnings(kinds: Iterable<Kind> = this.found.keys()): string[] {
    return [...kinds].flatMap((kind) => {
      const { example, count = 0 } = this.found.get(kind) ?? {};
      const files = typeof kind === 'string' ? (count > 2 ? ' such files' : ' such file') : '';
      return count > 1 ? `${example}, and ${count - 1} more${files}` : (example ?? []);
    });
  }

  private add(kind: Kind, example: string, count = 1): void {
    const earlier = this.found.get(kind);
    if (earlier) earlier.count += count;
    else this.found.set(kind, { example, count });
  }
}
