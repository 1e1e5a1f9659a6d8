/** The built-in functions that stay within one message, after the table in "Yul, EVM Dialect". */
import type { Opcode } from '../../generators/syntax/yul/opcodes.ts';
import type { YulExpression } from '../../generators/syntax/yul/tree.ts';
import { digitsOf, hexOf, keccak, numberOf } from '../model/bytes.ts';
import { Unspecified } from '../model/signals.ts';
import { addressText } from '../model/world.ts';
import { allGas, type Facts, type Frame, Halt, mustWrite, pay, prices } from './frame.ts';
import { codeIn, copyCode, labelIn, partNamed, setImmutable, sizeOfPart, sliceOf } from './objects.ts';
import { known, unknown, type Word } from './words.ts';
import type { Account, Code } from './world.ts';

/** As solc's own test host and soldiff's chain have them. */
const firstBlockHash = BigInt(`0x${'37'.repeat(32)}`);

function accountAt(frame: Frame, address: Word | undefined): Account {
  pay(frame, prices.lookup);
  return frame.transaction.world.account(BigInt.asUintN(160, known(address)));
}

function sizeOfCode(code: Code): Word {
  return typeof code === 'string' ? BigInt(code.length / 2) : unknown('the size of compiled code');
}

function hashOfCode({ code, balance, nonce }: Account): Word {
  if (typeof code !== 'string') return unknown('the hash of compiled code');
  return code === '' && balance === 0n && nonce === 0 ? 0n : keccak(code);
}

/** Pays for an opcode that goes through so many bytes of memory. */
function span(frame: Frame, start: Word | undefined, size: Word | undefined): bigint {
  const count = known(size);
  frame.memory.reach(start, count);
  pay(frame, prices.perWord * Math.ceil(Number(count) / 32));
  return count;
}

function onMemory(frame: Frame, name: Opcode, [a, b, c]: Word[]): Word | undefined {
  const { memory } = frame;
  switch (name) {
    case 'mload':
      return memory.load(a);
    case 'mstore':
    case 'mstore8':
      memory.store(a, b as Word, name === 'mstore' ? 32n : 1n);
      return 0n;
    case 'mcopy':
      memory.copy(a, b, span(frame, a, c));
      return 0n;
    case 'msize':
      return memory.isSizeKnown ? BigInt(memory.size) : unknown('the size of memory');
    case 'memoryguard':
      return memory.guardPointer;
    case 'keccak256': {
      const digits = memory.peek(a, span(frame, a, b));
      return typeof digits === 'string' ? keccak(digits) : digits;
    }
    case 'calldatacopy':
      memory.write(a, sliceOf(frame.data, known(b), span(frame, a, c)));
      return 0n;
    case 'returndatacopy':
      if (known(b) + known(c) > frame.returnData.length / 2) throw new Halt('invalid');
      memory.write(a, sliceOf(frame.returnData, known(b), span(frame, a, c)));
      return 0n;
    case 'return':
      throw new Halt('return', codeIn(frame, a, b));
    case 'revert':
      throw new Halt('revert', memory.read(a, b));
    default:
      return undefined;
  }
}

function onAccounts(frame: Frame, name: Opcode, args: Word[]): Word | undefined {
  const [a, b] = args;
  const { world } = frame.transaction;
  switch (name) {
    case 'sload':
      return accountAt(frame, frame.address).storage.get(known(a)) ?? 0n;
    case 'tload':
      return world.account(frame.address).transient.get(known(a)) ?? 0n;
    case 'sstore':
    case 'tstore': {
      if (frame.isStatic && typeof frame.code === 'object')
        throw new Unspecified('it stores during a static call, and an optimiser may drop that store');
      mustWrite(frame);
      const { storage, transient } = world.account(frame.address);
      if (name === 'sstore') pay(frame, storage.get(known(a)) ? 2 * prices.lookup : prices.store);
      (name === 'sstore' ? storage : transient).set(known(a), known(b));
      return 0n;
    }
    case 'balance':
    case 'selfbalance':
      return accountAt(frame, a ?? frame.address).balance;
    case 'extcodesize':
      return sizeOfCode(accountAt(frame, a).code);
    case 'extcodehash':
      return hashOfCode(accountAt(frame, a));
    case 'extcodecopy':
      copyCode(frame, accountAt(frame, a).code, args.slice(1));
      return 0n;
    case 'selfdestruct': {
      mustWrite(frame);
      const heir = BigInt.asUintN(160, known(a));
      if (heir === frame.address) throw new Unspecified('it leaves its ether to itself');
      pay(frame, prices.transfer);
      world.transfer(frame.address, heir, world.account(frame.address).balance);
      world.account(frame.address).isDestroyed = true;
      throw new Halt('return');
    }
    default:
      return undefined;
  }
}

function log(frame: Frame, [start, size, ...topics]: Word[]): bigint {
  mustWrite(frame);
  pay(frame, prices.lookup);
  const data = hexOf(frame.memory.read(start, span(frame, start, size)));
  frame.transaction.world.logs.push({
    address: addressText(frame.address),
    topics: topics.map((topic) => hexOf(digitsOf(known(topic)))),
    data,
  });
  return 0n;
}

function onContext(frame: Frame, node: YulExpression<'opcode'>, args: Word[]): Word {
  const { facts } = frame.transaction;
  const { name } = node;
  switch (name) {
    case 'pop':
    case 'blobhash':
      return 0n;
    case 'stop':
      throw new Halt('return');
    case 'invalid':
      throw new Halt('invalid');
    case 'address':
    case 'caller':
    case 'callvalue':
      return frame[name];
    case 'calldataload':
      return numberOf(sliceOf(frame.data, known(args[0]), 32n));
    case 'calldatasize':
      return sizeOfCode(frame.data);
    case 'returndatasize':
      return sizeOfCode(frame.returnData);
    case 'codesize':
      return sizeOfCode(frame.code);
    case 'gas':
      return allGas;
    case 'blockhash': {
      const age = facts.number - known(args[0]);
      return age > 0n && age <= 256n ? firstBlockHash + known(args[0]) : 0n;
    }
    case 'datasize':
      return sizeOfPart(partNamed(frame, labelIn(node)));
    case 'dataoffset':
      return unknown('the place of a part of the object', partNamed(frame, labelIn(node)));
    case 'codecopy':
    case 'datacopy':
      copyCode(frame, frame.code, args);
      return 0n;
    case 'setimmutable':
      setImmutable(frame, labelIn(node), args);
      return 0n;
    case 'loadimmutable':
      return (
        (typeof frame.code === 'object' ? frame.code.immutables.get(labelIn(node)) : undefined) ??
        unknown('an immutable that was not set')
      );
    default:
      return facts[name as keyof Facts] ?? unknown(name);
  }
}

export function perform(frame: Frame, node: YulExpression<'opcode'>, args: Word[]): Word {
  const { name } = node;
  if (/^log\d$/.test(name)) return log(frame, args);
  return onMemory(frame, name, args) ?? onAccounts(frame, name, args) ?? onContext(frame, node, args);
}
