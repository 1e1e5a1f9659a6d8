/** What stands beside the main contract: free functions, libraries and contracts that it creates. */

import { binaryOperators, comparisonOperators, isScaling } from '../../syntax/expressions.ts';
import { refTo } from '../../syntax/identity.ts';
import { emptyContract, emptyLibrary, isExposed, type Routine } from '../../syntax/program.ts';
import { bool, type Type } from '../../syntax/types.ts';
import { type Callable, type Scope, stateBinding } from '../code/scope.ts';
import { can, freshName } from '../context.ts';
import { anyHeader, anyMutability, routineOf, writeBody, writeCallee } from './routines.ts';
import { addConstructor, addVariables, anyConstant, anyStateTypes } from './state.ts';

export function callableOf(scope: Scope, routine: Routine, access: Callable['access']): Callable {
  return { routine, access, rank: scope.context.names++ };
}

function addOperators(file: Scope, type: Type): void {
  const { context } = file;
  const operators = context.dice
    .shuffled([...binaryOperators.filter((operator) => !isScaling(operator)), '~' as const])
    .slice(0, 2);
  for (const operator of operators) {
    const unary = operator === '~' || (operator === '-' && context.dice.chance(0.5));
    const compares = (comparisonOperators as readonly string[]).includes(operator);
    const routine = routineOf(context, 'internal', 'pure', unary ? [type] : [type, type], [
      compares ? bool : type,
    ]);
    writeBody(file, routine, 1);
    context.program.routines.push(routine);
    file.callables.push(callableOf(file, routine, { via: 'operator', ...refTo(routine), operator }));
  }
}

export function addFileLevel(file: Scope): void {
  const { context } = file;
  const { dice, swarm, program } = context;
  if (can(context, 'fileLevelConstants') && dice.chance(swarm.constants / 2)) {
    program.variables.push(anyConstant(context, []));
    file.bindings.push(...program.variables.map(stateBinding));
  }
  if (can(context, 'freeFunctions') && dice.chance(swarm.calls / 3)) {
    const routine = anyHeader(context, 'internal', anyMutability(context, { mayBePayable: false }));
    writeCallee(file, routine, 3);
    program.routines.push(routine);
    file.callables.push(callableOf(file, routine, { via: 'internal', ...refTo(routine) }));
  }
  if (can(context, 'userOperators'))
    for (const type of new Set(context.values)) if (type.kind === 'user') addOperators(file, type);
}

export function addLibrary(file: Scope): void {
  const { context } = file;
  const library = emptyLibrary(freshName(context, 'L'));
  const scope: Scope = { ...file, contract: library, callables: [...file.callables] };
  for (let count = context.dice.int(1, 3); count > 0; count--) {
    const routine = anyHeader(
      context,
      context.dice.pick([
        'internal',
        'internal',
        'public',
        can(context, 'externalLibraryFunctions') ? 'external' : 'public',
      ] as const),
      anyMutability(context, { mayBePayable: false }),
      { library: true },
    );
    writeCallee(scope, routine, 3);
    library.routines.push(routine);
    if (routine.visibility !== 'external')
      scope.callables.push(callableOf(scope, routine, { via: 'internal', ...refTo(routine) }));
    file.callables.push(
      callableOf(file, routine, {
        via: 'library',
        contract: library.name,
        ...refTo(routine),
        attached: false,
      }),
    );
  }
  context.program.contracts.push(library);
}

export function addPeer(file: Scope): void {
  const { context } = file;
  const peer = emptyContract(freshName(context, 'P'));
  const scope: Scope = { ...file, contract: peer, deployed: true, bindings: [...file.bindings] };
  // One that creates an earlier one nests their code three deep.
  const earlier = context.values.filter(({ kind }) => kind === 'contract' && context.dice.chance(0.6));
  addVariables(scope, peer, [...anyStateTypes(context, 2), ...earlier]);
  for (let count = context.dice.int(1, 2); count > 0; count--) {
    const routine = anyHeader(
      context,
      context.dice.pick(['public', 'external'] as const),
      anyMutability(context, { mayBePayable: true }),
    );
    writeCallee(scope, routine, 3);
    peer.routines.push(routine);
  }
  const exposed = peer.routines.filter(isExposed);
  addConstructor(scope, peer, [], { main: false });
  file.callables.push(
    ...exposed.map((routine) => callableOf(file, routine, { via: 'message', contract: peer.name })),
  );
  context.program.contracts.push(peer);
  context.values.push({ kind: 'contract', name: peer.name });
}
