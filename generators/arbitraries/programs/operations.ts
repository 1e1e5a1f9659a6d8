/** Functions of one or two operators on their parameters, so that the inputs reach every corner of the code for those. */

import {
  arithmeticOperators,
  type BinaryOperator,
  binary,
  bitOperators,
  convert,
  type Expression,
  isScaling,
  literal,
  reference,
} from '../../syntax/expressions.ts';
import type { Routine } from '../../syntax/program.ts';
import { declare } from '../../syntax/statements.ts';
import { type IntType, sameType, uint, uint256, type Variable } from '../../syntax/types.ts';
import { canBeDirty, dirtied } from '../code/dirt.ts';
import { nonZeroLiteral } from '../code/literals.ts';
import { can, freshName, type GeneratorContext, given } from '../context.ts';
import { anyIntType } from '../numbers.ts';
import { routineOf } from './routines.ts';

function anyOperatorOn(context: GeneratorContext, { signed }: IntType): BinaryOperator {
  const powers = signed && !can(context, 'signedPower') ? [] : (['**', '**', '**'] as const);
  return context.dice.pick([...arithmeticOperators, ...arithmeticOperators, ...powers, '<<', '>>'] as const);
}

/** The optimiser has rules for an operation with a constant, and for two such in a row. */
function anyChain(context: GeneratorContext, start: Expression): Expression {
  const { dice } = context;
  const type = start.type as IntType;
  const families = [
    ['<<', '>>'],
    ['<<', '>>', '&'],
    bitOperators,
    ['+', '-'],
    ['*', '/', '%', '<<'],
  ] as const;
  const family: readonly BinaryOperator[] = dice.pick(families);
  const operators = dice.list(2, 2, () => dice.pick(family));
  return operators.reduce(
    (left, operator) => binary(operator, left, nonZeroLiteral(context, isScaling(operator) ? uint256 : type)),
    start,
  );
}

export function anyLoneOperation(context: GeneratorContext): Routine {
  const { dice } = context;
  const signed = dice.chance(0.5);
  const type = dice.chance(0.35) ? { ...uint256, signed } : anyIntType(dice, { signed });
  const operator = anyOperatorOn(context, type);
  // Before 0.7 a wider amount decides the type of the result.
  const amount = can(context, 'seriesEight')
    ? anyIntType(dice, { signed: false })
    : uint(dice.pick([8, type.bits]));
  const types = [type, isScaling(operator) ? amount : type];
  // A cast from a whole word leaves bits behind that the operator must not see. Before 0.8 nothing else here does.
  const castShare = can(context, 'seriesEight') ? 0.25 : 0.6;
  const routine = routineOf(
    context,
    'internal',
    'pure',
    types.map((each) => (dice.chance(castShare) ? { ...each, bits: 256 } : each)),
    [type],
  );
  const [left, right] = types.map((wanted, index) => {
    const parameter = reference(routine.parameters[index] as Variable);
    if (!sameType(parameter.type, wanted)) return convert(wanted, parameter);
    return can(context, 'seriesEight') && canBeDirty(wanted) && dice.chance(0.6)
      ? dirtied(context, parameter)
      : parameter;
  }) as [Expression, Expression];
  const copy = { name: freshName(context, 'v'), type };
  const base = literal(uint256, dice.pick([2n, 3n, 10n, 256n, 307n, dice.big(2n, 1n << 70n)]));
  const value = dice.produce<Expression>([
    ['lone-operation:binary', 6, () => binary(operator, left, right)],
    ['lone-operation:two-with-constants', 1.5, () => anyChain(context, left)],
    [
      'lone-operation:negation',
      signed ? 0.5 : 0,
      () => ({ expr: 'unary', type, operator: '-', operand: left }),
    ],
    [
      'lone-operation:step',
      1,
      () => ({
        expr: 'step',
        type,
        operator: dice.pick(['++', '--'] as const),
        prefix: true,
        target: reference(copy),
      }),
    ],
    [
      'lone-operation:literal-base',
      isScaling(operator) && !signed ? 4 * given(context, 'leadingLiterals') : 0,
      () => ({ expr: 'mixedScale', type, operator: '**', base, bare: true, amount: right }),
    ],
  ]);
  return {
    ...routine,
    body: [...(value.expr === 'step' ? [declare(copy, left)] : []), { stmt: 'return', value }],
  };
}
