import { type Expression, reference } from '../../syntax/expressions.ts';
import { declare, type Statement } from '../../syntax/statements.ts';
import { at, bytesInMemory, isValue, locationOf, membersOf, type Type } from '../../syntax/types.ts';
import { can, given } from '../context.ts';
import { needed } from '../dice.ts';
import { anyReferenceType, anyValueType } from '../palette.ts';
import { fitsMemory } from '../type-rules.ts';
import { fill } from './assignments.ts';
import { callYielding } from './calls.ts';
import { anyPath } from './paths.ts';
import { bindLocal, chooseStatements, newLocal, type Scope } from './scope.ts';
import { anyOf } from './values.ts';

/** Declares a local for each value that the expression yields. */
export function declared(scope: Scope, value: Expression): Statement[] {
  const variables = membersOf(value.type).map((type) => newLocal(scope, type));
  needed(variables.length === 1 || can(scope.context, 'multipleDeclarations'));
  for (const variable of variables) bindLocal(scope, variable);
  return [{ stmt: 'declare', variables, value }];
}

function declareAs(
  scope: Scope,
  type: Type,
  { initialise = true }: { initialise?: boolean } = {},
): Statement[] {
  const variable = newLocal(scope, type);
  const value = initialise ? anyOf(scope, type) : undefined;
  bindLocal(scope, variable);
  const isBlank = !isValue(type) && !value;
  return [declare(variable, value), ...(isBlank ? fill(scope, reference(variable)) : [])];
}

export function anyDeclaration(scope: Scope): Statement[] {
  const { context } = scope;
  const { dice, swarm } = context;
  const inMemory = (): Statement[] => {
    const type = anyReferenceType(context, (each) => fitsMemory(context, each));
    return declareAs(scope, at(type, 'memory'), { initialise: dice.chance(0.6) });
  };
  const alias = (location: 'storage' | 'calldata') => (): Statement[] => {
    const { type } = anyPath(
      scope,
      (each) =>
        locationOf(each) === location && (each.kind !== 'mapping' || can(context, 'mappingParameters')),
    );
    return declareAs(scope, type);
  };
  return chooseStatements(scope, [
    [
      'local:value',
      swarm.narrow ? 2 : 4,
      () => declareAs(scope, anyValueType(context), { initialise: dice.chance(0.85) }),
    ],
    ['local:memory-reference', swarm.memory * 2 + 0.5, inMemory],
    ['local:bytes', swarm.bytes, () => declareAs(scope, bytesInMemory)],
    ['local:storage-pointer', 1.5, alias('storage')],
    ['local:calldata-reference', (swarm.calldata / 2) * given(context, 'freeLocations'), alias('calldata')],
    [
      'local:call-results',
      swarm.calls + swarm.tuples + swarm.externalCalls + swarm.libraries,
      () =>
        declared(
          scope,
          callYielding(scope, (type) => membersOf(type).length > 0),
        ),
    ],
  ]);
}
