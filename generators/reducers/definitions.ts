/** Removes whole functions, variables, structs and contracts. */

import type { Case } from '../syntax/case.ts';
import { identityOf } from '../syntax/identity.ts';
import {
  type Contract,
  constructorOf,
  isSpecial,
  mainContract,
  type Program,
  routineIn,
} from '../syntax/program.ts';
import { replace, rewrite } from '../syntax/walk.ts';
import { type Candidate, withoutChunks } from './reducer.ts';
import { usedNames } from './validity.ts';

interface Named {
  name: string;
}

function definitionsOf(program: Program): Named[] {
  const owners = [program, ...program.contracts];
  return [
    ...program.structs,
    ...program.contracts,
    ...owners.flatMap((owner) => [...owner.variables, ...owner.routines]),
  ];
}

function dropping(testCase: Case, gone: object[]): Case {
  const program = rewrite(testCase.program, (part, original) =>
    Array.isArray(original) && original.some((item) => gone.includes(item))
      ? (part as object[]).filter((_, index) => !gone.includes(original[index]))
      : part,
  );
  const main = program.contracts.find(({ name }) => name === mainContract);
  const deployment = main && constructorOf(main) ? testCase.deployment : { ...testCase.deployment, args: [] };
  return { ...testCase, program, deployment };
}

/** What nothing leads to, starting from the calls. */
function unreachable({ program, calls }: Case, { keepsState }: { keepsState: boolean }): Named[] {
  const names = new Set([mainContract, ...calls.map(identityOf)]);
  const reached = new Set<Named>();
  const visit = (definition: Named, contents: unknown): void => {
    reached.add(definition);
    for (const name of usedNames(contents)) names.add(name);
  };
  let before = -1;
  while (before !== reached.size) {
    before = reached.size;
    for (const contract of program.contracts.filter(({ name }) => names.has(name))) {
      visit(contract, { bases: contract.bases });
      for (const routine of contract.routines)
        if (names.has(identityOf(routine)) || (keepsState && isSpecial(routine.name)))
          visit(routine, routine);
      for (const variable of contract.variables)
        if (names.has(variable.name) || (keepsState && variable.home !== 'constant'))
          visit(variable, variable);
    }
    for (const definition of [...program.structs, ...program.variables, ...program.routines])
      if (names.has(identityOf(definition))) visit(definition, definition);
  }
  return definitionsOf(program).filter((definition) => !reached.has(definition));
}

export function withoutUnused(testCase: Case): Case {
  return dropping(testCase, unreachable(testCase, { keepsState: true }));
}

/** At first without constructors and unread variables too. What does not run can still matter to a compiler. */
export function* dropUnused(testCase: Case): Iterable<Candidate> {
  yield () => dropping(testCase, unreachable(testCase, { keepsState: false }));
  const unused = unreachable(testCase, { keepsState: true });
  for (const kept of withoutChunks(unused))
    yield () =>
      dropping(
        testCase,
        unused.filter((definition) => !kept.includes(definition)),
      );
}

export function* dropDefinitions(testCase: Case): Iterable<Candidate> {
  for (const definition of definitionsOf(testCase.program).reverse())
    yield () => dropping(testCase, [definition]);
}

function merged(derived: Contract, base: Contract): Contract {
  const own = constructorOf(derived);
  const inherited = base.routines.filter((routine) => !routineIn(derived, routine));
  const routines = derived.routines.map((routine) =>
    routine === own
      ? {
          ...own,
          modifiers: own.modifiers.filter(({ name }) => name !== base.name),
          body: [...(constructorOf(base)?.body ?? []), ...own.body],
        }
      : routine,
  );
  const bases = derived.bases.flatMap((each) =>
    each.name === base.name
      ? base.bases.filter(({ name }) => !derived.bases.some((other) => other.name === name))
      : each,
  );
  return {
    ...derived,
    bases,
    variables: [...base.variables, ...derived.variables],
    routines: [...inherited, ...routines],
  };
}

/** Stops deriving from a base, or moves its members into the contract that does. */
export function* mergeBases(testCase: Case): Iterable<Candidate> {
  const { contracts } = testCase.program;
  for (const derived of contracts) {
    for (const base of contracts.filter(({ name }) => derived.bases.some((each) => each.name === name))) {
      const hollow = { ...base, variables: [], routines: [] };
      yield () => replace(testCase, derived, merged(derived, hollow));
      yield () => {
        const next = contracts.flatMap((each) =>
          each === base ? [] : each === derived ? merged(derived, base) : each,
        );
        return replace(testCase, contracts, next);
      };
    }
  }
}
