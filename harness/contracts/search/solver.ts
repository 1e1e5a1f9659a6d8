/**
 * Turns one number of a call until a comparison flips or an operation wraps. It first tries putting
 * one side of a comparison in place of the other, then takes the distance to the goal to be linear.
 */

import type { Dice } from '../../../generators/arbitraries/dice.ts';
import type { Invocation } from '../../../generators/contracts/abi.ts';
import { ether } from '../../../generators/contracts/arguments.ts';
import { type NumericInput, numericInputsOf } from '../../../generators/contracts/inputs.ts';
import { accounts } from '../../../oracles/contracts/accounts.ts';
import { boundsOf, type Operation } from '../../../oracles/contracts/arithmetic.ts';
import { op } from '../../../oracles/contracts/opcodes.ts';
import type { Observation } from '../../../oracles/script.ts';
import type { Comparison, Recording } from './recorder.ts';

export interface Tried {
  call: Invocation;
  recording: Recording;
  observation: Observation;
}

export interface Goal {
  /** How far a run is from it, with a sign; absent when the run did not get there. */
  distance: (recording: Recording) => bigint | undefined;
  isMet: (recording: Recording) => boolean;
  /** Pairs of a value that may be an input, and what to put in its place. */
  swaps: [bigint, bigint][];
  /** It may take all the swaps at once. */
  jointly?: boolean;
}

function differenceOf({ opcode, left, right }: Comparison): bigint {
  return opcode === op.slt || opcode === op.sgt
    ? BigInt.asIntN(256, left) - BigInt.asIntN(256, right)
    : left - right;
}

export function holds(comparison: Comparison): boolean {
  const difference = differenceOf(comparison);
  if (comparison.opcode === op.eq) return difference === 0n;
  return comparison.opcode === op.lt || comparison.opcode === op.slt ? difference < 0n : difference > 0n;
}

/** Finds in another run what stands for `item` in this one: the same place, reached as often. */
function counterpart<T>(items: T[], item: T, placeOf: (item: T) => unknown): (others: T[]) => T | undefined {
  const here = (all: T[]): T[] => all.filter((each) => placeOf(each) === placeOf(item));
  const nth = here(items).indexOf(item);
  return (others) => here(others)[nth];
}

export function flipping({ comparisons }: Recording, comparison: Comparison): Goal {
  const find = counterpart(comparisons, comparison, ({ mark }) => mark);
  const { opcode, left, right } = comparison;
  const wanted = !holds(comparison);
  const edge =
    opcode === op.eq ? BigInt(!wanted) : !wanted ? 0n : opcode === op.lt || opcode === op.slt ? -1n : 1n;
  return {
    distance: (recording) => {
      const found = find(recording.comparisons);
      return found && differenceOf(found) - edge;
    },
    isMet: (recording) => {
      const found = find(recording.comparisons);
      return found !== undefined && holds(found) === wanted;
    },
    swaps: [
      [left, right + edge],
      [right, left - edge],
    ],
  };
}

export function wrapping({ operations }: Recording, operation: Operation, upwards: boolean): Goal {
  const find = counterpart(operations, operation, ({ site }) => site);
  const [min, max] = boundsOf(operation.site.type);
  const extremes = operation.site.operator === '/' ? [min, -1n] : [max, max];
  return {
    distance: (recording) => {
      const truth = find(recording.operations)?.truth;
      return truth === undefined ? undefined : truth - (upwards ? max + 1n : min - 1n);
    },
    isMet: (recording) =>
      recording.operations.some(({ site, wrapped }) => wrapped && site === operation.site),
    jointly: true,
    swaps: /^(\*\*|\/)$/.test(operation.site.operator)
      ? operation.operands.map((operand, index) => [operand, extremes[index] as bigint])
      : [],
  };
}

/** Rounded away from zero, so that the step reaches its goal. */
export function quotient(dividend: bigint, divisor: bigint): bigint {
  const whole = dividend / divisor;
  return dividend % divisor === 0n ? whole : whole + (dividend < 0n === divisor < 0n ? 1n : -1n);
}

type Play<T> = (call: Invocation) => Promise<T>;

