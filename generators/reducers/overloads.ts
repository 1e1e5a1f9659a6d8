import type { Case } from '../syntax/case.ts';
import type { FunctionRef } from '../syntax/identity.ts';
import { allRoutines } from '../syntax/program.ts';
import { rewrite } from '../syntax/walk.ts';
import type { Candidate } from './reducer.ts';

/** Names an overload after its identity, so that a shrunk case keeps only the overloading that its fault needs. */
export function* separateOverloads(testCase: Case): Iterable<Candidate> {
  for (const identity of new Set(allRoutines(testCase.program).flatMap(({ id }) => id ?? []))) {
    yield () =>
      rewrite(testCase, (part) => {
        if ((part as FunctionRef).id !== identity) return part;
        const { id: _, ...rest } = part as FunctionRef;
        return { ...rest, name: identity };
      });
  }
}
