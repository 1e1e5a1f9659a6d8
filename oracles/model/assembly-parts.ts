/** The parts of a reference or a function value, after "Access to External Variables, Functions and Libraries". */

import type { Contract } from '../../generators/syntax/program.ts';
import { bytesInMemory } from '../../generators/syntax/types.ts';
import type { YulExpression, YulStatement } from '../../generators/syntax/yul/tree.ts';
import { lengthOf, variablePlace } from './access.ts';
import { type Frame, note, touch } from './machine.ts';
import { load } from './places.ts';
import { Unspecified } from './signals.ts';
import { loadManaged, storeWord } from './slots.ts';
import { Pointer, type Value } from './values.ts';

/** No variable that the compiler lays out gets this far, and no array that is used as one is this long. */
const [farSlot, hugeLength] = [1n << 128n, 1n << 32n];
const selectorMask = 0xffffffffn;

function heldBy(frame: Frame, name: string): Value {
  return load(frame, variablePlace(frame, name), bytesInMemory);
}

export function readPart(frame: Frame, { name, part }: YulExpression<'position'>): bigint {
  const place = variablePlace(frame, name);
  if ('position' in place && (part === 'slot' || part === 'offset')) return BigInt(place.position[part]);
  const value = heldBy(frame, name);
  switch (part) {
    case 'slot':
      return (value as Pointer).slot;
    case 'offset':
      return 0n;
    case 'storedLength':
      return loadManaged(frame, 'storage', (value as Pointer).slot);
    case 'length':
    case 'memoryLength':
      return lengthOf(frame, value, bytesInMemory);
    case 'selector':
      return (value as bigint) & selectorMask;
    case 'address':
      return (value as bigint) >> 32n;
  }
}

/** Data that lies over other data is not the compiler's concern. Past the last slot it goes on at the first. */
function movedTo(frame: Frame, slot: bigint): Pointer {
  const { layoutAt = 0n } = frame.context.account.order[0] as Contract;
  const wraps = slot > (1n << 256n) - hugeLength;
  if (slot < farSlot || (wraps && (layoutAt < hugeLength || layoutAt > 1n << 255n)))
    throw new Unspecified('assembly lays data over other data');
  if (wraps) note(frame.machine, 'data:wrapping-storage');
  return new Pointer(slot);
}

/** Elements that a shorter length leaves behind would be dirt for the compiler's own code. */
function setStoredLength(frame: Frame, { slot }: Pointer, length: bigint): void {
  if (length < hugeLength && loadManaged(frame, 'storage', slot) < hugeLength)
    throw new Unspecified('assembly overwrote a managed slot');
  storeWord(frame, 'storage', slot, length);
}

/** What the variable holds afterwards. */
function withPart(frame: Frame, value: Value, part: YulStatement<'setPart'>['part'], word: bigint): Value {
  if (Array.isArray(value) && word > value.length) throw new Unspecified('assembly leaves its memory');
  const list = value as Value[];
  switch (part) {
    case 'slot':
      return movedTo(frame, word);
    case 'offset':
      throw new Error('an offset cannot be assigned alone');
    case 'storedLength':
      setStoredLength(frame, value as Pointer, word);
      return value;
    case 'memoryLength':
      touch(frame.machine, list, { write: true });
      list.length = Number(word);
      return value;
    case 'length':
      return list.slice(0, Number(word));
    case 'skipBytes':
    case 'skipWords':
      return list.slice(Number(word));
    case 'selector':
      return ((value as bigint) & ~selectorMask) | (word & selectorMask);
    case 'address':
      return (BigInt.asUintN(160, word) << 32n) | ((value as bigint) & selectorMask);
  }
}

export function writePart(frame: Frame, { name, part }: YulStatement<'setPart'>, word: bigint): void {
  const next = withPart(frame, heldBy(frame, name), part, word);
  const cell = frame.locals.get(name);
  if (!cell) return;
  touch(frame.machine, cell, { write: true });
  cell[0] = next;
}
