/** What stands beside the main contract: free functions, libraries and contracts that it creates. */
import { binaryOperators, comparisonOperators, isScaling } from '../../syntax/expressions.ts';
import { emptyContract, isExposed, type Routine } from '../../syntax/program.ts';
import { bool, type Type } from '../../syntax/types.ts';
import { type Callable, type Scope, stateBinding } from '../code/scope.ts';
import { can, freshName } from '../plan.ts';
import { anyHeader, anyMutability, routineOf, writeBody, writeCallee } from './routines.ts';
import { addConstructor, addVariables, anyConstant, anyStateTypes } from './state.ts';

export function callableOf(scope: Scope, routine: Routine, access: Callable['access']): Callable {
  return { routine, access, rank: scope.plan.names++ };
}

function addOperators(file: Scope, type: Type): void {
  const { plan } = file;
  const operators = plan.dice
    .shuffled([...binaryOperators.filter((operator) => !isScaling(operator)), '~' as const])
    .slice(0, 2);
  for (const operator of operators) {
    const unary = operator === '~' || (operator === '-' && plan.dice.chance(0.5));
    const compares = (comparisonOperators as readonly string[]).includes(operator);
    const routine = routineOf(plan, 'internal', 'pure', unary ? [type] : [type, type], [
      compares ? bool : type,
    ]);
    writeBody(file, routine, 1);
    plan.program.routines.push(routine);
    file.callables.push(callableOf(file, routine, { via: 'operator', name: routine.name, operator }));
  }
}

export function addFileLevel(file: Scope): void {
  const { plan } = file;
  const { dice, swarm, program } = plan;
  if (can(plan, 'fileLevelConstants') && dice.chance(swarm.constants / 2)) {
    program.variables.push(anyConstant(plan, []));
    file.bindings.push(...program.variables.map(stateBinding));
  }
  if (can(plan, 'freeFunctions') && dice.chance(swarm.calls / 3)) {
    const routine = anyHeader(plan, 'internal', anyMutability(plan, false));
    writeCallee(file, routine, 3);
    program.routines.push(routine);
    file.callables.push(callableOf(file, routine, { via: 'internal', name: routine.name }));
  }
  if (can(plan, 'userOperators'))
    for (const type of new Set(plan.values)) if (type.kind === 'user') addOperators(file, type);
}

export function addLibrary(file: Scope): void {
  const { plan } = file;
  const library = emptyContract(freshName(plan, 'L'), true);
  const scope: Scope = { ...file, contract: library, callables: [...file.callables] };
  for (let count = plan.dice.int(1, 3); count > 0; count--) {
    const routine = anyHeader(
      plan,
      plan.dice.pick([
        'internal',
        'internal',
        'public',
        can(plan, 'externalLibraryFunctions') ? 'external' : 'public',
      ] as const),
      anyMutability(plan, false),
      true,
    );
    writeCallee(scope, routine, 3);
    library.routines.push(routine);
    if (routine.visibility !== 'external')
      scope.callables.push(callableOf(scope, routine, { via: 'internal', name: routine.name }));
    file.callables.push(
      callableOf(file, routine, {
        via: 'library',
        contract: library.name,
        name: routine.name,
        attached: false,
      }),
    );
  }
  plan.program.contracts.push(library);
}

export function addPeer(file: Scope): void {
  const { plan } = file;
  const peer = emptyContract(freshName(plan, 'P'));
  const scope: Scope = { ...file, contract: peer, deployed: true, bindings: [...file.bindings] };
  addVariables(scope, peer, anyStateTypes(plan, 2));
  for (let count = plan.dice.int(1, 2); count > 0; count--) {
    const routine = anyHeader(
      plan,
      plan.dice.pick(['public', 'external'] as const),
      anyMutability(plan, true),
    );
    writeCallee(scope, routine, 3);
    peer.routines.push(routine);
  }
  const exposed = peer.routines.filter(isExposed);
  addConstructor(scope, peer, [], false);
  file.callables.push(
    ...exposed.map((routine) => callableOf(file, routine, { via: 'message', contract: peer.name })),
  );
  plan.program.contracts.push(peer);
  plan.values.push({ kind: 'contract', name: peer.name });
}
