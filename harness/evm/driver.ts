/**
 * The contract that makes a batch of calls. Its calldata is a row of (length, bytes); it returns a
 * row of (header, bytes), where a header is (2 * gas + success) * 2**32 + length. It needs only byzantium.
 */
import type { Hex } from '../../oracles/script.ts';
import { callGas } from './engine.ts';

const opcodes: Record<string, string> = {
  add: '01',
  mul: '02',
  sub: '03',
  gt: '11',
  calldataload: '35',
  calldatasize: '36',
  calldatacopy: '37',
  extcodesize: '3b',
  returndatasize: '3d',
  returndatacopy: '3e',
  pop: '50',
  mstore: '52',
  jumpi: '57',
  gas: '5a',
  jumpdest: '5b',
  dup1: '80',
  dup2: '81',
  dup3: '82',
  dup4: '83',
  dup5: '84',
  dup7: '86',
  swap1: '90',
  return: 'f3',
  staticcall: 'fa',
};

/** Any other word is pushed, as hex. */
function assembled(text: string): string {
  return text
    .trim()
    .split(/\s+/)
    .map((word) => opcodes[word] ?? (0x5f + word.length / 2).toString(16) + word)
    .join('');
}

export function driverCode(target: Hex): Hex {
  const address = target.slice(2);
  // Touching the target makes it warm, as it is for a transaction. The stack then holds where to write and where to read.
  const opening = assembled(`${address} extcodesize pop 00 00`);
  const loop = assembled(`
    jumpdest dup1 calldataload swap1 20 add dup2 dup2 dup5 calldatacopy
    gas 00 00 dup5 dup7 ${address} ${callGas.toString(16)} staticcall swap1 gas
    swap1 sub dup1 add add 0100000000 mul returndatasize add dup4 mstore
    add swap1 20 add returndatasize 00 dup3 returndatacopy returndatasize add swap1
    dup1 calldatasize gt ${(opening.length / 2).toString(16)} jumpi`);
  return `0x${opening}${loop}${assembled('pop 00 return')}`;
}

/** The gas that the driver itself uses between its two readings, less the price of `staticcall`. */
export const driverGas = 23;

export function packCalls(calls: Hex[]): Hex {
  return `0x${calls.map((data) => (data.length / 2 - 1).toString(16).padStart(64, '0') + data.slice(2)).join('')}`;
}

export function unpackResults(output: Hex): { succeeded: boolean; gas: number; data: Hex }[] {
  const results = [];
  for (let at = 2; at < output.length; ) {
    const status = Number.parseInt(output.slice(at + 44, at + 56), 16);
    const end = at + 64 + 2 * Number.parseInt(output.slice(at + 56, at + 64), 16);
    results.push({
      succeeded: status % 2 === 1,
      gas: Math.floor(status / 2),
      data: `0x${output.slice(at + 64, end)}` as Hex,
    });
    at = end;
  }
  return results;
}
