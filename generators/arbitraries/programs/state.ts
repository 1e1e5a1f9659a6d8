/** State variables and constructors. */

import { assign, binary, convert, type Expression, reference } from '../../syntax/expressions.ts';
import { getterOf } from '../../syntax/getters.ts';
import type { Contract, Invocation, StateVariable } from '../../syntax/program.ts';
import { evaluated, type Statement } from '../../syntax/statements.ts';
import { at, hasLiterals, isValue, locationOf, sameType, type Type } from '../../syntax/types.ts';
import { fill } from '../code/assignments.ts';
import { anyCreation } from '../code/calls.ts';
import { unsetFunction } from '../code/declarations.ts';
import { anyLiteral, strikingLiteral, textLiteral } from '../code/literals.ts';
import { anySource } from '../code/references.ts';
import { emptyScope, quiet, type Scope, stateBinding } from '../code/scope.ts';
import { anyBody } from '../code/statements.ts';
import { anyOf, anyValue } from '../code/values.ts';
import { attempt, needed } from '../dice.ts';
import { anyIntType } from '../numbers.ts';
import { anyElementaryType, anyValueType } from '../palette.ts';
import { can, freshName, given, type Plan } from '../plan.ts';
import { isDecodable, isEncodable, isInput } from '../type-rules.ts';
import { anyHeader, entered } from './routines.ts';

/** Its value is a literal, a cast of one, or bits of an earlier constant: nothing that can overflow. */
export function anyConstant(plan: Plan, earlier: StateVariable[]): StateVariable {
  const { dice, swarm } = plan;
  const type =
    plan.values.length > 0 && dice.chance(0.7)
      ? dice.pick(plan.values.filter(hasLiterals))
      : anyElementaryType(plan);
  const isInt = Number(type.kind === 'int');
  const value = dice.choose<Expression>([
    [4, () => anyLiteral(plan, type)],
    [isInt, () => convert(type, anyLiteral(plan, anyIntType(dice)))],
    [
      isInt * 2,
      () =>
        binary(
          '^',
          reference(dice.pick(earlier.filter((other) => sameType(other.type, type)))),
          anyLiteral(plan, type),
        ),
    ],
    [swarm.bytes, () => textLiteral(plan, { kind: 'bytes', text: dice.chance(0.5) })],
  ]);
  return { name: freshName(plan, 'K'), type: value.type, home: 'constant', getter: false, value };
}

function hasGetter(plan: Plan, variable: StateVariable): boolean {
  if (!plan.dice.chance(plan.swarm.getters / 2)) return false;
  const { parameters, returns } = getterOf(plan.program.structs, variable);
  return (
    returns.length > 0 &&
    returns.length < 5 &&
    parameters.every(({ type }) => isInput(plan, type)) &&
    returns.every(({ type }) => isEncodable(plan, type))
  );
}

function anyVariable(scope: Scope, contract: Contract, type: Type): StateVariable {
  const { plan } = scope;
  const { dice, swarm } = plan;
  const simple = Number(isValue(type) && type.kind !== 'contract');
  const home = dice.choose<StateVariable['home']>([
    [3, () => 'storage'],
    [simple * swarm.transient * given(plan, 'transientVariables'), () => 'transient'],
    [hasLiterals(type) ? swarm.immutables * given(plan, 'immutables') : 0, () => 'immutable'],
  ]);
  const variable: StateVariable = {
    name: freshName(plan, 's'),
    type: at(type, 'storage'),
    home,
    getter: false,
  };
  const visible = [...scope.bindings, ...contract.variables.map(stateBinding)].filter(
    (binding) => binding.home !== 'immutable',
  );
  const early: Scope = { ...scope, bindings: visible, callables: [], mutability: 'view', depth: 0 };
  const initial = (): Expression => {
    if (type.kind === 'contract')
      return anyCreation({ ...early, mutability: 'nonpayable', effects: true }, type);
    return isValue(type) ? anyValue(early, type) : anySource({ ...early, bindings: [] }, type, 'storage');
  };
  const value = home !== 'transient' && (type.kind === 'contract' || dice.chance(0.4)) && attempt(initial);
  return { ...variable, getter: hasGetter(plan, variable), ...(value && { value }) };
}

