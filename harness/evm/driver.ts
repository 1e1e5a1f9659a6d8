/**
 * The contract that makes a batch of calls. Its calldata is a row of (length, bytes); it returns a
 * row of (success, gas, length, bytes). It uses only what byzantium has.
 */
import type { Hex } from '../../oracles/script.ts';
import { callGas } from './engine.ts';

const opcodes: Record<string, string> = {
  add: '01',
  sub: '03',
  gt: '11',
  iszero: '15',
  calldataload: '35',
  calldatasize: '36',
  calldatacopy: '37',
  extcodesize: '3b',
  returndatasize: '3d',
  returndatacopy: '3e',
  pop: '50',
  mstore: '52',
  jump: '56',
  jumpi: '57',
  gas: '5a',
  jumpdest: '5b',
  dup1: '80',
  dup2: '81',
  dup3: '82',
  dup4: '83',
  dup5: '84',
  dup6: '85',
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
  const byte = (code: string): string => (code.length / 2).toString(16).padStart(2, '0');
  // Touching the target makes it warm, as it is for a transaction. The stack then holds where to write and where to read.
  const opening = assembled(`${address} extcodesize pop 00 00`);
  const loop = (end: string): string =>
    assembled(`
      jumpdest dup1 calldatasize gt iszero ${end} jumpi
      dup1 calldataload dup1 dup3 20 add dup5 calldatacopy
      gas 00 00 dup4 dup7 ${address} ${callGas.toString(16)} staticcall gas
      swap1 dup6 mstore swap1 sub dup4 20 add mstore
      add 20 add swap1
      returndatasize dup2 40 add mstore
      returndatasize 00 dup3 60 add returndatacopy
      returndatasize add 60 add swap1 ${byte(opening)} jump`);
  return `0x${opening}${loop(byte(opening + loop('00')))}${assembled('jumpdest pop 00 return')}`;
}

/** The gas that the driver itself uses between its two readings, less the price of `staticcall`. */
export const driverGas = 20;

export function packCalls(calls: Hex[]): Hex {
  return `0x${calls.map((data) => (data.length / 2 - 1).toString(16).padStart(64, '0') + data.slice(2)).join('')}`;
}

export function unpackResults(output: Hex): { succeeded: boolean; gas: number; data: Hex }[] {
  const results = [];
  const numberEndingAt = (end: number): number => Number.parseInt(output.slice(end - 12, end), 16);
  for (let at = 2; at < output.length; ) {
    const end = at + 192 + 2 * numberEndingAt(at + 192);
    results.push({
      succeeded: output[at + 63] === '1',
      gas: numberEndingAt(at + 128),
      data: `0x${output.slice(at + 192, end)}` as Hex,
    });
    at = end;
  }
  return results;
}
