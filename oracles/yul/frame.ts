/** What the interpreter keeps for one transaction, and for one message in it. */
import type { ContextOpcode } from '../../generators/syntax/yul/opcodes.ts';
import type { Digits } from '../model/bytes.ts';
import { Unspecified } from '../model/signals.ts';
import type { Host } from './interpreter.ts';
import type { Memory } from './memory.ts';
import { unknown } from './words.ts';
import type { Code, World } from './world.ts';

export interface Message {
  /** The account whose storage and balance the code works on. */
  address: bigint;
  caller: bigint;
  callvalue: bigint;
  data: Digits;
  code: Code;
  isStatic: boolean;
  depth: number;
  /** A lower bound of its gas, in the interpreter's generous prices. */
  gas: number;
}

export type Facts = Record<Exclude<ContextOpcode, keyof Message | 'calldatasize'>, bigint>;

export interface Transaction {
  world: World;
  facts: Facts;
  /** How many more nodes may run. */
  fuel: number;
  /** How deep calls of functions may nest. */
  deepest: number;
  trace?: Host['trace'];
}

export interface Frame extends Message {
  transaction: Transaction;
  memory: Memory;
  returnData: Digits;
  /** What `setimmutable` wrote into the code in memory. */
  immutables: Map<string, bigint>;
}

/** Ends a message. `invalid` is any exceptional halt, which uses up the message's gas. */
export class Halt {
  readonly status: 'return' | 'revert' | 'invalid';
  readonly output: Code;

  constructor(status: Halt['status'], output: Code = '') {
    this.status = status;
    this.output = output;
  }
}

/**
 * Compiled code may be dearer or cheaper than the Yul looks, so no price is exact. These are all above the EVM's,
 * and each message is given `gasMargin` times what it needs at them. Running out of gas is then the compiler's fault.
 */
export const prices = {
  node: 40,
  perWord: 300,
  lookup: 2600,
  store: 22_100,
  transfer: 40_000,
  creation: 60_000,
  perCodeByte: 200,
};
export const gasMargin = 4;

/** What `gas()` gives. Anything that is computed from it is another object. */
export const allGas = unknown('the gas that is left');

export function pay(frame: Frame, gas: number): void {
  frame.gas -= gas;
  if (frame.gas < 0) throw new Unspecified('it may run out of gas');
}

export function mustWrite({ isStatic }: Frame): void {
  if (isStatic) throw new Halt('invalid');
}
