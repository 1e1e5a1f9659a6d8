/** Expressions of value types. */

import { convert, type Expression, lengthOf } from '../../syntax/expressions.ts';
import {
  address,
  bool,
  type FunctionType,
  isResizable,
  sameType,
  type Type,
  typeKey,
  type ValueType,
} from '../../syntax/types.ts';
import { needed, type Production } from '../dice.ts';
import { anyUpdate } from './assignments.ts';
import { anyCreation, anyFunctionValue, callYielding } from './calls.ts';
import { anyLiteral } from './literals.ts';
import { anyComparison, anyConversion, operatorProductions } from './operators.ts';
import { anyPath } from './paths.ts';
import { anySource } from './references.ts';
import { inner, readsState, type Scope } from './scope.ts';

export function anyConditional(
  scope: Scope,
  branch: (scope: Scope) => Expression,
  other = branch,
): Expression {
  const condition = anyValue(inner(scope), bool);
  const whenTrue = branch(inner(scope));
  return { expr: 'conditional', type: whenTrue.type, condition, whenTrue, whenFalse: other(inner(scope)) };
}

function environmentProductions(scope: Scope, type: ValueType): Production<Expression>[] {
  const { swarm } = scope.context;
  const own = scope.contract && !scope.contract.library && readsState(scope);
  const read = (name: Expression<'environment'>['name']) => (): Expression => ({
    expr: 'environment',
    type,
    name,
  });
  switch (typeKey(type)) {
    case 'address':
      return [
        ['environment:msg-sender', readsState(scope) ? 3 : 0, read('msg.sender')],
        [
          'environment:address-of-this',
          own ? 1 : 0,
          () =>
            convert(address, {
              expr: 'environment',
              name: 'this',
              type: { kind: 'contract', name: needed(scope.contract).name },
            }),
        ],
      ];
    case 'uint256':
      return [
        ['environment:msg-value', scope.mutability === 'payable' ? 2 : 0, read('msg.value')],
        ['environment:balance', own ? swarm.ether / 3 : 0, read('balance')],
      ];
    case scope.contract?.name:
      return [['environment:this', own ? 8 : 0, read('this')]];
    default:
      return [];
  }
}

function leafProductions(scope: Scope, type: ValueType): Production<Expression>[] {
  const hasLength = (each: Type): boolean =>
    each.kind === 'array' || (isResizable(each) && typeKey(each) !== 'string');
  const variable = (): Expression =>
    anyPath(scope, (each) => each.kind === type.kind && !sameType(each, type));
  return [
    ['leaf:variable', 8, () => anyPath(scope, (each) => sameType(each, type))],
    ['leaf:literal', type.kind === 'bool' ? 0.3 : 1.5, () => anyLiteral(scope.context, type)],
    [
      'leaf:comparison',
      type.kind === 'bool' && scope.depth >= 0 ? 3 : 0,
      () => anyComparison({ ...scope, depth: 0 }),
    ],
    [
      'leaf:converted-variable',
      type.kind === 'int' || type.kind === 'fixedBytes' ? 4 : 0,
      () => ({ ...convert(type, variable()), implicit: true }),
    ],
    ['leaf:length', typeKey(type) === 'uint256' ? 1.5 : 0, () => lengthOf(anyPath(scope, hasLength))],
    ['leaf:function', type.kind === 'function' ? 6 : 0, () => anyFunctionValue(scope, type as FunctionType)],
    ...environmentProductions(scope, type),
  ];
}

function anyValueHere(scope: Scope, type: ValueType): Expression {
  const { dice, swarm } = scope.context;
  const leaf = (): Expression => dice.produce(leafProductions(scope, type));
  // Indices hold values and values hold indices; far enough down, only literals end that.
  if (scope.depth < -1)
    return dice.produce([
      ['depth-exceeded:literal', 1, () => anyLiteral(scope.context, type)],
      ['depth-exceeded:leaf', 0.01, leaf],
    ]);
  if (scope.depth <= 0)
    return dice.produce([
      ['depth-reached:leaf', 1, leaf],
      [
        'depth-reached:wrap-user-type',
        type.kind === 'user' ? 0.3 : 0,
        () => anyConversion(inner(scope), type),
      ],
    ]);
  return dice.produce([
    ['value:leaf', scope.depth > 1 ? 2 : 4, leaf],
    ...operatorProductions(scope, type),
    ['value:new-contract', type.kind === 'contract' ? 3 : 0, () => anyCreation(scope, type)],
    ['value:conversion', swarm.conversions * 1.5 + 0.7, () => anyConversion(scope, type)],
    [
      'value:conditional',
      swarm.conditionals * 0.7,
      () => anyConditional(scope, (each) => anyValue(each, type)),
    ],
    [
      'value:call-result',
      swarm.calls + swarm.externalCalls + swarm.libraries + 1,
      () => callYielding(scope, (result) => sameType(result, type)),
    ],
    ['value:assignment', scope.effects ? swarm.effects : 0, () => anyUpdate(scope, type)],
  ]);
}

/** Productions may set a scope's depth back, so this is what makes every expression end. */
const mostNestedValues = 12;

export function anyValue(scope: Scope, type: Type): Expression {
  const { context } = scope;
  if (context.openValues >= mostNestedValues) return anyLiteral(context, type as ValueType);
  context.openValues++;
  try {
    return anyValueHere(scope, type as ValueType);
  } finally {
    context.openValues--;
  }
}

/** A value for a parameter, a local or a member of this type, wherever that lies. It may need an implicit conversion. */
export function anyOf(scope: Scope, type: Type): Expression {
  if (!('location' in type) || !type.location) return anyValue(scope, type);
  return anySource(scope, type, type.location === 'storage' ? 'pointer' : type.location);
}
