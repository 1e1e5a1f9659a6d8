/**
 * Entry points that are written around one callee. Left to chance, few callers hold the arguments
 * that a function needs, and a function that nothing calls is dropped untested.
 */
import { isExposed, type Routine } from '../../syntax/program.ts';
import { at, locationOf, type Type, typesOf } from '../../syntax/types.ts';
import { type Callable, permits, type Scope } from '../code/scope.ts';
import { can, type GeneratorContext } from '../context.ts';
import { attempt } from '../dice.ts';
import { fitsCalldata, isInput, stackSlots } from '../type-rules.ts';
import { routineOf } from './routines.ts';

function interestIn({ swarm }: GeneratorContext, { access, fuel, routine }: Callable): number {
  if (routine.visibility === 'modifier' || access.via === 'operator') return 0;
  if (fuel) return swarm.recursion * 2;
  if (access.via === 'library') return swarm.libraries;
  if (access.via !== 'message') return isExposed(routine) ? 0 : swarm.calls / 2;
  return access.contract === 'this' ? swarm.externalCalls : swarm.creation;
}

export function anyCallee({ context, callables }: Scope): Callable | undefined {
  const callee = attempt(() => context.dice.weighted(callables, (each) => interestIn(context, each)));
  return callee && context.dice.chance(Math.min(0.8, interestIn(context, callee) / 5)) ? callee : undefined;
}

/** `header`, changed so that it may call `callee` and is handed the references that it must pass on. */
export function headerToCall(
  context: GeneratorContext,
  header: Routine,
  { routine, access }: Callable,
): Routine {
  const passed = typesOf(routine.parameters).filter(
    (type) => locationOf(type) !== undefined && locationOf(type) !== 'storage' && isInput(context, type),
  );
  const free = can(context, 'freeLocations');
  const external = header.visibility === 'external';
  const located = (type: Type): Type => {
    const stays = locationOf(type) === 'calldata' || (access.via === 'message' && context.dice.chance(0.5));
    return at(type, (free ? stays : external) && fitsCalldata(context, type) ? 'calldata' : 'memory');
  };
  const allowed = (type: Type): boolean => free || !external || locationOf(type) === 'calldata';
  const parameters = [...passed.map(located).filter(allowed), ...typesOf(header.parameters)];
  while (parameters.reduce((sum, type) => sum + stackSlots(type), 0) > 4) parameters.pop();
  const needs = access.via === 'message' && routine.mutability === 'pure' ? 'view' : routine.mutability;
  const mutability = permits(header.mutability, needs) ? header.mutability : 'nonpayable';
  return routineOf(context, header.visibility, mutability, parameters, []);
}
