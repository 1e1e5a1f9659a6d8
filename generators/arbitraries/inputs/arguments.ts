import type { Call, Data } from '../../syntax/case.ts';
import { refTo } from '../../syntax/identity.ts';
import type { Routine } from '../../syntax/program.ts';
import { bytesInMemory, fieldsOf, fits, isValue, type Type } from '../../syntax/types.ts';
import type { Encoding, GeneratorContext } from '../context.ts';
import { anyBytes, boundaryValue, byteLength } from '../numbers.ts';
import { anyDamage } from './damage.ts';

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
  const length =
    type.length ?? dice.pick(isValue(type.element) ? [0, 1, 2, 2, 3, 3, 5, 9, 17, 33] : [0, 1, 2, 2, 3]);
  return dice.list(length, length, () => anyData(context, type.element, { small }));
}

/** Bytes for a function to decode: most are damaged. */
function anyEncoded(
  context: GeneratorContext,
  { selector, types }: Encoding,
  { small }: { small: boolean },
): Data {
  const values = types.map((type) => anyData(context, type, { small }));
  const damage = !small && context.dice.chance(0.8) ? anyDamage(context, types, values) : undefined;
  const digits = context.encode?.(context.program.structs, types, values, damage);
  return digits === undefined
    ? anyData(context, bytesInMemory, { small })
    : Array.from(Buffer.from(selector + digits, 'hex'), BigInt);
}

export function anyCall(
  context: GeneratorContext,
  routine: Routine,
  { small = false }: { small?: boolean } = {},
): Call {
  const { dice } = context;
  const args: Data[] = [];
  for (const { name, type } of routine.parameters) {
    const encodings = context.encodings.get(name);
    if (encodings) {
      args.push(anyEncoded(context, dice.pick(encodings), { small }));
      continue;
    }
    if (context.counts.has(name) && dice.chance(0.9)) {
      args.push(BigInt(small || dice.chance(0.6) ? dice.int(0, 3) : byteLength(dice)));
      continue;
    }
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
