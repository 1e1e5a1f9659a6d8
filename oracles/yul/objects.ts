/** The built-in functions that name the parts of an object. Where those lie in the bytecode is left open. */
import { collect, isYulExpression } from '../../generators/syntax/walk.ts';
import type { YulData, YulExpression, YulObject } from '../../generators/syntax/yul/tree.ts';
import type { Digits } from '../model/bytes.ts';
import { Unspecified } from '../model/signals.ts';
import type { Frame } from './frame.ts';
import { known, unknown, type Word } from './words.ts';
import { type Code, meaningOf } from './world.ts';

const guards = new WeakMap<YulObject, bigint | undefined>();

/** `memoryguard` makes its promise for the whole object, whether or not the call runs. */
export function guardOf(object: YulObject): bigint | undefined {
  if (!guards.has(object)) {
    const words = collect(object.code, isYulExpression);
    // Its bytes can hide the code after them, even if they never run.
    if (words.some((node) => node.yul === 'call' && node.name.startsWith('verbatim_')))
      throw new Unspecified('it holds verbatim bytecode');
    const sizes = words.flatMap((node) =>
      node.yul === 'opcode' && node.name === 'memoryguard' ? node.args : [],
    );
    const values = new Set(sizes.map((size) => (size.yul === 'number' ? size.value : undefined)));
    if (values.size > 1) throw new Unspecified('its calls of memoryguard differ');
    guards.set(object, [...values][0]);
  }
  return guards.get(object);
}

export function labelIn({ args }: YulExpression<'opcode'>): string {
  return args.find((each) => each.yul === 'label')?.text ?? '';
}

export function partNamed({ code }: Frame, label: string): YulObject | YulData | undefined {
  return meaningOf(code).parts.find((part) => part.label === label);
}

/** The size of an object has the object's code as its base, and the offset of a part has the part. */
export function sizeOfPart(part?: YulObject | YulData): Word {
  return part && 'data' in part ? BigInt(part.data.length / 2) : unknown('the size of an object', part?.code);
}

function isSizeOf(object: YulObject | undefined, size: Word | undefined): object is YulObject {
  return object !== undefined && typeof size === 'object' && size.base === object.code && size.offset === 0n;
}

/** Bytes past the end are zeros. */
export function sliceOf(digits: Digits, start: bigint, size: bigint): Digits {
  const first = start > digits.length ? digits.length : 2 * Number(start);
  return digits.slice(first, first + 2 * Number(size)).padEnd(2 * Number(size), '0');
}

export function copyCode({ memory }: Frame, code: Code, [to, from, size]: Word[]): void {
  const part =
    typeof code === 'object' && typeof from === 'object'
      ? code.object.parts.find((each) => each === from.base)
      : undefined;
  const offset = typeof from === 'object' ? from.offset : 0n;
  if (part && 'code' in part && offset === 0n && isSizeOf(part, size)) {
    memory.place(to, part);
    return;
  }
  const count = known(size);
  memory.reach(to, count);
  if (count === 0n) return;
  if (typeof code === 'string') memory.write(to, sliceOf(code, known(from), count));
  else if (part && 'data' in part && offset >= 0n && offset + count <= part.data.length / 2)
    memory.write(to, sliceOf(part.data, offset, count));
  else memory.store(to, unknown('compiled code'), count);
}

/** What a range of memory holds: bytes, or the code of an object. */
export function codeIn({ memory, immutables }: Frame, start?: Word, size?: Word): Code {
  const object = typeof size === 'object' ? memory.objectAt(start) : undefined;
  return isSizeOf(object, size) ? { object, immutables: new Map(immutables) } : memory.read(start, size);
}

export function setImmutable(frame: Frame, label: string, [start, , word]: Word[]): void {
  if (!frame.memory.objectAt(start))
    throw new Unspecified('it sets an immutable outside the code of an object');
  frame.immutables.set(label, known(word));
}
