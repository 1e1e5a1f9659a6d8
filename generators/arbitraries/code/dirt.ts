/**
 * Values whose bits outside their type are set. "Cleaning Up Variables" has the compiler clear those wherever they
 * would matter, so such a value must behave like the clean one in any place.
 */

import type { Expression } from '../../syntax/expressions.ts';
import { type Routine, routineIn } from '../../syntax/program.ts';
import {
  byteWidth,
  hasLiterals,
  typeKey,
  underlying,
  type ValueType,
  type Variable,
} from '../../syntax/types.ts';
import { opcode, type YulExpression, yulNumber } from '../../syntax/yul/tree.ts';
import { type GeneratorContext, libraryNamed } from '../context.ts';
import type { Dice } from '../dice.ts';
import { routineOf } from '../programs/routines.ts';

const library = 'Dirty';

function anySpareBits(dice: Dice, type: ValueType): bigint {
  const spare = 256 - 8 * byteWidth(type);
  const bits = dice.pick([
    (1n << BigInt(spare)) - 1n,
    1n,
    1n << BigInt(spare - 1),
    dice.big(1n, (1n << BigInt(spare)) - 1n),
  ]);
  return underlying(type).kind === 'fixedBytes' ? bits : bits << BigInt(256 - spare);
}

function soiling(context: GeneratorContext, name: string, type: ValueType): Routine {
  const { dice } = context;
  const routine = { ...routineOf(context, 'internal', 'pure', [type], [type]), name };
  const [given, result] = [routine.parameters[0], routine.returns[0]] as [Variable, Variable];
  const word: YulExpression = { yul: 'outer', ...given };
  const value =
    type.kind === 'bool'
      ? opcode('mul', word, yulNumber(1n << BigInt(dice.pick([1, 8, 255]))))
      : opcode('xor', word, yulNumber(anySpareBits(dice, type)));
  return {
    ...routine,
    body: [{ stmt: 'assembly', memorySafe: true, code: [{ asm: 'setOuter', ...result, value }] }],
  };
}

/** An enum is checked where others are cleaned, and a function is more than a word. */
export function canBeDirty(type: ValueType): boolean {
  const isPlain =
    type.kind === 'user' ? type.underlying.kind !== 'bool' : hasLiterals(type) && type.kind !== 'enum';
  return isPlain && byteWidth(type) < 32;
}

export function dirtied(context: GeneratorContext, value: Expression): Expression {
  const { routines } = libraryNamed(context, library);
  const name = `soil_${typeKey(value.type)}`;
  if (!routineIn({ routines }, { name })) routines.push(soiling(context, name, value.type as ValueType));
  return {
    expr: 'call',
    type: value.type,
    callee: { via: 'library', contract: library, name, attached: false },
    args: [value],
  };
}
