/** Calls of every kind, creation, and function values. */

import { binary, type Callee, type Expression, literal, reference } from '../../syntax/expressions.ts';
import { refTo } from '../../syntax/identity.ts';
import { constructorOf, contractNamed, isExposed, type Routine } from '../../syntax/program.ts';
import {
  at,
  type ContractType,
  type FunctionType,
  isValue,
  locationOf,
  type Mutability,
  resultType,
  sameType,
  type Type,
  typesOf,
  uint256,
  type Variable,
} from '../../syntax/types.ts';
import { can } from '../context.ts';
import { needed } from '../dice.ts';
import { isEncodable, isReturnable } from '../type-rules.ts';
import { descend } from './paths.ts';
import { anySource } from './references.ts';
import {
  type Callable,
  inner,
  permits,
  readsState,
  type Scope,
  siblingScopes,
  withoutEffects,
  writesState,
} from './scope.ts';
import { anyOf, anyValue } from './values.ts';

function anyArgument(scope: Scope, type: Type, { encoded }: { encoded: boolean }): Expression {
  if (!encoded || isValue(type) || locationOf(type) === 'storage') return anyOf(scope, type);
  const source = anySource(scope, type, 'anywhere');
  return needed(isEncodable(scope.context, source.type) && source);
}

/** With `encoded` the arguments pass through the ABI, so they may come from any location. */
export function argumentsFor(scope: Scope, types: Type[], { encoded }: { encoded: boolean }): Expression[] {
  return siblingScopes(scope, types.length, encoded ? 3 : 1).map((each, index) =>
    anyArgument(each, types[index] as Type, { encoded }),
  );
}

/** Even a pure function can write, through a reference to memory. */
function mayCall(scope: Scope, mutability: Mutability, parameters: Type[]): boolean {
  const writes = !permits('view', mutability) || parameters.some((type) => locationOf(type) === 'memory');
  return !scope.inert && permits(scope.mutability, mutability) && (scope.effects || !writes);
}

function isMessage({ access, routine }: Callable): boolean {
  return access.via === 'message' || (access.via === 'library' && isExposed(routine));
}

function resultOf(callable: Callable): Type {
  const types = typesOf(callable.routine.returns);
  return resultType(isMessage(callable) ? types.map((type) => at(type, 'memory')) : types);
}

function targetOf(scope: Scope, contract: string): Expression {
  const name = contract === 'this' ? needed(scope.deployed && scope.contract).name : contract;
  return anyValue(scope, { kind: 'contract', name });
}

function anyAmount(scope: Scope, routine: Routine | undefined): { value?: Expression } {
  const { dice } = scope.context;
  if (routine?.mutability !== 'payable' || dice.chance(0.3)) return {};
  const forwarded = scope.mutability === 'payable' && dice.chance(0.5);
  return {
    value: forwarded
      ? { expr: 'environment', type: uint256, name: 'msg.value' }
      : literal(uint256, BigInt(dice.int(0, 3))),
  };
}

function callOf(scope: Scope, callable: Callable): Expression {
  const { context } = scope;
  const { routine, access, fuel } = callable;
  const types = typesOf(routine.parameters);
  const encoded = isMessage(callable);
  if (encoded) {
    needed(types.every((type) => locationOf(type) === 'storage' || isEncodable(context, type)));
    needed(routine.returns.every(({ type }) => isReturnable(context, type)));
  }
  const args = argumentsFor(access.via === 'message' ? withoutEffects(scope) : scope, types, { encoded });
  if (fuel === true) args[0] = binary('%', args[0] as Expression, literal(uint256, 4n));
  else if (fuel) args[0] = binary('-', reference(fuel), literal(uint256, 1n));
  let callee = access as Callee;
  if (access.via === 'message') {
    const target = targetOf(inner(args.length > 0 ? withoutEffects(scope) : scope), access.contract);
    callee = { via: 'external', ...refTo(routine), target, ...anyAmount(scope, routine) };
  } else if (access.via === 'library') {
    // A receiver is looked up by its own type and location, which must be the parameter's.
    const [receiver] = args;
    const attachable =
      receiver &&
      (receiver.expr !== 'text' || can(context, 'textCasts')) &&
      locationOf(receiver.type) === locationOf(types[0] as Type);
    callee = { ...access, attached: Boolean(attachable) && context.dice.chance(0.6) };
  }
  return { expr: 'call', type: resultOf(callable), callee, args };
}

