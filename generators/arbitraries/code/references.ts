/** Expressions of arrays, structs and byte strings. */

import { binary, type Expression, literal } from '../../syntax/expressions.ts';
import {
  at,
  fieldsOf,
  isResizable,
  type Location,
  locatedKey,
  locationOf,
  sameType,
  type Type,
  typeKey,
  uint256,
} from '../../syntax/types.ts';
import { can } from '../context.ts';
import { needed, type Production } from '../dice.ts';
import { byteLength } from '../numbers.ts';
import { narrower } from '../palette.ts';
import { convertsIntoStorage, fitsMemory, isCopyable } from '../type-rules.ts';
import { callYielding } from './calls.ts';
import { textLiteral } from './literals.ts';
import { anyPath } from './paths.ts';
import { inner, type Scope, siblingScopes, withoutEffects } from './scope.ts';
import { anyConditional, anyOf, anyValue } from './values.ts';

/** Where the value goes: copied into a location, bound to a storage `pointer`, or only read. */
export type Destination = Location | 'pointer' | 'anywhere';

function suits(scope: Scope, from: Type, to: Type, destination: Destination): boolean {
  const location = locationOf(from);
  if (destination === 'storage')
    return convertsIntoStorage(from, to) && isCopyable(scope.context, from, location, 'storage');
  if (!sameType(from, to)) return false;
  if (destination === 'pointer') return location === 'storage';
  return destination === 'anywhere' || isCopyable(scope.context, from, location, destination);
}

function anyLength(scope: Scope, type: Type): Expression {
  const { dice } = scope.context;
  return dice.produce<Expression>([
    [
      'allocation-length:small-literal',
      6,
      () => literal(uint256, BigInt(type.kind === 'bytes' ? byteLength(dice) : dice.int(1, 4))),
    ],
    [
      'allocation-length:bounded-value',
      2,
      () =>
        binary('%', anyValue(inner(scope, 2), uint256), literal(uint256, type.kind === 'bytes' ? 67n : 5n)),
    ],
  ]);
}

function anyComposition(scope: Scope, type: Type): Expression {
  const { context } = scope;
  needed(type.kind === 'struct' || (type.kind === 'array' && (type.length ?? 9) <= 5));
  if (type.kind === 'array') {
    // The elements decide the array's type, so each must have that type exactly.
    needed(type.element.kind !== 'address' || can(context, 'plainAddresses'));
    needed(type.element.kind !== 'bytes' || can(context, 'textCasts'));
    const element = at(type.element, 'memory');
    const args = siblingScopes(scope, type.length ?? 0, 2).map((each) =>
      anyOf({ ...each, height: scope.height + 3 }, element),
    );
    needed(args.every((argument) => locatedKey(argument.type) === locatedKey(element)));
    return { expr: 'compose', type, args };
  }
  const fields = fieldsOf(context.program.structs, typeKey(type));
  const args = siblingScopes(scope, fields.length, 2).map((each, index) =>
    anyOf(each, at(fields[index]?.type as Type, 'memory')),
  );
  return { expr: 'compose', type, args };
}

function freshProductions(scope: Scope, type: Type): Production<Expression>[] {
  const { context } = scope;
  const { swarm } = context;
  if (!fitsMemory(context, type)) return [];
  return [
    [
      'reference:string-literal',
      type.kind === 'bytes' ? 3 : 0,
      () => textLiteral(context, needed(type.kind === 'bytes' && type)),
    ],
    [
      'reference:new-array',
      isResizable(type) ? 0.5 + swarm.memory / 2 : 0,
      () => ({ expr: 'allocate', type, length: anyLength(scope, type) }),
    ],
    ['reference:array-or-struct-literal', 3, () => anyComposition(scope, type)],
  ];
}

/** A value of a reference type, in any location from which it can reach its destination. */
export function anySource(scope: Scope, wanted: Type, destination: Destination): Expression {
  const { context } = scope;
  const { dice, swarm } = context;
  const test = (each: Type): boolean => suits(scope, each, wanted, destination);
  const widened = destination === 'storage' && wanted.kind === 'array' && dice.chance(0.5);
  const fresh = at(widened ? narrower(context, wanted) : wanted, 'memory');
  const deep = Number(scope.depth > 0);
  const either = (): Expression => {
    const first = anyPath(inner(withoutEffects(scope)), test);
    return anyConditional(
      withoutEffects(scope),
      () => first,
      (each) => anyPath(each, (other) => locatedKey(other) === locatedKey(first.type)),
    );
  };
  return dice.produce([
    ['reference:variable', 7, () => anyPath(scope, test)],
    ...(test(fresh) ? freshProductions(scope, fresh) : []),
    ['reference:call-result', deep * 3, () => callYielding(scope, test)],
    ['reference:conditional', (deep * swarm.conditionals) / 2, either],
  ]);
}
