import type { Type } from './types.ts';

/** The opcodes that compute a word from words alone, with the number of their operands. */
export const pureOpcodes = {
  add: 2,
  sub: 2,
  mul: 2,
  div: 2,
  sdiv: 2,
  mod: 2,
  smod: 2,
  exp: 2,
  addmod: 3,
  mulmod: 3,
  signextend: 2,
  lt: 2,
  gt: 2,
  slt: 2,
  sgt: 2,
  eq: 2,
  iszero: 1,
  and: 2,
  or: 2,
  xor: 2,
  not: 1,
  byte: 2,
  shl: 2,
  shr: 2,
  sar: 2,
  clz: 1,
} as const;
export type PureOpcode = keyof typeof pureOpcodes;

export const stateOpcodes = [
  'sload',
  'sstore',
  'tload',
  'tstore',
  'calldataload',
  'calldatasize',
  'stop',
  'pop',
] as const;
export type StateOpcode = (typeof stateOpcodes)[number];

export const memoryOpcodes = [
  'mload',
  'mstore',
  'mstore8',
  'mcopy',
  'calldatacopy',
  'keccak256',
  'log0',
  'return',
  'revert',
] as const;
export type MemoryOpcode = (typeof memoryOpcodes)[number];

/**
 * Addresses of memory are left open by the language, so they are never values here: a memory
 * opcode names a region, and its address operands count from that region's start.
 */
export type Region =
  | { area: 'scratch' }
  /** From the free memory pointer on. */
  | { area: 'free' }
  /** The contents of a `bytes memory` variable. */
  | { area: 'bytes'; name: string };

interface YulExpressions {
  number: { value: bigint };
  local: { name: string };
  /** A local of the enclosing function, printed so that bits outside its type are clean. */
  outer: { name: string; type: Type };
  position: { name: string; part: 'slot' | 'offset' };
  opcode: { name: PureOpcode | StateOpcode; args: YulExpression[] };
  memory: { name: MemoryOpcode; region: Region; args: YulExpression[] };
  call: { name: string; args: YulExpression[] };
}
export type YulExpressionKind = keyof YulExpressions;
export type YulExpression<K extends YulExpressionKind = YulExpressionKind> = {
  [P in K]: { yul: P } & YulExpressions[P];
}[K];

interface YulStatements {
  let: { name: string; value: YulExpression };
  set: { name: string; value: YulExpression };
  /** Writes a whole word to a local of the enclosing function, so narrow types get dirty bits. */
  setOuter: { name: string; type: Type; value: YulExpression };
  effect: { value: YulExpression };
  if: { condition: YulExpression; body: YulStatement[] };
  switch: { value: YulExpression; cases: { match?: bigint; body: YulStatement[] }[] };
  /** Counts `name` from zero up to `limit`. */
  for: { name: string; limit: YulExpression; body: YulStatement[] };
  jump: { keyword: 'break' | 'continue' | 'leave' };
  function: { name: string; parameters: string[]; result?: string; body: YulStatement[] };
  /** Shortens a dynamic memory array in place by overwriting its length. */
  truncate: { name: string; length: YulExpression };
}
export type YulStatementKind = keyof YulStatements;
export type YulStatement<K extends YulStatementKind = YulStatementKind> = {
  [P in K]: { asm: P } & YulStatements[P];
}[K];

export function yulNumber(value: bigint | number): YulExpression<'number'> {
  return { yul: 'number', value: BigInt.asUintN(256, BigInt(value)) };
}

export function opcode(name: PureOpcode | StateOpcode, ...args: YulExpression[]): YulExpression<'opcode'> {
  return { yul: 'opcode', name, args };
}
