/** The word operations of assembly, after the table in "Yul, EVM Dialect". */
import type { PureOpcode } from '../../generators/syntax/yul/opcodes.ts';
import { powerModulo } from '../model/operators.ts';

function signed(word: bigint): bigint {
  return BigInt.asIntN(256, word);
}

function capped(shift: bigint): bigint {
  return shift > 256n ? 256n : shift;
}

const operations: Record<PureOpcode, (x: bigint, y: bigint, m: bigint) => bigint | boolean> = {
  add: (x, y) => x + y,
  sub: (x, y) => x - y,
  mul: (x, y) => x * y,
  div: (x, y) => (y === 0n ? 0n : x / y),
  sdiv: (x, y) => (y === 0n ? 0n : signed(x) / signed(y)),
  mod: (x, y) => (y === 0n ? 0n : x % y),
  smod: (x, y) => (y === 0n ? 0n : signed(x) % signed(y)),
  exp: (x, y) => powerModulo(x, y, 256),
  addmod: (x, y, m) => (m === 0n ? 0n : (x + y) % m),
  mulmod: (x, y, m) => (m === 0n ? 0n : (x * y) % m),
  signextend: (x, y) => (x > 30n ? y : BigInt.asIntN(Number(x + 1n) * 8, y)),
  lt: (x, y) => x < y,
  gt: (x, y) => x > y,
  slt: (x, y) => signed(x) < signed(y),
  sgt: (x, y) => signed(x) > signed(y),
  eq: (x, y) => x === y,
  iszero: (x) => x === 0n,
  and: (x, y) => x & y,
  or: (x, y) => x | y,
  xor: (x, y) => x ^ y,
  not: (x) => ~x,
  byte: (x, y) => (x > 31n ? 0n : (y >> ((31n - x) * 8n)) & 0xffn),
  shl: (x, y) => y << capped(x),
  shr: (x, y) => y >> capped(x),
  sar: (x, y) => signed(y) >> capped(x),
  clz: (x) => (x === 0n ? 256n : BigInt(256 - x.toString(2).length)),
};

export function applyOpcode(name: PureOpcode, [x = 0n, y = 0n, m = 0n]: bigint[]): bigint {
  return BigInt.asUintN(256, BigInt(operations[name](x, y, m)));
}