/** Adds state variables of the given types to the contract and to its scope. */
export function addVariables(scope: Scope, contract: Contract, types: Type[]): void {
  const { plan } = scope;
  for (const type of types) {
    const variable = anyVariable(scope, contract, type);
    contract.variables.push(variable);
    // One type in two homes makes the compiler keep two sets of helpers for it apart.
    if (variable.home !== 'storage' && plan.dice.chance(0.5))
      contract.variables.push({
        name: freshName(plan, 's'),
        type,
        home: 'storage',
        getter: false,
        ...(hasLiterals(type) && { value: strikingLiteral(plan, type) }),
      });
  }
  if (plan.dice.chance(plan.swarm.constants / 2)) {
    const constant = anyConstant(plan, plan.program.variables);
    contract.variables.push({ ...constant, getter: hasGetter(plan, constant) });
  }
  scope.bindings.push(...contract.variables.map(stateBinding));
}

export function anyStateTypes(plan: Plan, count: number): Type[] {
  const { dice } = plan;
  return dice.list(Math.ceil(count / 2), count, () =>
    plan.references.length > 0 && dice.chance(0.5) ? dice.pick(plan.references) : anyValueType(plan),
  );
}

/** Arguments that read nothing but the deriving constructor's parameters, so their order is moot. */
function baseArguments(scope: Scope, base: Contract): Expression[] {
  const parameters = base.routines.find(({ name }) => name === 'constructor')?.parameters ?? [];
  return parameters.map(({ type }) => anyOf({ ...quiet(scope), inert: true, depth: 0 }, type));
}

/** Adds a constructor where one is needed or drawn. `waiting` are the bases that lack their arguments. */
export function addConstructor(outer: Scope, contract: Contract, waiting: Contract[], main: boolean): void {
  const { plan } = outer;
  const { dice } = plan;
  const unset = contract.variables.filter(({ home, value }) => home === 'immutable' && !value);
  const wanted = unset.length > 0 || dice.chance(contract.bases.length > 0 ? 0.55 : 0.8);
  const inList = waiting.filter(() => !wanted || dice.chance(0.5));
  for (const base of inList)
    needed(contract.bases.find(({ name }) => name === base.name)).args = baseArguments(
      emptyScope(plan),
      base,
    );
  if (!wanted) return;
  const header = anyHeader(plan, 'public', dice.chance(plan.swarm.ether / 2) ? 'payable' : 'nonpayable');
  const fits = ({ type }: { type: Type }): boolean =>
    isValue(type) ? hasLiterals(type) : main && locationOf(type) === 'memory' && isDecodable(plan, type);
  const routine = {
    ...header,
    name: 'constructor',
    parameters: header.parameters.filter(fits).slice(0, dice.int(0, 2)),
    returns: [],
  };
  // Before 0.8.21 nothing that runs during construction may read an immutable.
  const guarded =
    !can(plan, 'immutablesInConstruction') && plan.swarm.immutables > 0 && can(plan, 'immutables');
  const callables = outer.callables.filter(({ access }) => !guarded || access.via === 'library');
  const scope = entered(
    {
      ...outer,
      callables,
      deployed: false,
      bindings: outer.bindings.filter(({ home }) => home !== 'immutable'),
    },
    routine,
  );
  scope.returns = undefined;
  routine.modifiers = waiting
    .filter((base) => !inList.includes(base))
    .map((base): Invocation => ({ name: base.name, args: baseArguments(scope, base) }));
  const stored = contract.variables.filter(
    ({ home, value, type }) => home === 'storage' && !value && dice.chance(isValue(type) ? 0.5 : 0.85),
  );
  const settings = unset.map(
    (variable): Statement => evaluated(assign(reference(variable), anyValue(quiet(scope), variable.type))),
  );
  routine.body = [
    ...settings,
    ...unsetFunction(scope),
    ...stored.flatMap((variable) => fill(scope, reference(variable))),
    ...anyBody(scope, main ? 0 : 1, 2),
  ];
  contract.routines.push(routine);
}