function pointerCall(scope: Scope, wanted: (result: Type) => boolean): Expression {
  const type = scope.context.dice.pick(
    scope.context.signatures.filter(
      (each) => wanted(resultType(each.returns)) && mayCall(scope, each.mutability, each.parameters),
    ),
  );
  const target = anyValue(
    inner(type.parameters.length > 0 ? withoutEffects(scope) : scope, 1 + type.parameters.length),
    type,
  );
  const args = argumentsFor(withoutEffects(scope), type.parameters, { encoded: type.external });
  return { expr: 'call', type: resultType(type.returns), callee: { via: 'pointer', target }, args };
}

function weightOf({ context }: Scope, { access, fuel }: Callable): number {
  if (access.via === 'message')
    return access.contract === 'this' ? context.swarm.externalCalls + context.swarm.tryCatch / 5 : 2;
  return access.via === 'super' || fuel ? 4 : 1;
}

function callablesIn(scope: Scope, test: (callable: Callable) => boolean): Callable[] {
  return scope.callables.filter((callable) => {
    const { visibility, mutability, parameters } = callable.routine;
    return (
      visibility !== 'modifier' &&
      mayCall(scope, mutability, isMessage(callable) ? [] : typesOf(parameters)) &&
      test(callable)
    );
  });
}

export function anyCall(scope: Scope, test: (callable: Callable) => boolean): Expression {
  return callOf(
    scope,
    scope.context.dice.weighted(callablesIn(scope, test), (callable) => weightOf(scope, callable)),
  );
}

/** A call whose result is wanted, or holds something that is. */
export function callYielding(scope: Scope, wanted: (result: Type) => boolean): Expression {
  const inResult = (): Expression => {
    const base = anyCall(scope, (callable) => locationOf(resultOf(callable)) !== undefined);
    return descend({ ...scope, inert: true }, base, wanted, { mayStop: false, steps: 2 });
  };
  return scope.context.dice.produce([
    ['call:direct', 4, () => anyCall(scope, (callable) => wanted(resultOf(callable)))],
    ['call:through-pointer', 2, () => pointerCall(scope, wanted)],
    ['call:part-of-result', 1, inResult],
  ]);
}

export function anyCreation(scope: Scope, type: Type): Expression {
  const { program } = scope.context;
  const { name } = type as ContractType;
  needed(
    scope.effects &&
      writesState(scope) &&
      program.contracts.some((done) => done.name === name && done !== scope.contract),
  );
  const routine = constructorOf(contractNamed(program, name));
  const args = argumentsFor(scope, typesOf(routine?.parameters ?? []), { encoded: true });
  return {
    expr: 'call',
    type,
    callee: { via: 'new', contract: name, ...anyAmount(scope, routine) },
    args,
  };
}

function functionOf(scope: Scope, { routine, access }: Callable): Expression<'functionValue'> {
  const external = access.via === 'message';
  const signature = (variables: Variable[]): Type[] => typesOf(variables).map((type) => at(type, 'memory'));
  const type: FunctionType = {
    kind: 'function',
    external,
    mutability: routine.mutability,
    parameters: signature(routine.parameters),
    returns: signature(routine.returns),
  };
  return {
    expr: 'functionValue',
    type,
    ...refTo(routine),
    ...(external && { target: targetOf(scope, access.contract) }),
  };
}

export function anyFunctionValue(scope: Scope, type: FunctionType): Expression {
  const same = (variables: Variable[], types: Type[]): boolean =>
    sameType(resultType(typesOf(variables)), resultType(types));
  const matches = scope.callables.filter(
    ({ routine, access, fuel }) =>
      access.via === (type.external ? 'message' : 'internal') &&
      !fuel &&
      routine.visibility !== 'modifier' &&
      routine.mutability === type.mutability &&
      same(routine.parameters, type.parameters) &&
      same(routine.returns, type.returns),
  );
  return functionOf(inner(scope), scope.context.dice.pick(matches));
}

export function anyExternalFunction(scope: Scope): Expression<'functionValue'> {
  needed(readsState(scope));
  return functionOf(
    scope,
    scope.context.dice.pick(scope.callables.filter(({ access }) => access.via === 'message')),
  );
}
