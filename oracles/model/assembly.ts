/** Inline assembly: the interpreter of Yul, on the variables, storage and memory of a Solidity function. */

import { reference } from '../../generators/syntax/expressions.ts';
import type { ValueType } from '../../generators/syntax/types.ts';
import type { YulExpression, YulStatement } from '../../generators/syntax/yul/tree.ts';
import { type HostNode, interpret } from '../yul/interpreter.ts';
import { known } from '../yul/words.ts';
import { variablePlace } from './access.ts';
import { accessMemory, calldata, halt } from './assembly-memory.ts';
import { readPart, writePart } from './assembly-parts.ts';
import { numberOf } from './bytes.ts';
import { evaluateNumber } from './expressions.ts';
import { type Frame, spend } from './machine.ts';
import { store } from './places.ts';
import { Unspecified } from './signals.ts';
import { loadWord, storeWord } from './slots.ts';
import { fromWord, toWord } from './values.ts';

function runOpcode(
  frame: Frame,
  { name }: YulExpression<'opcode'>,
  [first = 0n, second = 0n]: bigint[],
): bigint {
  const { account } = frame.context;
  switch (name) {
    case 'sload':
    case 'tload':
      if (account.opaque.has(first)) throw new Unspecified('assembly reads bits that are left open');
      return loadWord(frame, name === 'sload' ? 'storage' : 'transient', first);
    case 'sstore':
    case 'tstore':
      account.raw.add(first);
      storeWord(frame, name === 'sstore' ? 'storage' : 'transient', first, second);
      return 0n;
    case 'calldataload':
      return numberOf(calldata(frame, first, 32n));
    case 'calldatasize':
      return BigInt(calldata(frame).length / 2);
    case 'stop':
      throw halt(frame, '');
    case 'pop':
      return 0n;
    default:
      throw new Error(`Inline assembly has no ${name}`);
  }
}

function write(frame: Frame, node: YulStatement<'setOuter' | 'setPart'>, word: bigint): bigint {
  if (node.asm === 'setPart') writePart(frame, node, word);
  else
    store(
      frame,
      variablePlace(frame, node.name),
      node.type,
      fromWord(node.type as ValueType, word),
      node.type,
    );
  return 0n;
}

function perform(frame: Frame, node: HostNode, args: bigint[]): bigint {
  if ('asm' in node) return write(frame, node, args[0] as bigint);
  if (node.yul === 'memory') return accessMemory(frame, node, args);
  if (node.yul === 'opcode') return runOpcode(frame, node, args);
  if (node.yul === 'position') return readPart(frame, node);
  return toWord(node.type as ValueType, evaluateNumber(frame, reference(node)));
}

export function runAssembly(frame: Frame, code: YulStatement[]): void {
  const { machine } = frame;
  interpret(
    {
      perform: (node, args) => perform(frame, node, args.map(known)),
      spend: () => spend(machine, 1),
      deepest: 9,
      trace: machine.trace,
    },
    code,
  );
}
