import { type ChainFact, chainFacts } from '../../generators/syntax/expressions.ts';
import type { Opcode } from '../../generators/syntax/yul/opcodes.ts';
import { compute, known, partlyKnown, unknown, type Word } from '../yul/words.ts';
import { type AssemblyMemory, cellsOf, digitsOfCells } from './assembly-memory.ts';
import { builtin, codeFact, lookAt } from './builtins.ts';
import { type Digits, digitsOf, hexOf, keccak, listOfDigits, numberOf } from './bytes.ts';
import { callRaw, definite } from './calls.ts';
import { type Frame, touch } from './machine.ts';
import { Failed, Halted, lacking, reverted, Unspecified } from './signals.ts';
import { loadWord, openBits, setOpenBits, storeWord } from './slots.ts';
import { addressText } from './world.ts';

/** The opcodes that inline assembly runs on the accounts, the calldata and the memory of a Solidity function. */

/** Reads past the end give zeros. Without a size, all of it. */
function calldata(frame: Frame, start = 0n, size?: bigint): Digits {
  const { data } = frame.context;
  if (data === undefined) throw new Unspecified('calldata of a linked library');
  if (size === undefined) return data;
  if (size > 1n << 16n) throw new Unspecified('assembly leaves its memory');
  return data.slice(Number(start) * 2, Number(start + size) * 2).padEnd(Number(size) * 2, '0');
}

function halt(frame: Frame, data: Digits): Halted | Unspecified {
  const { account, data: input } = frame.context;
  return account.constructing || input === undefined
    ? new Unspecified('halt in a constructor or a linked library')
    : new Halted(data);
}

function returnData({ context: { returned } }: Frame): Digits {
  if (returned === undefined) throw new Unspecified('assembly reads return data that is left open');
  return returned;
}

/** An opcode ignores the bits above an address. */
function addressIn(word: Word | undefined): bigint {
  return known(compute('and', [word as Word, (1n << 160n) - 1n]));
}

function call(
  frame: Frame,
  memory: AssemblyMemory,
  name: 'call' | 'staticcall' | 'delegatecall',
  args: Word[],
): bigint {
  const [gas, to, value, input, inputSize, output, outputSize] =
    name === 'call' ? args : args.toSpliced(2, 0, 0n);
  const isAll =
    typeof gas === 'object'
      ? gas.origin === 'the gas left' && gas.base && gas.offset === 0n
      : known(gas) >> 32n > 0n;
  if (!isAll) throw lacking('calls with limited gas');
  const message = {
    to: addressIn(to),
    value: known(value),
    data: digitsOfCells(memory.read(input, known(inputSize))),
  };
  memory.read(output, known(outputSize));
  const [succeeded, data] = callRaw(frame, name === 'call' ? undefined : name, message);
  if (outputSize !== 0n) memory.write(output, listOfDigits(definite(data).slice(0, 2 * Number(outputSize))));
  return BigInt(succeeded);
}

const facts: Partial<Record<Opcode, ChainFact>> = {
  origin: 'tx.origin',
  gasprice: 'tx.gasprice',
  difficulty: 'block.prevrandao',
  ...Object.fromEntries(
    chainFacts.flatMap((fact) => (fact.startsWith('block.') ? [[fact.slice(6), fact]] : [])),
  ),
};

export function runOpcode(frame: Frame, memory: AssemblyMemory, name: Opcode, args: Word[]): Word {
  const { machine, context } = frame;
  const { account } = context;
  const [first, second, third] = args;
  const digitsAt = (address?: Word, size?: Word): Digits => digitsOfCells(memory.read(address, known(size)));
  const fact = facts[name];
  if (fact) return machine.facts[fact];
  switch (name) {
    case 'sload':
    case 'tload': {
      const place = [frame, name === 'sload' ? 'storage' : 'transient', known(first)] as const;
      return partlyKnown("bits of storage that are the compiler's", loadWord(...place), openBits(...place));
    }
    case 'sstore':
    case 'tstore': {
      const place = [frame, name === 'sstore' ? 'storage' : 'transient', known(first)] as const;
      account.tampered = true;
      storeWord(...place, known(second));
      setOpenBits(...place, 0n);
      break;
    }
    case 'mload':
      return memory.load(first);
    case 'mstore':
    case 'mstore8':
      memory.write(first, cellsOf(second as Word).slice(name === 'mstore' ? 0 : 31));
      break;
    case 'mcopy':
      memory.write(first, memory.read(second, known(third)));
      break;
    case 'keccak256':
      return keccak(digitsAt(first, second));
    case 'calldataload':
      return numberOf(calldata(frame, known(first), 32n));
    case 'calldatasize':
      return BigInt(calldata(frame).length / 2);
    case 'calldatacopy':
      memory.write(first, listOfDigits(calldata(frame, known(second), known(third))));
      break;
    case 'returndatasize':
      return BigInt(returnData(frame).length / 2);
    case 'returndatacopy': {
      const [data, end] = [returnData(frame), known(second) + known(third)];
      if (end > data.length / 2) throw new Failed({ form: 'invalid' });
      memory.write(first, listOfDigits(data.slice(2 * Number(second), 2 * Number(end))));
      break;
    }
    case 'log0':
    case 'log1':
    case 'log2':
    case 'log3':
    case 'log4': {
      const topics = args.slice(2).map((topic) => hexOf(digitsOf(known(topic))));
      const data = hexOf(digitsAt(first, second));
      touch(machine, 'logs', { write: true });
      machine.world.log({ address: addressText(account.address), topics, data });
      break;
    }
    case 'call':
    case 'staticcall':
    case 'delegatecall':
      return call(frame, memory, name, args);
    case 'address':
      return account.address;
    case 'caller':
      return context.sender;
    case 'callvalue':
      return context.value;
    case 'gas':
      return unknown('the gas left', {});
    case 'balance':
    case 'selfbalance':
      return lookAt(frame, 'balance', first === undefined ? account.address : addressIn(first)) as bigint;
    case 'extcodesize':
      return (
        codeFact(frame, 'hasCode', addressIn(first)) && { ...unknown('the size of code'), isPositive: true }
      );
    case 'blockhash':
    case 'blobhash':
      return builtin(frame, { name }, [known(first)]) as bigint;
    case 'selfdestruct':
      return builtin(frame, { name }, [addressIn(first)]) as bigint;
    case 'stop':
    case 'return':
      throw halt(frame, name === 'stop' ? '' : digitsAt(first, second));
    case 'revert':
      throw reverted(digitsAt(first, second));
    case 'invalid':
      throw new Failed({ form: 'invalid' });
    case 'pop':
      break;
    default:
      throw lacking(`${name} in assembly`);
  }
  return 0n;
}
