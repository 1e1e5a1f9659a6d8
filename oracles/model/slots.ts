/** Values and words in storage and transient storage. */
import { byteWidth, type ValueType } from '../../generators/syntax/types.ts';
import type { Position } from './layout.ts';
import { type Frame, spend, touch } from './machine.ts';
import { Unspecified } from './signals.ts';
import { truncate } from './values.ts';

export type Space = 'storage' | 'transient';

export function loadWord(frame: Frame, space: Space, slot: bigint): bigint {
  spend(frame.machine, 3);
  touch(frame.machine, slot, { write: false });
  return frame.context.account[space].get(slot) ?? 0n;
}

export function storeWord(frame: Frame, space: Space, slot: bigint, word: bigint): void {
  const words = frame.context.account[space];
  spend(frame.machine, word !== 0n && !words.has(slot) ? 55 : 15);
  touch(frame.machine, slot, { write: true });
  frame.machine.world.set(words, slot, word);
}

/** Reads a slot whose bits mean something to the compiler, such as a length or packed values. */
export function loadManaged(frame: Frame, space: Space, slot: bigint): bigint {
  if (frame.context.account.raw.has(slot)) throw new Unspecified('assembly overwrote a managed slot');
  return loadWord(frame, space, slot);
}

export function loadField(frame: Frame, space: Space, { slot, offset }: Position, type: ValueType): bigint {
  const word = (byteWidth(type) === 32 ? loadWord : loadManaged)(frame, space, slot);
  return truncate(type, word >> BigInt(offset * 8));
}

/** Marks bits of a slot whose contents the documentation does not fix. */
export function leaveOpen(frame: Frame, slot: bigint, mask: bigint): void {
  const { opaque } = frame.context.account;
  frame.machine.world.set(opaque, slot, (opaque.get(slot) ?? 0n) | mask);
}

export function storeField(
  frame: Frame,
  space: Space,
  position: Position,
  type: ValueType,
  value: bigint,
): void {
  const { slot } = position;
  const bits = byteWidth(type) * 8;
  const shift = BigInt(position.offset * 8);
  const mask = BigInt.asUintN(bits, -1n) << shift;
  const others = bits === 256 ? 0n : loadManaged(frame, space, slot) & ~mask;
  storeWord(frame, space, slot, others | (BigInt.asUintN(bits, value) << shift));
  if (type.kind === 'function' && !type.external) leaveOpen(frame, slot, mask);
}
