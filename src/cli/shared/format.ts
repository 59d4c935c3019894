/** Prints facts, for people or as JSON. */
import { printable } from '../../print/escape.js';

export type Fact = readonly [name: string, value: string | number];

/** Prints names and values in two aligned columns. */
export function printFacts(facts: readonly Fact[]): void {
  const width = Math.max(...facts.map(([name]) => name.length)) + 2;
  const lines = facts.map(([name, value]) => `${name.padEnd(width)}${printable(String(value))}\n`);
  process.stdout.write(lines.join(''));
}

export function formatJson(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}
