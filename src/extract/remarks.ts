import { formatCount } from '../../core/figures.js';

/** Warnings, of which each kind makes one line however often there was cause for it. */
export class Remarks {
  private readonly found = new Map<string, { first: string; count: number }>();

  add(kind: string, message: () => string): undefined {
    if (!this.found.has(kind)) this.found.set(kind, { first: message(), count: 0 });
    this.found.get(kind)!.count++;
  }

  lines(): string[] {
    return Array.from(this.found.values(), ({ first, count }) =>
      count > 1 ? `${first} (and ${formatCount(count - 1)} more like it)` : first,
    );
  }
}
