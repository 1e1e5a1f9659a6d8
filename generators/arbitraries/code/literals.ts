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
import { can, type GeneratorContext } from '../context.ts';
import { needed } from '../dice.ts';
import { anyBytes, boundaryValue, byteLength } from '../numbers.ts';

export function numberLiteral(context: GeneratorContext, type: ValueType, value: bigint): Expression {
  const { dice, swarm } = context;
  const spelled = (type.kind === 'int' || type.kind === 'enum') && dice.chance(swarm.spellings / 8);
  const spelling = (): Spelling => ({
    form: dice.pick(spellingForms),
    salt: dice.pick([0, 1, 3, 8, 64, 255, 256, 300]),
  });
  return dice.credit<Expression>({
    expr: 'literal',
    type,
    value,
    implicit: dice.chance(0.75),
    ...(spelled && { spelling: dice.list(1, 2, spelling) }),
  });
}

export function textLiteral(context: GeneratorContext, type: BytesType | FixedBytesType): Expression {
  const { dice } = context;
  const text = (type.kind === 'bytes' && type.text) || dice.chance(0.6);
  const length = type.kind === 'bytes' ? byteLength(dice) : dice.int(0, type.size);
  const style =
    !text && dice.chance(0.7)
      ? 'hex'
      : can(context, 'unicodeLiterals') && dice.chance(0.2)
        ? 'unicode'
        : 'quoted';
  return {
    expr: 'text',
    type: at(type, 'memory'),
    hex: anyBytes(dice, length, { text }),
    style,
    implicit: dice.chance(0.8),
  };
}

export function anyLiteral(context: GeneratorContext, type: Type): Expression {
  needed(hasLiterals(type));
  if (type.kind === 'fixedBytes' && context.dice.chance(0.4)) return textLiteral(context, type);
  return numberLiteral(context, type as ValueType, boundaryValue(context.dice, type as ValueType));
}

/** A literal that is not zero, where the type has one. */
export function nonZeroLiteral(context: GeneratorContext, type: ValueType): Expression {
  return context.dice.credit(literal(type, boundaryValue(context.dice, type) || rangeOf(type).max));
}