async function turn<T extends Tried>(
  play: Play<T>,
  from: Tried,
  goal: Goal,
  input: NumericInput,
): Promise<T | undefined> {
  const clamped = (value: bigint): bigint =>
    value < input.min ? input.min : value > input.max ? input.max : value;
  let [at, distance] = [input.value, goal.distance(from.recording) ?? 0n];
  // A division can swallow a step of one.
  const steps = input.role === 'number' || input.role === 'value' ? [1n, -1n, ether] : [1n];
  let next = steps.map((step) => clamped(at + step)).filter((value) => value !== at);
  for (let rounds = 0; rounds < 5 && next[0] !== undefined; rounds++) {
    const value = next[0];
    const tried = await play(input.withValue(value));
    if (goal.isMet(tried.recording)) return tried;
    const now = goal.distance(tried.recording);
    if (now === undefined || now === distance) next = next.slice(now === undefined ? 1 : 2);
    else {
      const aim = clamped(value + quotient(-now * (value - at), now - distance));
      [at, distance, next] = [value, now, aim === value ? [] : [aim]];
    }
  }
  return undefined;
}

function swappedCalls(call: Invocation, [old, wanted]: [bigint, bigint], senders: bigint[]): Invocation[] {
  return [
    ...(old === call.sender && senders.includes(wanted) ? [{ ...call, sender: wanted }] : []),
    ...numericInputsOf(call).flatMap(({ role, value, min, max, withValue }) => {
      const to = min < 0n ? BigInt.asIntN(256, wanted) : wanted;
      const fits = role !== 'delay' && to >= min && to <= max && to !== value;
      return fits && BigInt.asUintN(256, value - old) === 0n ? [withValue(to)] : [];
    }),
  ];
}

const inputsTried = 4;

/** A run that meets the goal, and still meets `keeping`. */
export async function solve<T extends Tried>(
  dice: Dice,
  play: Play<T>,
  from: Tried,
  goal: Goal,
  senders: bigint[],
  keeping?: Goal,
): Promise<T | undefined> {
  const { call } = from;
  const isKept = (tried: T | undefined): tried is T =>
    tried !== undefined && goal.isMet(tried.recording) && (keeping?.isMet(tried.recording) ?? true);
  const inputs = dice.shuffled(
    numericInputsOf(call).filter(({ role }) => role !== 'delay' || from.recording.situated),
  );
  const singly = goal.swaps.flatMap((swap) => swappedCalls(call, swap, senders));
  const together = goal.jointly
    ? goal.swaps.reduce((calls, swap) => calls.flatMap((each) => swappedCalls(each, swap, senders)), [call])
    : [];
  const swapped = [...together, ...dice.shuffled(singly)];
  for (const candidate of swapped.slice(0, inputsTried)) {
    const tried = await play(candidate);
    if (isKept(tried)) return tried;
  }
  for (const input of inputs.filter(({ role }) => role !== 'address').slice(0, inputsTried)) {
    const tried = await turn(play, from, goal, input);
    if (isKept(tried)) return tried;
  }
  return undefined;
}

const guardsPassed = 7;
const callerWord = BigInt(accounts.caller);

/** Flips the comparison before each revert, until the call succeeds. */
export async function getThrough<T extends Tried>(
  dice: Dice,
  play: Play<T>,
  from: T,
  senders: bigint[],
  keeping?: Goal,
): Promise<T | undefined> {
  let tried: T | undefined = from;
  for (let guards = 0; tried && tried.observation.status !== 'return'; guards++) {
    const { recording, call }: Tried = tried;
    if (
      guards < guardsPassed &&
      !call.entry.name.startsWith('new ') &&
      recording.asked.has(call.sender) &&
      !(call.obliging && call.sender === callerWord)
    ) {
      tried = await play({ ...call, sender: callerWord, obliging: true });
      if (keeping && !keeping.isMet(tried.recording)) return undefined;
      continue;
    }
    const last = recording.comparisons.at(dice.chance(0.8) ? -1 : -2) ?? recording.comparisons.at(-1);
    if (!last || guards >= guardsPassed) return undefined;
    tried = await solve(dice, play, tried, flipping(recording, last), senders, keeping);
  }
  return tried;
}
