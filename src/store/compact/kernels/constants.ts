/** What the text is spelled from. */
export enum Part {
  Symbols,
  PhraseStarts,
  Places,
  Parse,
}

/** A cache has a tag of so many bytes for each page. */
export const TAG_BYTES = 8;

/** A cache of strays has so many pages of so many bytes. */
export const STRAY_SLOTS = 4096;
export const STRAY_BYTES = 64;
