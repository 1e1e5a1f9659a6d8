/**
 * Shrinking runs small reducers in turn, to a fixpoint. Three rules hold for all of them:
 * - a candidate is strictly smaller than its case, so shrinking ends;
 * - a candidate that uses an undeclared name is dropped here, before it costs a compilation;
 * - after a success the same reducer goes on at the same place, rather than everything starting over.
 */

import type { Case } from '../syntax/case.ts';
import { dropCalls, simplifyArguments } from './calls.ts';
import { dropDefinitions, dropUnused, mergeBases } from './definitions.ts';
import { dropDetails, dropOperands } from './details.ts';
import { simplifyAssembly, simplifyExpressions, simplifyNumbers } from './expressions.ts';
import { inlineCalls, inlineLocals } from './inlining.ts';
import { separateOverloads } from './overloads.ts';
import type { Observed, Observer, Reducer } from './reducer.ts';
import { dropFields, dropParameters, narrowResults } from './signatures.ts';
import { sizeOf } from './size.ts';
import { mergeSources } from './sources.ts';
import { dropStatements, dropUnexecuted, hoistStatements } from './statements.ts';
import { isWellScoped } from './validity.ts';

const reducers: Reducer[] = [
  dropCalls,
  dropUnused,
  dropUnexecuted,
  dropUnused,
  narrowResults,
  dropStatements,
  dropUnused,
  hoistStatements,
  simplifyExpressions,
  simplifyAssembly,
  dropOperands,
  dropDetails,
  dropDefinitions,
  mergeBases,
  inlineCalls,
  inlineLocals,
  dropParameters,
  dropFields,
  simplifyArguments,
  simplifyNumbers,
  separateOverloads,
  mergeSources,
];

/** Where the last success was. */
export interface Cursor {
  reducer: number;
  position: number;
}

/**
 * Every candidate once, starting at the cursor and wrapping around to it.
 *
 * @example
 * for (const { reduced, cursor } of reductions(testCase, observe)) {
 *   if (stillFails(reduced)) return reductions(reduced, observe, cursor);
 * }
 */
export function* reductions(
  testCase: Case,
  observe: Observer,
  start: Cursor = { reducer: 0, position: 0 },
): Generator<{ reduced: Case; cursor: Cursor }> {
  const size = sizeOf(testCase);
  let seen: Observed | undefined;
  const observed = (): Observed => {
    seen ??= observe(testCase);
    return seen;
  };
  for (let turn = 0; turn <= reducers.length; turn++) {
    const reducer = (start.reducer + turn) % reducers.length;
    let position = -1;
    for (const candidate of (reducers[reducer] as Reducer)(testCase, observed)) {
      position++;
      if (turn === 0 && position < start.position) continue;
      if (turn === reducers.length && position >= start.position) break;
      const reduced = candidate();
      if (sizeOf(reduced) < size && isWellScoped(reduced)) yield { reduced, cursor: { reducer, position } };
    }
  }
}
