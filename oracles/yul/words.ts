/**
 * Some words are the compiler's to choose: the result of `memoryguard`, the place and size of code, the gas left.
 * They travel as unknowns, and a call is not judged once one of them decides anything that can be observed.
 */
import type { PureOpcode } from '../../generators/syntax/yul/opcodes.ts';
import { Unspecified } from '../model/signals.ts';
import { applyOpcode } from './arithmetic.ts';

/** An unknown number plus a known one. Without a `base`, it is not even known to equal itself. */
export interface Unknown {
  /** Where it comes from, in words. */
  origin: string;
  base?: object;
  offset: bigint;
}

export type Word = bigint | Unknown;

export function unknown(origin: string, base?: object): Unknown {
  return { origin, base, offset: 0n };
}

export function dependsOn({ origin }: Unknown): Unspecified {
  return new Unspecified(`it depends on ${origin}`);
}

export function known(word: Word | undefined): bigint {
  if (typeof word === 'bigint') return word;
  throw word ? dependsOn(word) : new Unspecified('an operand is missing');
}

function moved(word: Unknown, by: bigint): Unknown {
  return { ...word, offset: BigInt.asIntN(256, word.offset + by) };
}

/** Bases are addresses and sizes, so offsets of this much cannot make them wrap. */
function isNear({ offset }: Unknown): boolean {
  return offset >= 0n && offset < 2n ** 64n;
}

export function compute(name: PureOpcode, args: Word[]): Word {
  const open = args.find((word) => typeof word !== 'bigint');
  if (!open) return applyOpcode(name, args as bigint[]);
  const [x, y] = args as [Word, Word];
  if (typeof y === 'bigint' && (name === 'add' || name === 'sub'))
    return moved(open, name === 'add' ? y : -y);
  if (typeof x === 'bigint' && name === 'add') return moved(open, x);
  const areRelated = typeof x === 'object' && typeof y === 'object' && x.base && x.base === y.base;
  if (areRelated && isNear(x) && isNear(y) && ['sub', 'lt', 'gt', 'eq'].includes(name))
    return applyOpcode(name, [x.offset, y.offset]);
  return unknown(open.origin);
}
