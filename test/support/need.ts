import { expect } from 'vitest';

/** Skips a test whose requirement is missing, and says which. In CI it fails the test instead. */
export function need({ skip }, isMet, requirement) {
  if (isMet) return;
  if (process.env.CI === 'true') expect.fail(`CI must provide ${requirement}`);
  skip(`needs ${requirement}`);
}
