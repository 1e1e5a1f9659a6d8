/** Operators on integers, booleans and fixed bytes, and conversions between value types. */
import {
  arithmeticOperators,
  type BinaryOperator,
  binary,
  bitOperators,
  comparisonOperators,
  convert,
  type Expression,
  isScaling,
  literal,
} from '../../syntax/expressions.ts';
import {
  address,
  bool,
  fixedBytes,
  type IntType,
  rangeOf,
  sameType,
  type Type,
  uint,
  uint256,
  type ValueType,
  widens,
} from '../../syntax/types.ts';
import { collect, isExpression } from '../../syntax/walk.ts';
import { can, given } from '../context.ts';
import { needed, type Production } from '../dice.ts';
import { anyIntType, boundaryValue } from '../numbers.ts';
import { anyValueType, narrower } from '../palette.ts';
import { numberLiteral } from './literals.ts';
import { inner, type Scope, siblingScopes } from './scope.ts';
import { anyValue } from './values.ts';

/** The compiler folds constant divisors, and refuses a zero or an overflow that it finds there. */
function anyDivisor(scope: Scope, type: ValueType): Expression {
  const { context } = scope;
  const value = anyValue(scope, type);
  const varies = (node: Expression): boolean =>
    node.expr === 'variable' &&
    scope.bindings.some(({ name, home }) => name === node.name && home !== 'constant');
  if (collect(value, isExpression).some(varies)) return value;
  return numberLiteral(context, type, boundaryValue(context.dice, type) || 1n);
}

/** A shift amount or an exponent: any unsigned type, often with a value near the width of the base. */
function anyAmount(scope: Scope, base: ValueType): Expression {
  const { dice } = scope.context;
  const bits = base.kind === 'int' ? base.bits : 8;
  const type = dice.pick([uint(8), uint(bits), uint(bits), anyIntType(dice, { signed: false })]);
  const constant = BigInt(dice.pick([0, 1, 2, 2, 3, 7, 8, bits - 1, bits, 255, 256]));
  return dice.produce<Expression>([
    [
      'shift-or-exponent:near-width',
      1.5,
      () => numberLiteral(scope.context, constant > 255n ? uint256 : type, constant),
    ],
    ['shift-or-exponent:value', 4, () => anyValue(scope, type)],
    ['shift-or-exponent:conversion', 1.5, () => anyConversion(scope, type)],
    [
      'shift-or-exponent:masked',
      1,
      () => binary('&', anyValue(scope, type), literal(type, dice.pick([3n, 7n, 15n]))),
    ],
  ]);
}

export function rightOperand(scope: Scope, operator: BinaryOperator, type: ValueType): Expression {
  if (isScaling(operator)) return anyAmount(scope, type);
  return operator === '/' || operator === '%' ? anyDivisor(scope, type) : anyValue(scope, type);
}

export function anyOperator(
  scope: Scope,
  type: ValueType,
  { withPower }: { withPower: boolean },
): BinaryOperator {
  const { context } = scope;
  const { dice, swarm } = context;
  const isInt = type.kind === 'int';
  needed(isInt || type.kind === 'fixedBytes');
  return dice.produce<BinaryOperator>([
    [
      'operator:arithmetic',
      isInt ? swarm.arithmetic * 3 + 0.5 : 0,
      () => dice.pick([...arithmeticOperators, '+', '-', '*']),
    ],
    [
      'operator:power',
      isInt && withPower && (!type.signed || can(context, 'signedPower')) ? swarm.powers + 0.2 : 0,
      () => '**',
    ],
    ['operator:shift', swarm.shifts, () => dice.pick(['<<', '>>'] as const)],
    ['operator:bitwise', swarm.bits + 0.5, () => dice.pick(bitOperators)],
  ]);
}

function anyBinary(scope: Scope, operator: BinaryOperator, type: ValueType): Expression {
  const [left, right] = siblingScopes(scope, 2, 1) as [Scope, Scope];
  return binary(operator, anyValue(left, type), rightOperand(right, operator, type));
}

function anyMixedScale(scope: Scope, type: IntType): Expression {
  const { dice } = scope.context;
  const [left, right] = siblingScopes(scope, 2, 1) as [Scope, Scope];
  const bare = can(scope.context, 'leadingLiterals') && dice.chance(0.6);
  const base = bare
    ? literal(uint256, dice.pick([0n, 1n, 2n, 2n, 3n, 10n, 255n, 256n, 65537n]))
    : anyValue(left, anyIntType(dice, { signed: false }));
  const operator = bare ? dice.pick(['**', '**', '<<', '>>'] as const) : '**';
  return {
    expr: 'mixedScale',
    type,
    operator,
    base,
    bare,
    amount: anyAmount(right, base.type === uint256 ? anyIntType(dice) : (base.type as IntType)),
  };
}

function anyModular(scope: Scope): Expression {
  const args = siblingScopes(scope, 3).map((each, index) =>
    (index === 2 ? anyDivisor : anyValue)(each, uint256),
  );
  return {
    expr: 'modular',
    type: uint256,
    name: scope.context.dice.pick(['addmod', 'mulmod'] as const),
    args,
  };
}

