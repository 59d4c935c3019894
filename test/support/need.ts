import { expect, test } from 'vitest';

/** Skips a test whose requirement is missing, and says which. In CI it fails the test instead. */
export function need({ skip }, isMet, requirement) {
  if (isMet) return;
  if (process.env.CI === 'true') expect.fail(`CI must provide ${requirement}`);
  skip(`needs ${requirement}`);
}

/** `test`, for tests that all have one requirement. */
export function testNeeding(isMet, requirement) {
  const check = async ({ skip }, use) => {
    need({ skip }, isMet, requirement);
    await use();
  };
  return test.extend({ requirement: [check, { auto: true }] });
}

export const posixTest = testNeeding(process.platform !== 'win32', 'a POSIX system');
