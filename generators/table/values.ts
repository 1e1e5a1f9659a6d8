/** The corner values that cells are called with, and those that they spell as literals. */

import { type Dice, needed } from '../arbitraries/dice.ts';
import type { Data } from '../syntax/case.ts';
import { byteWidth, isValue, partTypes, rangeOf, type Type, type ValueType } from '../syntax/types.ts';
import { structs } from './types.ts';
import type { Input, Writer } from './writer.ts';

/** Calls follow each other on one state, so long values come before short ones. */
const [byteLengths, lengths] = [
  [[64, 65], [31, 32], [33], [0], [32], [1]],
  [[3], [2], [7, 9], [0], [33], [1]],
];

export function cornersOf(type: ValueType): bigint[] {
  const { min, max } = rangeOf(type);
  const all =
    min < 0n ? [-7n, 3n, min, -1n, max, 0n, 1n, -2n] : [max, 3n, max / 2n + 1n, 0n, 2n, 1n, max - 1n, 7n];
  return all.map((value) => (value < 0n ? value : value % (max + 1n)));
}

/** The word that gives `value` when it is cut to the input's narrower type. */
export function withSpareBits(dice: Dice, { type, cutTo }: Input, value: bigint): bigint {
  if (!cutTo) return value;
  const [bits, spare] = [8 * byteWidth(cutTo), 256 - 8 * byteWidth(cutTo)];
  const others = dice.big(0n, (1n << BigInt(spare)) - 1n);
  if (cutTo.kind !== 'int') return (value << BigInt(spare)) | others;
  return (type.kind === 'int' && type.signed ? BigInt.asIntN : BigInt.asUintN)(
    256,
    (others << BigInt(bits)) | BigInt.asUintN(bits, value),
  );
}

function dataOf(dice: Dice, type: Type, turn: number, depth: number): Data {
  if (isValue(type)) {
    const { min, max } = rangeOf(type);
    return dice.chance(depth > 0 ? 0.6 : 0.25) ? dice.big(min, max) : dice.pick(cornersOf(type));
  }
  if (type.kind === 'bytes') {
    const length = dice.pick(byteLengths[depth > 0 ? dice.int(0, 5) : turn % 6] as number[]);
    return dice.list(length, length, () => BigInt(dice.int(1, type.text ? 126 : 255)));
  }
  const isFlat = type.kind === 'array' && isValue(type.element);
  const drawn = depth > 0 ? dice.int(0, 3) : dice.pick(lengths[turn % 6] as number[]);
  const length = (type.kind === 'array' && type.length) || (isFlat ? drawn : Math.min(3, drawn));
  return partTypes(structs, type, length).map((part) => dataOf(dice, part, turn, depth + 1));
}

/** The arguments of a cell's call. The second input of a type is a turn ahead of the first. */
export function argumentsOf(dice: Dice, inputs: Input[], turn: number): Data[] {
  let ahead = 0;
  return inputs.map((input) => {
    const { type, role, cutTo } = input;
    if (cutTo) return withSpareBits(dice, input, dataOf(dice, cutTo, turn, 0) as bigint);
    // These turn small again when they are cut off, or multiplied by a size.
    const huge = (): bigint => (1n << BigInt(dice.pick([64, 251, 255]))) + BigInt(dice.int(0, 1));
    if (role)
      return (
        role === 'index' ? [1n, 0n, 2n, dice.chance(0.5) ? 0n : huge(), 1n] : [3n, 0n, 33n, huge(), 1n]
      )[turn % 5] as bigint;
    return dataOf(dice, type, turn + ahead++, 0);
  });
}

/** `size` picks among the empty or lowest value, one that fills a word, and the longest or highest. */
export function literalOf(w: Writer, type: Type, size: 0 | 1 | 2, { typed = false } = {}): string {
  const cast = (text: string): string => (typed ? `${w.text(type)}(${text})` : text);
  switch (type.kind) {
    case 'int': {
      const { min, max } = rangeOf(type);
      return cast(`${[min, min < 0n ? -3n : 3n, max][size]}`);
    }
    case 'fixedBytes':
      return cast(['""', '"a"', `0x${'fe'.repeat(type.size)}`][size] as string);
    case 'bytes':
      // A compiler may write a word as text only if all of it is printable. The longest has one word of each sort.
      return cast(['""', `"${'w'.repeat(32)}"`, `"\\\\n${'long '.repeat(6)}\\"\\n\\x01"`][size] as string);
    case 'bool':
      return `${size > 0}`;
    case 'address':
      return `address(${[0, 0x1234, 0xffffffff][size]})`;
    case 'contract':
      return `Child(address(${size * 0x1234}))`;
    case 'enum':
      return `${w.text(type)}.${'ABC'[size]}`;
    case 'user':
      return `${w.text(type)}.wrap(${literalOf(w, type.underlying, size)})`;
    case 'function':
      w.only(size > 0);
      return `${type.external ? 'this.' : ''}${size > 1 ? 'two' : 'one'}`;
    default: {
      needed(type.kind === 'struct' ? type.name !== 'Tree' : type.kind === 'array');
      if (type.kind === 'array' && type.element.kind === 'address') w.need('plainAddresses');
      if (type.kind === 'array' && !type.length) return `new ${w.text(type)}(${size})`;
      const parts = partTypes(structs, type, type.kind === 'array' ? (type.length as number) : 0).map(
        (part, index) =>
          literalOf(
            w,
            part,
            (index === 0 ? size : part.kind === 'function' ? 1 : (size + index) % 3) as typeof size,
            { typed: type.kind === 'array' },
          ),
      );
      return type.kind === 'array' ? `[${parts.join(', ')}]` : `${w.text(type)}(${parts.join(', ')})`;
    }
  }
}
