import { type Expression, literal, type Spelling, spellingForms } from '../../syntax/expressions.ts';
import {
  at,
  type BytesType,
  type FixedBytesType,
  hasLiterals,
  rangeOf,
  type Type,
  type ValueType,
} from '../../syntax/types.ts';
import { needed } from '../dice.ts';
import { anyBytes, boundaryValue, byteLength } from '../numbers.ts';
import { can, type Plan } from '../plan.ts';

export function numberLiteral(plan: Plan, type: ValueType, value: bigint): Expression {
  const { dice, swarm } = plan;
  const spelled = type.kind === 'int' && dice.chance(swarm.spellings / 8);
  const spelling = (): Spelling => ({
    form: dice.pick(spellingForms),
    salt: dice.pick([0, 1, 3, 8, 64, 255, 256, 300]),
  });
  return {
    expr: 'literal',
    type,
    value,
    implicit: dice.chance(0.75),
    ...(spelled && { spelling: dice.list(1, 2, spelling) }),
  };
}

export function textLiteral(plan: Plan, type: BytesType | FixedBytesType): Expression {
  const { dice } = plan;
  const text = (type.kind === 'bytes' && type.text) || dice.chance(0.6);
  const length = type.kind === 'bytes' ? byteLength(dice) : dice.int(0, type.size);
  const style =
    !text && dice.chance(0.7)
      ? 'hex'
      : can(plan, 'unicodeLiterals') && dice.chance(0.2)
        ? 'unicode'
        : 'quoted';
  return {
    expr: 'text',
    type: at(type, 'memory'),
    hex: anyBytes(dice, length, text),
    style,
    implicit: dice.chance(0.8),
  };
}

export function anyLiteral(plan: Plan, type: Type): Expression {
  needed(hasLiterals(type));
  if (type.kind === 'fixedBytes' && plan.dice.chance(0.4)) return textLiteral(plan, type);
  return numberLiteral(plan, type as ValueType, boundaryValue(plan.dice, type as ValueType));
}

/** A literal that is not zero, where the type has one. */
export function strikingLiteral(plan: Plan, type: ValueType): Expression {
  return literal(type, boundaryValue(plan.dice, type) || rangeOf(type).max);
}
