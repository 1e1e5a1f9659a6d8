/**
 * Shrinking runs small reducers in turn, to a fixpoint. Three rules hold for all of them:
 * - a candidate is strictly smaller than its case, so shrinking ends;
 * - a candidate that uses an undeclared name is dropped here, before it costs a compilation;
 * - after a success the same reducer goes on at the same place, rather than everything starting over.
 */

import type { Case } from '../syntax/case.ts';
import {
  inlineWords,
  narrowAssemblyFunctions,
  simplifyAssembly,
  simplifyAssemblyStatements,
} from './assembly.ts';
import { dropCalls, simplifyArguments } from './calls.ts';
import { dropDefinitions, dropUnused, mergeBases } from './definitions.ts';
import { dropDetails, dropOperands } from './details.ts';
import { simplifyExpressions, simplifyNumbers } from './expressions.ts';
import { inlineCalls, inlineLocals } from './inlining.ts';
import { separateOverloads } from './overloads.ts';
import type { Observed, Observer, Reducer } from './reducer.ts';
import { dropFields, dropParameters, narrowResults } from './signatures.ts';
import { sizeOf } from './size.ts';
import { mergeSources } from './sources.ts';
import { dropStatements, dropUnexecuted, hoistStatements } from './statements.ts';
import { narrowTypes } from './types.ts';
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
  simplifyAssemblyStatements,
  inlineWords,
  narrowAssemblyFunctions,
  dropOperands,
  dropDetails,
  dropDefinitions,
  mergeBases,
  inlineCalls,
  inlineLocals,
  dropParameters,
  dropFields,
  narrowTypes,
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

/** The reducers of one language. `isValid` is a quick check, and the compiler has the last word. */
export interface Language<C> {
  reducers: Reducer<C>[];
  sizeOf(testCase: C): number;
  isValid(testCase: C): boolean;
}

/** Every candidate once, starting at the cursor and wrapping around to it. */
export function* reductionsIn<C>(
  { reducers, sizeOf, isValid }: Language<C>,
  testCase: C,
  observe: (testCase: C) => Observed,
  start: Cursor = { reducer: 0, position: 0 },
): Generator<{ reduced: C; cursor: Cursor }> {
  const size = sizeOf(testCase);
  let seen: Observed | undefined;
  const observed = (): Observed => {
    seen ??= observe(testCase);
    return seen;
  };
  for (let turn = 0; turn <= reducers.length; turn++) {
    const reducer = (start.reducer + turn) % reducers.length;
    let position = -1;
    for (const candidate of (reducers[reducer] as Reducer<C>)(testCase, observed)) {
      position++;
      if (turn === 0 && position < start.position) continue;
      if (turn === reducers.length && position >= start.position) break;
      const reduced = candidate();
      if (sizeOf(reduced) < size && isValid(reduced)) yield { reduced, cursor: { reducer, position } };
    }
  }
}

/**
 * @example
 * for (const { reduced, cursor } of reductions(testCase, observe)) {
 *   if (stillFails(reduced)) return reductions(reduced, observe, cursor);
 * }
 */
export function reductions(
  testCase: Case,
  observe: Observer,
  start?: Cursor,
): Generator<{ reduced: Case; cursor: Cursor }> {
  return reductionsIn({ reducers, sizeOf, isValid: isWellScoped }, testCase, observe, start);
}
