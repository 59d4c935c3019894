/** HTML in which users' text stays text: whatever is not `Markup` already is escaped. */

export class Markup {
  /** `source` is trusted as it is. */
  constructor(readonly source: string) {}
}

export type Content = Markup | string | number | undefined | readonly Content[];

const ENTITIES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&#39;',
};

/** Shows control characters, which a browser would drop or hide, as `\xNN`. */
export function visible(text: string): string {
  return text.replace(
    /\p{Cc}/gu,
    (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, '0')}`,
  );
}

function render(content: Content): string {
  if (content instanceof Markup) return content.source;
  if (typeof content === 'object') return content.map(render).join('');
  return visible(String(content ?? '')).replace(/[&<>"']/g, (symbol) => ENTITIES[symbol]);
}

/** A template tag. Values are safe between tags and in quoted attributes; arrays are joined. */
export function markup(parts: TemplateStringsArray, ...values: Content[]): Markup {
  return new Markup(parts.map((part, index) => part + render(values[index])).join(''));
}
