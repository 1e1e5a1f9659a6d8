import { byteWidth, fits, type IntType, rangeOf, uint, type ValueType } from '../syntax/types.ts';
import type { Dice } from './dice.ts';

/** Any of the 64 integer types, with the widths that code is special-cased for more likely. */
export function anyIntType(dice: Dice, { signed = dice.chance(0.4) }: { signed?: boolean } = {}): IntType {
  return {
    ...uint(dice.chance(0.5) ? dice.pick([8, 8, 16, 32, 64, 128, 248, 256, 256]) : dice.int(1, 32) * 8),
    signed,
  };
}

/** A value of the type that favours 0, ±1, the limits and 2^k ± 1. */
export function boundaryValue(dice: Dice, type: ValueType): bigint {
  const { min, max } = rangeOf(type);
  if (max < 8n) return dice.big(min, max);
  const bits = byteWidth(type) * 8;
  const near = (): bigint => BigInt(dice.int(-1, 1));
  const magnitude = dice.produce<bigint>([
    ['number:tiny', 4, () => BigInt(dice.int(0, 3))],
    ['number:small', 2, () => BigInt(dice.int(0, 40))],
    ['number:near-maximum', 2, () => max - BigInt(dice.pick([0, 0, 1]))],
    ['number:near-minimum', min < 0n ? 2 : 0, () => min + BigInt(dice.pick([0, 0, 1]))],
    ['number:near-power-of-two', 2, () => (1n << BigInt(dice.int(0, bits - 1))) + near()],
    [
      'number:near-width-boundary',
      1,
      () => (1n << BigInt(dice.pick([7, 8, 8, 16, bits / 2, bits - 1]))) + near(),
    ],
    [
      'number:shifted-byte',
      2,
      () => (BigInt(dice.int(1, 255)) << BigInt(dice.int(0, bits / 8 - 1) * 8)) + BigInt(dice.int(0, 5)),
    ],
    // Small numbers in the top bits turn small again when a size is multiplied by them.
    ['number:top-bits', 1, () => (BigInt(dice.int(1, 31)) << BigInt(bits - 5)) + BigInt(dice.int(0, 3))],
    ['number:uniform', type.kind === 'int' ? 2 : 8, () => dice.big(min, max)],
  ]);
  const value = min < 0n && dice.chance(0.4) ? -magnitude : magnitude;
  return fits(type, value) ? value : max;
}

/** Lengths on either side of one and of two words. */
export function byteLength(dice: Dice): number {
  return dice.chance(0.5)
    ? dice.pick([0, 0, 1, 30, 31, 31, 32, 32, 33, 63, 64, 65])
    : dice.int(1, dice.pick([4, 8, 70]));
}

const characters = [...'abcxyzAZ09 nrtxu\\\\\\""\'\n\r\t\0{}<>%é€𝄞'];

/** Exactly `length` bytes, as hex digits; with `text`, valid UTF-8 that is rich in escapes. */
export function anyBytes(dice: Dice, length: number, { text }: { text: boolean }): string {
  if (!text)
    return Buffer.from(dice.list(length, length, () => (dice.chance(0.1) ? 0 : dice.int(1, 255)))).toString(
      'hex',
    );
  let content = '';
  while (Buffer.byteLength(content) < length) {
    const longer = content + dice.pick(characters);
    if (Buffer.byteLength(longer) <= length) content = longer;
  }
  return Buffer.from(content).toString('hex');
}
