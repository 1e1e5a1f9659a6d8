/** Draws calls to someone else's contract. */

import { type Dice, needed } from '../arbitraries/dice.ts';
import { anyBytes } from '../arbitraries/numbers.ts';
import {
  calldataOf,
  type Entry,
  type Invocation,
  type Leaf,
  type Parameter,
  shapeOf,
  type Value,
} from './abi.ts';
import { anySignature, signed } from './signatures.ts';

export const ether = 10n ** 18n;
/** About all the ether there is. A wrap that needs more cannot happen. */
export const mostEther = 10n ** 8n * ether;
export const day = 86_400n;
/** Calls may hold calls, and must not grow for ever. */
const longestCalldata = 600;
export const longestDelay = 5n * 365n * day;

/** The values that mean something to one contract. */
export interface Dictionary {
  senders: bigint[];
  addresses: bigint[];
  /** From the code. */
  constants: bigint[];
  texts: string[];
  /** Read from storage, or returned by calls. */
  seen: bigint[];
  /** The tokens that every sender holds. */
  tokens: bigint[];
  /** The calls of the user's own set-up. */
  prepared?: Invocation[];
  /** The contracts of that set-up, each with its name in lower case. */
  named?: [bigint, string][];
  /** The contract that is called, and calls that it may be handed as data. */
  self?: { address: bigint; calls: Invocation[] };
}

export function namesAnAccount(parameter: string): boolean {
  return /owner|holder|wallet|admin|recipient/i.test(parameter);
}

export function namesAToken(name: string): boolean {
  return /token|erc20|asset|coin|weth|usd|dai|underlying/i.test(name);
}

export function wantsToken({ name = '', type }: Parameter): boolean {
  return type.startsWith('address') && namesAToken(name) && !namesAnAccount(name);
}

function fitted(value: bigint, { min, bytes, shape }: Leaf): bigint {
  if (shape === 'bool') return value & 1n;
  return min < 0n ? BigInt.asIntN(8 * bytes, value) : BigInt.asUintN(8 * bytes, value);
}

function anyNumber(dice: Dice, { constants, seen }: Dictionary, { min, max, bytes }: Leaf): bigint {
  const near = (value: bigint): bigint => value + dice.pick([0n, 0n, 0n, 1n, -1n]);
  return dice.choose([
    [3, () => BigInt(dice.int(0, 3))],
    [2, () => BigInt(dice.int(min < 0n ? -1000 : 1, 1000))],
    [1, () => BigInt(dice.int(1, 100)) * ether],
    [2, () => near(dice.pick(constants))],
    [3, () => near(dice.pick(seen))],
    [1, () => dice.pick(seen) / BigInt(dice.int(2, 4))],
    [1.5, () => dice.pick([max, max, max - 1n, max / 2n + 1n, min])],
    [
      1.5,
      () =>
        dice.big(1n, 1n << BigInt(dice.int(1, 8 * bytes - 1))) * (min < 0n && dice.chance(0.4) ? -1n : 1n),
    ],
    [0.5, () => near(1n << BigInt(dice.int(1, 8 * bytes - 1)))],
    [0.5, () => max - dice.pick(seen) + BigInt(dice.int(0, 1))],
  ]);
}

function anyAddress(
  dice: Dice,
  { senders, addresses, tokens, named = [], self }: Dictionary,
  parameter: Parameter,
): bigint {
  const word = (parameter.name ?? '').replace(/_|^new|addr(ess)?$/gi, '').toLowerCase();
  const namesakes = word.length > 3 ? named.filter(([, name]) => name.includes(word)) : [];
  return dice.choose([
    [30 * Math.sign(namesakes.length), () => dice.pick(namesakes)[0]],
    [7, () => dice.pick(senders)],
    [2, () => dice.pick(addresses)],
    [/target/i.test(parameter.name ?? '') ? 8 : 0.5, () => needed(self).address],
    [wantsToken(parameter) ? 60 : 0, () => dice.pick(tokens)],
  ]);
}

function anyLeaf(dice: Dice, dictionary: Dictionary, leaf: Leaf): bigint {
  const { constants, seen } = dictionary;
  if (leaf.shape !== 'word') return fitted(anyNumber(dice, dictionary, leaf), leaf);
  const word = dice.choose([
    [2, () => BigInt(dice.pick([0, 0, 0, 0, 1, 2]))],
    [0.7, () => dice.big(0n, leaf.max)],
    [
      3,
      () =>
        dice.pick(
          [...constants, ...seen].filter((each) => each >> BigInt(Math.min(200, 8 * leaf.bytes - 8))),
        ),
    ],
  ]);
  return word > leaf.max ? word >> BigInt(256 - 8 * leaf.bytes) : word;
}

