/** Reducers for the settings that a test states in comments. */

import type { TestTuning } from '../syntax/isoltest/tuning.ts';
import { withoutChunks } from './reducer.ts';

/** The value without some keys or items, at any depth. */
function* withLess(value: unknown): Iterable<unknown> {
  if (Array.isArray(value)) yield* withoutChunks(value);
  else if (typeof value === 'object' && value !== null) {
    const entries = Object.entries(value);
    for (const fewer of withoutChunks(entries)) yield Object.fromEntries(fewer);
    for (const [key, inner] of entries) for (const less of withLess(inner)) yield { ...value, [key]: less };
  }
}

/** The boldest first. */
export function* simplerTunings(tuning: TestTuning): Iterable<TestTuning> {
  yield* withLess(tuning) as Iterable<TestTuning>;
  for (const steps of withoutChunks([...(tuning.sequence ?? '')]))
    if (steps.length > 0) yield { ...tuning, sequence: steps.join('') };
}
