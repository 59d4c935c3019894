/**
 * Long work as a synchronous generator. It yields its results, and `undefined` now and then: a *pause*,
 * in which `drive` lets signals and progress through. So a step costs no promise, and kernels can be
 * called from anywhere in it.
 */
import type { Monitor } from './monitor.js';

export type Paced<Result, Return = void> = Generator<Result | undefined, Return>;

/** What `convert` makes of each result. Where that is `undefined`, the result is left out. */
export function* map<From, To>(
  results: Iterable<From | undefined>,
  convert: (result: From) => To | undefined,
): Paced<To> {
  for (const result of results) yield result === undefined ? undefined : convert(result);
}

/** The same, where one result becomes any number, or takes long. */
export function* flatMap<From, To>(
  results: Iterable<From | undefined>,
  convert: (result: From) => Iterable<To | undefined>,
): Paced<To> {
  for (const result of results) {
    if (result === undefined) yield;
    else yield* convert(result);
  }
}

/** Uses the results up, and hands on only the pauses. */
export function* forEach<Result>(
  results: Iterable<Result | undefined>,
  visit: (result: Result) => void,
): Paced<never> {
  for (const result of results) {
    if (result === undefined) yield;
    else visit(result);
  }
}

/** The results as an async generator. It reports progress now and then, and once at the end. */
export async function* drive<Result>(
  results: Paced<Result, unknown>,
  monitor: Monitor,
): AsyncGenerator<Result, void> {
  const { signal } = monitor;
  for (const result of results) {
    if (result !== undefined) yield result;
    if (monitor.isDue || signal?.aborted) await monitor.pause();
  }
  monitor.report();
  signal?.throwIfAborted();
}
