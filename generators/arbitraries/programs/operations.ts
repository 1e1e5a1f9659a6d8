/** Functions of one operator on their parameters, so that the inputs reach every corner of the code for it. */

import {
  arithmeticOperators,
  type BinaryOperator,
  binary,
  convert,
  type Expression,
  isScaling,
  literal,
  reference,
} from '../../syntax/expressions.ts';
import type { Routine } from '../../syntax/program.ts';
import { declare } from '../../syntax/statements.ts';
import { type IntType, sameType, uint, uint256, type Variable } from '../../syntax/types.ts';
import { can, freshName, type GeneratorContext, given } from '../context.ts';
import { anyIntType } from '../numbers.ts';
import { routineOf } from './routines.ts';

function anyOperatorOn(context: GeneratorContext, { signed }: IntType): BinaryOperator {
  const powers = signed && !can(context, 'signedPower') ? [] : (['**', '**', '**'] as const);
  return context.dice.pick([...arithmeticOperators, ...arithmeticOperators, ...powers, '<<', '>>'] as const);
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
  // A cast from a whole word leaves bits behind that the operator must not see.
  const routine = routineOf(
    context,
    'internal',
    'pure',
    types.map((each) => (dice.chance(0.5) ? { ...each, bits: 256 } : each)),
    [type],
  );
  const [left, right] = types.map((wanted, index) => {
    const parameter = reference(routine.parameters[index] as Variable);
    return sameType(parameter.type, wanted) ? parameter : convert(wanted, parameter);
  }) as [Expression, Expression];
  const copy = { name: freshName(context, 'v'), type };
  const base = literal(uint256, dice.pick([2n, 3n, 10n, 256n, 307n, dice.big(2n, 1n << 70n)]));
  const value = dice.produce<Expression>([
    ['lone-operation:binary', 6, () => binary(operator, left, right)],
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
