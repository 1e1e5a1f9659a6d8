/** Draws calls to someone else's contract. */
import type { Dice } from '../arbitraries/dice.ts';
import { type Entry, type Invocation, type Leaf, type Parameter, shapeOf, type Value } from './abi.ts';

export const ether = 10n ** 18n;
/** About all the ether there is. A wrap that needs more cannot happen. */
export const mostEther = 10n ** 8n * ether;
const day = 86_400n;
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
    [0.5, () => near(1n << BigInt(dice.int(1, 8 * bytes - 1)))],
    [0.5, () => max - dice.pick(seen) + BigInt(dice.int(0, 1))],
  ]);
}

function anyLeaf(dice: Dice, dictionary: Dictionary, leaf: Leaf): bigint {
  const { senders, addresses, constants, seen } = dictionary;
  if (leaf.shape === 'address') return dice.pick(dice.chance(0.8) ? senders : addresses);
  if (leaf.shape !== 'word') return fitted(anyNumber(dice, dictionary, leaf), leaf);
  const word = dice.choose([
    [1, () => BigInt(dice.int(0, 2))],
    [3, () => dice.pick([...constants, ...seen].filter((each) => each >> 200n))],
  ]);
  return word > leaf.max ? word >> BigInt(256 - 8 * leaf.bytes) : word;
}

export function anyValue(dice: Dice, dictionary: Dictionary, parameter: Parameter): Value {
  const shape = shapeOf(parameter);
  switch (shape.shape) {
    case 'array': {
      const length = shape.length ?? dice.pick([0, 1, 1, 2, 2, 2, 3]);
      return dice.list(length, length, () => anyValue(dice, dictionary, shape.element));
    }
    case 'tuple':
      return shape.components.map((component) => anyValue(dice, dictionary, component));
    case 'string':
      return dice.pick(['', 'a', ...dictionary.texts]);
    case 'bytes':
      return `0x${dice.pick(['00', '01', 'ff']).repeat(dice.pick([0, 0, 1, 4, 32, 33, 65]))}`;
    default:
      return anyLeaf(dice, dictionary, shape);
  }
}

function anyPayment(dice: Dice, { constants, seen }: Dictionary): bigint {
  return dice.choose([
    [1, () => 0n],
    [1, () => BigInt(dice.int(1, 1000))],
    [3, () => BigInt(dice.pick([1, 1, 2, 10, 1000])) * ether],
    [2, () => dice.pick([...constants, ...seen].filter((each) => each > 0n && each <= mostEther))],
  ]);
}

export function anyInvocation(dice: Dice, dictionary: Dictionary, entry: Entry): Invocation {
  return {
    entry,
    args: entry.inputs.map((parameter) => anyValue(dice, dictionary, parameter)),
    sender: dice.pick(dictionary.senders),
    value: entry.payable ? anyPayment(dice, dictionary) : 0n,
    delay: dice.chance(0.15) ? dice.pick([60n, day, 8n * day, 32n * day, 366n * day]) : 0n,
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

/** What a deployment may refer to. */
export interface Surroundings {
  now: bigint;
  block: bigint;
  /** The contract that serves for a parameter, if one does. */
  contractFor: (parameter: Parameter) => bigint | undefined;
  accounts: bigint[];
}

/**
 * A value that a deployer might really pass, going by the parameter's name. Absurd settings make
 * most contracts wrap, and nobody would call that a finding.
 */
export function plausibleValue(
  dice: Dice,
  around: Surroundings,
  parameter: Parameter,
  position: number,
): Value {
  const shape = shapeOf(parameter);
  const name = parameter.name ?? '';
  const among = (values: bigint[]): bigint =>
    dice.pick(values.filter((each) => 'max' in shape && each <= shape.max));
  switch (shape.shape) {
    case 'array':
      return Array.from({ length: shape.length ?? 2 }, (_, index) =>
        plausibleValue(dice, around, shape.element, index),
      );
    case 'tuple':
      return shape.components.map((component, index) => plausibleValue(dice, around, component, index));
    case 'string':
      return 'soldiff';
    case 'bytes':
      return '0x';
    case 'address':
      return around.contractFor(parameter) ?? (around.accounts[position % around.accounts.length] as bigint);
    case 'int':
      break;
    default:
      return shape.shape === 'bool' ? BigInt(dice.int(0, 1)) : 1n;
  }
  if (shape.bytes < 4 || /fee|percent|bps|basis|decimals|tax|share|required|threshold|quorum/i.test(name))
    return among(/decimals/i.test(name) ? [8n, 18n] : [1n, 2n, 5n]);
  if (/(start|end|first|last).*block|block.*(start|end|number)/i.test(name))
    return around.block + BigInt(position + 1) * 1000n;
  if (/duration|period|delay|interval|cliff|seconds/i.test(name)) return BigInt(position + 1) * day;
  if (/time|start|open|clos|^_?end|deadline|expir|date/i.test(name) && shape.max > 2n * around.now)
    return around.now + BigInt(position + 1) * day;
  if (/rate|ratio|multiplier/i.test(name)) return among([2n, 1000n]);
  if (/price|cost|^_?min/i.test(name)) return among([1000n, ether / 100n]);
  return among(
    /cap|max|limit|goal/i.test(name) ? [10n ** 9n, 10n ** 6n * ether] : [1000n, 10n ** 6n, 10n ** 6n * ether],
  );
}
