/** State variables and constructors. */

import { assign, binary, convert, type Expression, reference } from '../../syntax/expressions.ts';
import { getterOf } from '../../syntax/getters.ts';
import { type Contract, constructorOf, type Invocation, type StateVariable } from '../../syntax/program.ts';
import { evaluated, type Statement } from '../../syntax/statements.ts';
import { at, hasLiterals, isValue, locationOf, sameType, type Type } from '../../syntax/types.ts';
import { fill } from '../code/assignments.ts';
import { anyCreation } from '../code/calls.ts';
import { anyLiteral, nonZeroLiteral, textLiteral } from '../code/literals.ts';
import { anySource } from '../code/references.ts';
import { emptyScope, type Scope, stateBinding, withoutEffects } from '../code/scope.ts';
import { anyBody } from '../code/statements.ts';
import { anyOf, anyValue } from '../code/values.ts';
import { can, freshName, type GeneratorContext, given } from '../context.ts';
import { attempt, needed } from '../dice.ts';
import { anyIntType } from '../numbers.ts';
import { anyElementaryType, anyValueType } from '../palette.ts';
import { isDecodable, isEncodable, isInput } from '../type-rules.ts';
import { anyHeader, functionScope } from './routines.ts';

/** Its operands are often at the limits of their type, so the mode of the place that reads it decides its value. */
function anyConstantArithmetic(context: GeneratorContext, earlier: StateVariable[], type: Type): Expression {
  const { dice } = context;
  const others = earlier.filter((other) => sameType(other.type, type));
  const operand = (): Expression =>
    others.length > 0 && dice.chance(0.4) ? reference(dice.pick(others)) : anyLiteral(context, type);
  return binary(dice.pick(['+', '-', '-', '*'] as const), operand(), operand());
}

/** Before 0.8, its value is nothing that can overflow. */
export function anyConstant(context: GeneratorContext, earlier: StateVariable[]): StateVariable {
  const { dice, swarm } = context;
  const type =
    context.values.length > 0 && dice.chance(0.7)
      ? dice.pick(context.values.filter(hasLiterals))
      : anyElementaryType(context);
  const isInt = Number(type.kind === 'int');
  const value = dice.produce<Expression>([
    ['constant:literal', 4, () => anyLiteral(context, type)],
    ['constant:converted-literal', isInt, () => convert(type, anyLiteral(context, anyIntType(dice)))],
    [
      'constant:from-earlier-constant',
      isInt * 2,
      () =>
        binary(
          '^',
          reference(dice.pick(earlier.filter((other) => sameType(other.type, type)))),
          anyLiteral(context, type),
        ),
    ],
    [
      'constant:arithmetic',
      10 * isInt * given(context, 'seriesEight'),
      () => anyConstantArithmetic(context, earlier, type),
    ],
    ['constant:string', swarm.bytes, () => textLiteral(context, { kind: 'bytes', text: dice.chance(0.5) })],
  ]);
  return { name: freshName(context, 'K'), type: value.type, home: 'constant', getter: false, value };
}

function hasGetter(context: GeneratorContext, variable: StateVariable): boolean {
  if (!context.dice.chance(context.swarm.getters / 2)) return false;
  const { parameters, returns } = getterOf(context.program.structs, variable);
  return (
    returns.length > 0 &&
    returns.length < 5 &&
    parameters.every(({ type }) => isInput(context, type)) &&
    returns.every(({ type }) => isEncodable(context, type))
  );
}

function anyVariable(scope: Scope, contract: Contract, type: Type): StateVariable {
  const { context } = scope;
  const { dice, swarm } = context;
  const simple = Number(isValue(type) && type.kind !== 'contract');
  const home = dice.produce<StateVariable['home']>([
    ['state-variable:storage', 3, () => 'storage'],
    [
      'state-variable:transient',
      simple * swarm.transient * given(context, 'transientVariables'),
      () => 'transient',
    ],
    [
      'state-variable:immutable',
      hasLiterals(type) ? swarm.immutables * given(context, 'immutables') : 0,
      () => 'immutable',
    ],
  ]);
  const variable = dice.credit<StateVariable>({
    name: freshName(context, 's'),
    type: at(type, 'storage'),
    home,
    getter: false,
  });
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
  return { ...variable, getter: hasGetter(context, variable), ...(value && { value }) };
}