/** A type that a single cast turns into `type`. */
function castSource(scope: Scope, type: ValueType): Type {
  const { context } = scope;
  const { dice, swarm } = context;
  const near = scope.bindings.map((binding) => binding.type);
  const wrappers = context.values.filter((each) => each.kind === 'user' && sameType(each.underlying, type));
  const unwrap: Production<Type> = ['conversion:unwrap-user-type', 4, () => dice.pick(wrappers)];
  switch (type.kind) {
    case 'int':
      return dice.produce<Type>([
        [
          'conversion:integer-from-integer-in-scope',
          5,
          () => dice.pick(near.filter(({ kind }) => kind === 'int')),
        ],
        ['conversion:integer-from-any-integer', 2, () => anyIntType(dice)],
        [
          'conversion:integer-from-fixed-bytes',
          type.signed ? 0 : swarm.fixedBytes,
          () => fixedBytes(type.bits / 8),
        ],
        [
          'conversion:integer-from-enum',
          type.signed ? 0 : 2,
          () => dice.pick(context.values.filter(({ kind }) => kind === 'enum')),
        ],
        ['conversion:integer-from-address', sameType(type, uint(160)) ? 5 : 0, () => address],
        unwrap,
      ]);
    case 'fixedBytes':
      return dice.produce<Type>([
        [
          'conversion:fixed-bytes-from-bytes-in-scope',
          2,
          () => dice.pick(near.filter(({ kind }) => kind === 'fixedBytes')),
        ],
        ['conversion:fixed-bytes-from-any-size', 1, () => fixedBytes(dice.pick([1, 4, 32, dice.int(1, 32)]))],
        ['conversion:fixed-bytes-from-integer', 2, () => uint(type.size * 8)],
        unwrap,
      ]);
    case 'address':
      return dice.produce<Type>([
        ['conversion:address-from-uint160', 2, () => uint(160)],
        ['conversion:address-from-bytes20', 1, () => fixedBytes(20)],
        [
          'conversion:address-from-contract',
          1,
          () => dice.pick(near.filter(({ kind }) => kind === 'contract')),
        ],
        unwrap,
      ]);
    case 'user':
      return type.underlying;
    default:
      return dice.produce([unwrap]);
  }
}

export function anyConversion(scope: Scope, type: ValueType): Expression {
  const { dice } = scope.context;
  if (type.kind === 'enum') {
    const number = anyValue(inner(scope), uint(8));
    return convert(
      type,
      dice.chance(0.85) ? binary('%', number, literal(uint(8), rangeOf(type).max + 1n)) : number,
    );
  }
  const source = dice.chance(0.2) ? narrower(scope.context, type) : castSource(scope, type);
  needed(!sameType(source, type));
  // A cast is cheap, so it leaves its operand as much depth as it had itself, some of the time.
  const operand = anyValue(dice.chance(0.5) ? scope : inner(scope), source as ValueType);
  return { ...convert(type, operand), ...(widens(source, type) && { implicit: dice.chance(0.7) }) };
}

export function anyComparison(scope: Scope): Expression {
  const { context } = scope;
  const type = anyValueType(context);
  needed(
    type.kind !== 'user' &&
      (type.kind !== 'function' ||
        can(context, type.external ? 'externalFunctionEquality' : 'internalFunctionComparison')),
  );
  const ordered = type.kind !== 'bool' && type.kind !== 'function' && type.kind !== 'contract';
  return anyBinary(scope, context.dice.pick(ordered ? comparisonOperators : (['==', '!='] as const)), type);
}

export function operatorProductions(scope: Scope, type: ValueType): Production<Expression>[] {
  const { context } = scope;
  const { dice, swarm } = context;
  const unary = (operator: '-' | '~' | '!') => (): Expression => ({
    expr: 'unary',
    type,
    operator,
    operand: anyValue(inner(scope), type),
  });
  if (type.kind === 'bool') {
    const operand = (): Expression => anyValue(inner(scope), bool);
    return [
      ['value:comparison', 8, () => anyComparison(scope)],
      ['value:logical-not', 1, unary('!')],
      [
        'value:short-circuit',
        1 + swarm.conditionals,
        () => ({
          expr: 'logical',
          type,
          operator: dice.pick(['&&', '||'] as const),
          left: operand(),
          right: operand(),
        }),
      ],
    ];
  }
  if (type.kind !== 'int' && type.kind !== 'fixedBytes') return [];
  const shared: Production<Expression>[] = [
    [
      'value:binary-operation',
      type.kind === 'int' ? 3 + swarm.arithmetic * 2 + swarm.powers : 2,
      () => anyBinary(scope, anyOperator(scope, type, { withPower: true }), type),
    ],
    ['value:bitwise-not', swarm.bits / 3, unary('~')],
  ];
  if (type.kind !== 'int') return shared;
  return [
    ...shared,
    [
      'value:negation',
      (swarm.arithmetic / 2) * (type.signed ? 1 : given(context, 'unsignedNegation')),
      unary('-'),
    ],
    [
      'value:mixed-width-shift-or-power',
      type.signed ? 0 : swarm.powers / 2,
      () => anyMixedScale(scope, type),
    ],
    ['value:addmod-or-mulmod', sameType(type, uint256) ? swarm.modular : 0, () => anyModular(scope)],
  ];
}
