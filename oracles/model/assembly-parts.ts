/** The parts of a reference or a function value, after "Access to External Variables, Functions and Libraries". */

import type { Contract } from '../../generators/syntax/program.ts';
import { bytesInMemory, type Type } from '../../generators/syntax/types.ts';
import type { YulExpression, YulStatement } from '../../generators/syntax/yul/tree.ts';
import { compute, known, type Word } from '../yul/words.ts';
import { viewOfCalldata } from './abi-decode.ts';
import { lengthOf, variablePlace } from './access.ts';
import { type Frame, note, spend, touch } from './machine.ts';
import { load } from './places.ts';
import { lacking, Unspecified } from './signals.ts';
import { loadWord, storeWord } from './slots.ts';
import { calldataOffsets, Hole, inCalldata, Pointer, type Value } from './values.ts';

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
    case 'offset': {
      const offset = Array.isArray(value) ? calldataOffsets.get(value) : 0;
      if (offset === undefined) throw lacking('the offset of this calldata');
      return BigInt(offset);
    }
    case 'storedLength':
      return loadWord(frame, 'storage', (value as Pointer).slot);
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
  const { layoutAt = 0n } = frame.context.code.order[0] as Contract;
  const wraps = slot > (1n << 256n) - hugeLength;
  if (slot < farSlot || (wraps && (layoutAt < hugeLength || layoutAt > 1n << 255n)))
    throw new Unspecified('assembly lays data over other data');
  if (wraps) note(frame.machine, 'data:wrapping-storage');
  return new Pointer(slot);
}

/** Elements that a shorter length leaves behind would be dirt for the compiler's own code. */
function setStoredLength(frame: Frame, { slot }: Pointer, length: bigint): void {
  if (length < hugeLength && loadWord(frame, 'storage', slot) < hugeLength)
    throw new Unspecified('assembly shortens a stored array');
  storeWord(frame, 'storage', slot, length);
}

/** What the variable holds afterwards. */
function withPart(
  frame: Frame,
  value: Value,
  part: Exclude<YulStatement<'setPart'>['part'], 'slot' | 'offset'>,
  word: bigint,
): Value {
  if (Array.isArray(value) && word > value.length) throw new Unspecified('assembly leaves its memory');
  const list = value as Value[];
  switch (part) {
    case 'storedLength':
      setStoredLength(frame, value as Pointer, word);
      return value;
    case 'memoryLength':
      touch(frame.machine, list, { write: true });
      list.length = Number(word);
      return value;
    case 'length':
      return inCalldata(list.slice(0, Number(word)), calldataOffsets.get(list));
    case 'skipBytes':
    case 'skipWords':
      return list.slice(Number(word));
    case 'selector':
      return ((value as bigint) & ~selectorMask) | word;
    case 'address':
      return (word << 32n) | ((value as bigint) & selectorMask);
  }
}

/** A reference to calldata with another offset or length. One that was unset has no offset until it gets one. */
function pointedAt(frame: Frame, held: Value, type: Type, part: 'offset' | 'length', word: bigint): Value {
  const list = Array.isArray(held) ? held : [];
  const offset = part === 'offset' ? Number(word) : calldataOffsets.get(list);
  const length =
    part === 'length' ? Number(word) : type.kind === 'array' ? (type.length ?? list.length) : list.length;
  spend(frame.machine, length);
  if (offset === undefined) return new Array<Value>(length).fill(new Hole('unset'));
  return viewOfCalldata(frame, type, offset, length);
}

export function writePart(
  frame: Frame,
  { name, part, type }: Omit<YulStatement<'setPart'>, 'asm' | 'value'>,
  word: Word,
): void {
  const cell = frame.locals.get(name);
  // A function value takes only its own bits.
  const bits = { selector: 32n, address: 160n }[part as string];
  const number = known(bits ? compute('and', [word, (1n << bits) - 1n]) : word);
  const next =
    part === 'slot'
      ? movedTo(frame, number)
      : part === 'offset' || (part === 'length' && type)
        ? pointedAt(frame, cell?.[0] as Value, type ?? bytesInMemory, part, number)
        : withPart(frame, heldBy(frame, name), part, number);
  if (!cell) return;
  touch(frame.machine, cell, { write: true });
  cell[0] = next;
}
