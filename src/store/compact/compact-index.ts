import type { DictionaryRows } from '../../../phrases/dictionary-rows.js';
import type { Parse } from '../../../phrases/sizes.js';

/** What it takes to read the rows and the text of a compact index. It is plain data, for any thread. */
export interface CompactIndex {
  paths: Record<'dictionary' | 'dictionaryRows' | 'parse' | 'tables', string>;
  parse: Parse;
  dictionary: Omit<DictionaryRows, 'read'>;
}
