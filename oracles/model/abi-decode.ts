/**
 * Decodes bytes that need not be well formed. Coder v2 refuses what is dirty or out of bounds: at
 * once for what it copies to memory, and at the latest on access for what stays in calldata. Coder
 * v1 cleans single values, and promises nothing about the rest.
 */

import {
  fits,
  isDynamicallyEncoded,
  isResizable,
  isValue,
  locationOf,
  partTypes,
  sizeOfHeads,
  type Type,
  type ValueType,
} from '../../generators/syntax/types.ts';
import { usesCoderV2 } from '../semantics.ts';
import { type Digits, listOfDigits, numberOf } from './bytes.ts';
import { type Frame, type Machine, note, spend } from './machine.ts';
import { failedSomehow, lacking, Unmodelled, Unspecified } from './signals.ts';
import { fromWord, Hole, inCalldata, toWord, type Value } from './values.ts';

interface Decoder {
  machine: Machine;
  digits: Digits;
  /** Where in calldata the digits start. */
  origin: number;
  v2: boolean;
  /** Some part of calldata was left as a hole. */
  damaged: boolean;
}

const dirty = new Hole('dirty');
const outside = new Hole('outside');

function wordAt({ digits }: Decoder, position: number): bigint {
  return numberOf(digits.slice(position * 2, position * 2 + 64));
}

function holds({ digits }: Decoder, position: number, size: bigint | number): boolean {
  return BigInt(position) + BigInt(size) <= digits.length / 2;
}

function decodeValue(
  decoder: Decoder,
  type: ValueType,
  word: bigint,
  { nested }: { nested: boolean },
): Value {
  const value = fromWord(type, word);
  if (toWord(type, value) === word && fits(type, value)) return value;
  if (decoder.v2 && decoder.machine.semantics.coderV2RefusesDirtyInput) return dirty;
  if (decoder.v2 || nested || type.kind === 'enum' || decoder.machine.program.abiCoder === 'mixed')
    throw new Unspecified('dirty input to a lenient decoder');
  return value;
}

function decodeAt(
  decoder: Decoder,
  type: Type,
  position: number,
  { lazy, nested }: { lazy: boolean; nested: boolean },
): Value {
  const { machine } = decoder;
  spend(machine, 1);
  if (isValue(type)) return decodeValue(decoder, type, wordAt(decoder, position), { nested });
  let start = position;
  let count = type.kind === 'array' ? (type.length ?? 0) : 0;
  if (isResizable(type)) {
    if (!holds(decoder, position, 32)) return outside;
    const length = wordAt(decoder, position);
    start += 32;
    if (
      !holds(
        decoder,
        start,
        length * BigInt(type.kind === 'array' ? sizeOfHeads(machine.program.structs, [type.element]) : 1),
      )
    )
      return outside;
    count = Number(length);
  }
  const placed = (list: Value[]): Value[] => (lazy ? inCalldata(list, start + decoder.origin) : list);
  if (type.kind === 'bytes')
    return placed(listOfDigits(decoder.digits.slice(start * 2, (start + count) * 2)));
  if (count > machine.fuel) throw new Unmodelled('too much work');
  const types = partTypes(machine.program.structs, type, count);
  if (!holds(decoder, start, sizeOfHeads(machine.program.structs, types))) return outside;
  const parts = decodeHeads(decoder, types, start, { isLazy: () => lazy, nested: true });
  const hole = parts.find((part) => part instanceof Hole);
  decoder.damaged ||= hole !== undefined;
  return hole && !(lazy && decoder.v2) ? hole : placed(parts);
}

function decodeHeads(
  decoder: Decoder,
  types: Type[],
  start: number,
  { isLazy, nested }: { isLazy: (type: Type) => boolean; nested: boolean },
): Value[] {
  let position = start;
  return types.map((type) => {
    const head = position;
    const lazy = isLazy(type);
    position += sizeOfHeads(decoder.machine.program.structs, [type]);
    if (!isDynamicallyEncoded(decoder.machine.program.structs, type))
      return decodeAt(decoder, type, head, { lazy, nested });
    const offset = wordAt(decoder, head);
    // What stays in calldata is checked as it is read, and no rule says whether its offsets may point backwards.
    if (nested && (lazy || !decoder.v2) && offset >= 1n << 255n) throw new Unspecified('negative offset');
    return holds(decoder, start, offset)
      ? decodeAt(decoder, type, start + Number(offset), { lazy, nested })
      : outside;
  });
}

export interface Decoded {
  values: Value[];
  /** The values hold holes, and the call is only specified if it reaches one. */
  damaged: boolean;
}

export function decode(
  machine: Machine,
  types: Type[],
  digits: Digits,
  { v2 = usesCoderV2(machine.program, machine.semantics) } = {},
): Decoded {
  const decoder: Decoder = { machine, digits, origin: 4, v2, damaged: false };
  if (!holds(decoder, 0, sizeOfHeads(machine.program.structs, types))) {
    throw decoder.v2 || machine.semantics.shortCalldataReverts
      ? failedSomehow()
      : new Unspecified('short input');
  }
  const values = decodeHeads(decoder, types, 0, {
    isLazy: (type) => locationOf(type) === 'calldata',
    nested: false,
  });
  const refused = values.some((value) => value instanceof Hole);
  if (refused || decoder.damaged) note(machine, 'abi:malformed-input');
  if (refused) {
    throw decoder.v2 ? failedSomehow() : new Unspecified('bad offset for coder v1');
  }
  return { values, damaged: decoder.damaged };
}

/** What a reference sees that assembly has pointed at calldata. If it leaves calldata, its parts are not known. */
export function viewOfCalldata(
  { machine, context: { data } }: Frame,
  type: Type,
  origin: number,
  length: number,
): Value[] {
  const { program, semantics } = machine;
  const types = type.kind === 'bytes' ? [] : partTypes(program.structs, type, length);
  if (
    data === undefined ||
    origin > 2 ** 32 ||
    types.some((each) => isDynamicallyEncoded(program.structs, each))
  )
    throw lacking('this reference in assembly');
  const size = type.kind === 'bytes' ? length : sizeOfHeads(program.structs, types);
  spend(machine, size / 32);
  const digits = data.slice(2 * origin, 2 * (origin + size));
  if (digits.length < 2 * size)
    return inCalldata(new Array<Value>(types.length || length).fill(new Hole('unset')), origin);
  const decoder = { machine, digits, origin, v2: usesCoderV2(program, semantics), damaged: false };
  return inCalldata(
    type.kind === 'bytes'
      ? listOfDigits(digits)
      : decodeHeads(decoder, types, 0, { isLazy: () => true, nested: true }),
    origin,
  );
}
