/** Runs the code of a message, and the opcodes that send messages. */
import { identityAddress } from '../../generators/syntax/yul/helpers.ts';
import type { YulExpression } from '../../generators/syntax/yul/tree.ts';
import type { Digits } from '../model/bytes.ts';
import { Unspecified } from '../model/signals.ts';
import { perform } from './builtins.ts';
import {
  allGas,
  type Frame,
  gasMargin,
  Halt,
  type Message,
  mustWrite,
  pay,
  prices,
  type Transaction,
} from './frame.ts';
import { interpret } from './interpreter.ts';
import { Memory } from './memory.ts';
import { codeIn, guardOf } from './objects.ts';
import { known, type Word } from './words.ts';
import { type Code, createdAddressOf, meaningOf } from './world.ts';

export interface Ending extends Halt {
  frame: Frame;
}

const deepestMessage = 6;
/** Compiled objects are small here, and their size is not known. */
const assumedCodeBytes = 2000;

/** Undoes what the message did unless it returns. `prepare` moves its ether, and is undone too. */
export function run(transaction: Transaction, message: Message, prepare?: () => void): Ending {
  if (message.depth > deepestMessage) throw new Unspecified('messages nest too deeply');
  const object = meaningOf(message.code);
  const frame: Frame = {
    ...message,
    transaction,
    memory: new Memory(guardOf(object)),
    returnData: '',
    immutables: new Map(),
  };
  const undo = transaction.world.checkpoint();
  prepare?.();
  let halt = new Halt('return');
  try {
    interpret(
      {
        perform: (node, args) => send(frame, node as YulExpression<'opcode'>, args),
        spend() {
          if (--transaction.fuel < 0) throw new Unspecified('it does too much work');
          pay(frame, prices.node);
        },
        deepest: transaction.deepest,
        trace: transaction.trace,
      },
      object.code,
    );
  } catch (signal) {
    if (!(signal instanceof Halt)) throw signal;
    halt = signal;
  }
  if (halt.status !== 'return') undo();
  return { ...halt, frame };
}

function bytesOf(output: Code): Digits {
  if (typeof output !== 'string') throw new Unspecified('it depends on the code of an object');
  return output;
}

/** Runs a message on a share of the frame's gas. An exceptional halt takes all that the EVM would have passed on. */
function forward(frame: Frame, asked: bigint | undefined, go: (gas: number) => Ending): Ending {
  const most = Math.floor((frame.gas * 63) / 64);
  const gas = asked === undefined ? most : Math.min(most, Number(asked) / gasMargin);
  const ending = go(gas);
  pay(frame, ending.status === 'invalid' ? Math.ceil(gas) : gas - ending.frame.gas);
  return ending;
}

function call(frame: Frame, { name }: YulExpression<'opcode'>, args: Word[]): bigint {
  const { transaction, memory } = frame;
  const { world } = transaction;
  const [gas, target, value, from, size, to, room] =
    name === 'call' || name === 'callcode' ? args : args.toSpliced(2, 0, 0n);
  const [address, wei] = [BigInt.asUintN(160, known(target)), known(value)];
  const data = memory.read(from, size);
  memory.reach(to, known(room));
  if (name === 'call' && wei > 0n) mustWrite(frame);
  pay(frame, prices.lookup + (wei > 0n ? prices.transfer : 0));
  frame.returnData = '';
  if (wei > world.account(frame.address).balance) return 0n;
  if (address !== identityAddress && ((address > 0n && address <= 0x11n) || address === 0x100n))
    throw new Unspecified('it calls a precompiled contract');
  const message: Omit<Message, 'gas'> = {
    address: name === 'call' || name === 'staticcall' ? address : frame.address,
    caller: name === 'delegatecall' ? frame.caller : frame.address,
    callvalue: name === 'delegatecall' ? frame.callvalue : wei,
    data,
    code: world.account(address).code,
    isStatic: frame.isStatic || name === 'staticcall',
    depth: frame.depth + 1,
  };
  // All the gas that is left is the only unknown amount that is known to be enough.
  const isAll = gas === allGas;
  const { status, output } = forward(
    frame,
    isAll || (message.code === '' && address !== identityAddress) ? undefined : known(gas),
    (share) => {
      const ending = run(transaction, { ...message, gas: share }, () =>
        world.transfer(frame.address, message.address, wei),
      );
      if (address !== identityAddress) return ending;
      pay(ending.frame, prices.node + data.length);
      return { ...ending, output: data };
    },
  );
  frame.returnData = bytesOf(output);
  memory.write(to, frame.returnData.slice(0, 2 * Number(known(room))));
  return BigInt(status === 'return');
}

/** Runs creation code at `address`, and gives the account the code that it returns. */
export function construct(transaction: Transaction, message: Message): Ending {
  const { world } = transaction;
  const { address, caller, callvalue } = message;
  const ending = run(transaction, message, () => {
    Object.assign(world.account(address), { nonce: 1, isNew: true });
    world.transfer(caller, address, callvalue);
  });
  if (ending.status !== 'return') return ending;
  const { output } = ending;
  if (typeof output === 'string' && output.startsWith('ef'))
    throw new Unspecified('it deploys code that some EVM versions refuse');
  pay(
    ending.frame,
    prices.perCodeByte * (typeof output === 'string' ? output.length / 2 : assumedCodeBytes / gasMargin),
  );
  world.account(address).code = output;
  return ending;
}

function create(frame: Frame, [value, start, size, salt]: Word[]): bigint {
  const { transaction } = frame;
  const { world } = transaction;
  const [callvalue, code] = [known(value), codeIn(frame, start, size)];
  mustWrite(frame);
  pay(frame, prices.creation);
  frame.returnData = '';
  const creator = world.account(frame.address);
  if (callvalue > creator.balance) return 0n;
  const nonce = creator.nonce++;
  const address = createdAddressOf(
    frame.address,
    salt === undefined ? { nonce } : { salt: known(salt), code: bytesOf(code) },
  );
  if (world.account(address).nonce > 0) {
    pay(frame, Math.floor((frame.gas * 63) / 64));
    return 0n;
  }
  const message = {
    address,
    caller: frame.address,
    callvalue,
    data: '',
    code,
    isStatic: false,
    depth: frame.depth + 1,
  };
  const { status, output } = forward(frame, undefined, (gas) => construct(transaction, { ...message, gas }));
  if (status === 'revert') frame.returnData = bytesOf(output);
  return status === 'return' ? address : 0n;
}

function send(frame: Frame, node: YulExpression<'opcode'>, args: Word[]): Word {
  const before = frame.memory.size;
  const { name } = node;
  const isCall = name === 'call' || name === 'callcode' || name === 'delegatecall' || name === 'staticcall';
  const word = isCall
    ? call(frame, node, args)
    : name === 'create' || name === 'create2'
      ? create(frame, args)
      : perform(frame, node, args);
  pay(frame, frame.memory.size - before);
  return word;
}
