import type { Call, Damage, Data } from '../../syntax/case.ts';
import { refTo } from '../../syntax/identity.ts';
import type { Routine } from '../../syntax/program.ts';
import { fieldsOf, fits, isValue, type Type } from '../../syntax/types.ts';
import type { GeneratorContext } from '../context.ts';
import { anyBytes, boundaryValue, byteLength } from '../numbers.ts';

/** With `small`, numbers are small, as indices and counts want them. */
function anyData(context: GeneratorContext, type: Type, { small }: { small: boolean }): Data {
  const { dice } = context;
  if (isValue(type))
    return small && type.kind === 'int'
      ? BigInt(dice.int(type.signed ? -2 : 0, 5))
      : boundaryValue(dice, type);
  if (type.kind === 'bytes')
    return Array.from(Buffer.from(anyBytes(dice, byteLength(dice), { text: type.text }), 'hex'), BigInt);
  if (type.kind === 'struct')
    return fieldsOf(context.program.structs, type.name).map((field) =>
      anyData(context, field.type, { small }),
    );
  if (type.kind !== 'array') throw new Error(`a ${type.kind} cannot be an argument`);
  const length = type.length ?? dice.pick(isValue(type.element) ? [0, 1, 2, 2, 3, 3, 5, 9] : [0, 1, 2, 2, 3]);
  return dice.list(length, length, () => anyData(context, type.element, { small }));
}

export function anyCall(
  context: GeneratorContext,
  routine: Routine,
  { small = false }: { small?: boolean } = {},
): Call {
  const { dice } = context;
  const args: Data[] = [];
  for (const { type } of routine.parameters) {
    // Equal and neighbouring arguments make slots, offsets and operands meet.
    const previous = args.findLast((argument) => typeof argument === 'bigint');
    const near = previous !== undefined && dice.chance(0.2) ? previous + BigInt(dice.int(-2, 2)) : undefined;
    args.push(
      near !== undefined && isValue(type) && fits(type, near)
        ? near
        : anyData(context, type, { small: small && dice.chance(0.8) }),
    );
  }
  const pays = routine.mutability === 'payable' && dice.chance(0.8);
  return dice.credit({
    ...refTo(routine),
    args,
    sender: dice.int(0, 2),
    value: pays ? dice.pick([1n, 7n, 10n ** 18n]) : 0n,
  });
}

/** Harm to calldata of this many words: a cut, an addition, dirty padding, or a moved offset or length. */
export function anyDamage({ dice }: GeneratorContext, words: number): Damage {
  const flip = (mask: bigint): Damage => ({ harm: 'flip', word: dice.int(0, Math.max(0, words - 1)), mask });
  return dice.produce<Damage>([
    ['calldata-damage:truncate', 4, () => ({ harm: 'truncate', bytes: dice.pick([1, 31, 32, 32, 33, 64]) })],
    ['calldata-damage:extend', 0.5, () => ({ harm: 'extend', bytes: dice.pick([1, 32]) })],
    [
      'calldata-damage:flip-high-bit',
      2,
      () => flip(1n << BigInt(dice.pick([255, 254, 251, 64, dice.int(0, 255)]))),
    ],
    ['calldata-damage:invert-word', 1, () => flip((1n << 256n) - 1n)],
    ['calldata-damage:flip-low-bit', 2, () => flip(BigInt(dice.pick([1, 2, 4, 0x20, 0x40, 0x100])))],
  ]);
}