/** Adds state variables of the given types to the contract and to its scope. */
export function addVariables(scope: Scope, contract: Contract, types: Type[]): void {
  const { context } = scope;
  for (const type of types) {
    const variable = anyVariable(scope, contract, type);
    contract.variables.push(variable);
    // One type in two homes makes the compiler keep two sets of helpers for it apart.
    if (variable.home !== 'storage' && context.dice.chance(0.5))
      contract.variables.push({
        name: freshName(context, 's'),
        type,
        home: 'storage',
        getter: false,
        ...(hasLiterals(type) && { value: nonZeroLiteral(context, type) }),
      });
  }
  const constants = [...context.program.variables];
  for (
    let left = context.swarm.constants > 3 ? 3 : 1;
    left > 0 && context.dice.chance(context.swarm.constants / 2);
    left--
  ) {
    const constant = anyConstant(context, constants);
    constants.push(constant);
    contract.variables.push({ ...constant, getter: hasGetter(context, constant) });
  }
  scope.bindings.push(...contract.variables.map(stateBinding));
}

export function anyStateTypes(context: GeneratorContext, count: number): Type[] {
  const { dice } = context;
  return dice.list(Math.ceil(count / 2), count, () =>
    context.references.length > 0 && dice.chance(0.5) ? dice.pick(context.references) : anyValueType(context),
  );
}

/** Arguments that read nothing but the deriving constructor's parameters, so their order is moot. */
function baseArguments(scope: Scope, base: Contract): Expression[] {
  const parameters = constructorOf(base)?.parameters ?? [];
  return parameters.map(({ type }) => anyOf({ ...withoutEffects(scope), inert: true, depth: 0 }, type));
}

/** Adds a constructor where one is needed or drawn. `waiting` are the bases that lack their arguments. */
export function addConstructor(
  outer: Scope,
  contract: Contract,
  waiting: Contract[],
  { main }: { main: boolean },
): void {
  const { context } = outer;
  const { dice } = context;
  const unset = contract.variables.filter(({ home, value }) => home === 'immutable' && !value);
  const wanted = unset.length > 0 || dice.chance(contract.bases.length > 0 ? 0.55 : 0.8);
  const inList = waiting.filter(() => !wanted || dice.chance(0.5));
  for (const base of inList)
    needed(contract.bases.find(({ name }) => name === base.name)).args = baseArguments(
      emptyScope(context),
      base,
    );
  if (!wanted) return;
  const header = anyHeader(
    context,
    'public',
    dice.chance(context.swarm.ether / 2) ? 'payable' : 'nonpayable',
  );
  const fits = ({ type }: { type: Type }): boolean =>
    isValue(type) ? hasLiterals(type) : main && locationOf(type) === 'memory' && isDecodable(context, type);
  const routine = {
    ...header,
    name: 'constructor',
    parameters: header.parameters.filter(fits).slice(0, dice.int(0, 2)),
    returns: [],
  };
  // Before 0.8.21 nothing that runs during construction may read an immutable.
  const guarded =
    !can(context, 'immutablesInConstruction') && context.swarm.immutables > 0 && can(context, 'immutables');
  const callables = outer.callables.filter(({ access }) => !guarded || access.via === 'library');
  const scope = functionScope(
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
    (variable): Statement =>
      evaluated(assign(reference(variable), anyValue(withoutEffects(scope), variable.type))),
  );
  routine.body = [
    ...settings,
    ...stored.flatMap((variable) => fill(scope, reference(variable))),
    ...anyBody(scope, main ? 0 : 1, 2),
  ];
  contract.routines.push(routine);
}