function anyString(dice: Dice, { texts }: Dictionary): string {
  const characters = dice.pick(['0123456789', 'abAB ', '{}[]",:-.01aetrulsfn\\ ', 'a<>&\'"%/=+\n\u00e9']);
  return dice.choose([
    [3, () => dice.pick(['', 'a', ...texts])],
    [2, () => dice.list(1, dice.pick([3, 12, 40]), () => dice.pick([...characters])).join('')],
  ]);
}

function anyByteString(dice: Dice, dictionary: Dictionary, { name = '' }: Parameter): string {
  const length = dice.pick([0, 0, 1, 4, 20, 32, 33, 64, 65, dice.int(1, 100)]);
  const call = (): Invocation => dice.pick(needed(dictionary.self).calls);
  return dice.choose([
    [4, () => `0x${dice.pick(['00', '01', 'ff']).repeat(length)}`],
    [2, () => `0x${anyBytes(dice, length, { text: false })}`],
    [0.7, () => `0x${Buffer.from(anyString(dice, dictionary)).toString('hex')}`],
    [0.3, () => anySignature(dice, dice.pick(dictionary.senders))],
    [/data|payload|call/i.test(name) ? 3 : 0.3, () => calldataOf(call()).slice(0, 2 + 2 * longestCalldata)],
  ]);
}

/** Arrays that stand side by side mostly need one length, which is `usualLength`. */
export function anyValue(
  dice: Dice,
  dictionary: Dictionary,
  parameter: Parameter,
  usualLength?: number,
): Value {
  const shape = shapeOf(parameter);
  switch (shape.shape) {
    case 'array': {
      const length =
        shape.length ?? usualLength ?? dice.pick([0, 1, 2, 2, 3, isPlain(shape.element) ? 9 : 1]);
      return dice.list(length, length, () => anyValue(dice, dictionary, shape.element));
    }
    case 'tuple':
      return shape.components.map((component) => anyValue(dice, dictionary, component, usualLength));
    case 'string':
      return anyString(dice, dictionary);
    case 'bytes':
      return anyByteString(dice, dictionary, parameter);
    case 'address':
      return anyAddress(dice, dictionary, parameter);
    default:
      return anyLeaf(dice, dictionary, shape);
  }
}

function isPlain(parameter: Parameter): boolean {
  return 'min' in shapeOf(parameter);
}

function anyPayment(dice: Dice, { constants, seen }: Dictionary): bigint {
  return dice.choose([
    [1, () => 0n],
    [1, () => BigInt(dice.int(1, 1000))],
    [3, () => BigInt(dice.pick([1, 1, 2, 10, 1000])) * ether],
    [2, () => dice.pick([...constants, ...seen].filter((each) => each > 0n && each <= mostEther))],
  ]);
}

export function anyDelay(dice: Dice): bigint {
  return dice.pick([60n, day, 8n * day, 32n * day, 366n * day]);
}

export function anyInvocation(dice: Dice, dictionary: Dictionary, entry: Entry): Invocation {
  const usualLength = dice.chance(0.6) ? dice.int(1, 2) : undefined;
  const args = entry.inputs.map((parameter) => anyValue(dice, dictionary, parameter, usualLength));
  const named = dictionary.senders.filter((sender) => args.includes(sender));
  const signer = dice.pick(named.length > 0 && dice.chance(0.7) ? named : dictionary.senders);
  return {
    entry,
    args: dice.chance(0.8) ? signed(dice, entry.inputs, args, signer) : args,
    ...(dice.chance(0.4) && { obliging: true }),
    sender: dice.pick(dictionary.senders),
    value: entry.payable ? anyPayment(dice, dictionary) : 0n,
    delay: dice.chance(0.15) ? anyDelay(dice) : 0n,
  };
}

/** The call with one thing about it drawn again. */
export function mutated(dice: Dice, dictionary: Dictionary, call: Invocation): Invocation {
  const other = anyInvocation(dice, dictionary, call.entry);
  const index = dice.int(-2, call.args.length - 1);
  if (index === -2) return { ...call, sender: other.sender };
  if (index === -1) return { ...call, value: other.value, delay: other.delay };
  return { ...call, args: call.args.with(index, other.args[index] as Value) };
}

/** The arguments with every integer at one corner of its type. Past the last corner they are as they were. */
export function atCorner({ entry, args }: Invocation, corner: number): Value[] {
  return args.map((value, index) => {
    const shape = shapeOf(entry.inputs[index] as Parameter);
    return shape.shape === 'int' ? ([0n, shape.max, shape.min < 0n ? -3n : 1n][corner] ?? value) : value;
  });
}
