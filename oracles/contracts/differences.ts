/** Compares what one transaction did under two configurations, and says whether the documentation accounts for it. */
import type { Target } from '../../generators/dialect/targets.ts';
import type { Place } from '../../generators/syntax/solc-ast.ts';
import { digitsOf } from '../model/bytes.ts';
import { panicCodes, panicSelector } from '../model/signals.ts';
import { compareState, describeLogs, describeObservation } from '../outcome.ts';
import type { Hex, Observation } from '../script.ts';
import type { Operation } from './arithmetic.ts';
import { changes, separates } from './changes.ts';
import { allBits } from './shadows.ts';

export interface Side {
  target: Target;
  observation: Observation;
}

/** What a trace on the oldest compiler showed of the same transaction. */
export interface Circumstances {
  wraps: Operation[];
  callsOut: boolean;
  changed: { change: number; place: Place }[];
  /** Gas, or the size or hash of code, had a bearing on more than storage. */
  volatile: boolean;
  /** The slots that hold such values, as `address slot`; or all, where code positions are stored. */
  volatileSlots: Iterable<string> | 'all';
}

export interface Difference {
  verdict: 'difference' | 'documented' | 'tolerated';
  explanation: string;
  place?: Place;
  /** What each side did. */
  outcomes: [string, string];
}

function firstDifference(
  one: Observation,
  other: Observation,
  { volatileSlots }: Circumstances,
): [aspect: string, string, string] | undefined {
  const fails = (each: Observation): boolean => each.status === 'invalid' || each.status === 'fault';
  if ((one.status !== other.status && !(fails(one) && fails(other))) || one.data !== other.data)
    return ['outcome', describeObservation(one), describeObservation(other)];
  if (describeLogs(one.logs) !== describeLogs(other.logs))
    return ['logs', describeLogs(one.logs), describeLogs(other.logs)];
  const opaque = new Map<Hex, Map<bigint, bigint>>();
  for (const key of volatileSlots === 'all' ? [] : volatileSlots) {
    const [address, slot] = key.split(' ') as [Hex, string];
    opaque.set(address, (opaque.get(address) ?? new Map()).set(BigInt(slot), allBits));
  }
  const storage = volatileSlots === 'all' ? other.state.storage : one.state.storage;
  const mismatch = compareState({ storage, balances: one.state.balances, opaque }, other.state);
  return mismatch && ['state', mismatch.expected, mismatch.actual];
}

function isPanic({ data }: Observation, code?: bigint): boolean {
  return data.startsWith(`0x${panicSelector}${code === undefined ? '' : digitsOf(code)}`);
}

function isBare({ status, data }: Observation): boolean {
  return status !== 'return' && data === '0x';
}

const breaking = 'Solidity v0.8.0 Breaking Changes';

function documented(
  sides: [Side, Side],
  { wraps, changed, callsOut }: Circumstances,
): Pick<Difference, 'explanation' | 'place'> | undefined {
  const [one, other] = sides;
  const both = sides.map(({ observation }) => observation);
  if (separates({ at: '0.8.0' }, one.target, other.target)) {
    // A panic in a call that the contract catches shows only by what the contract then does.
    if (wraps[0] && (callsOut || both.some((each) => isPanic(each, panicCodes.overflow))))
      return { explanation: `arithmetic that wrapped now panics (${breaking})`, place: wraps[0].site };
    if (both.some(isBare) && both.some((each) => isPanic(each)))
      return {
        explanation: `a failed internal check reverts with Panic, and no longer ends in an invalid opcode (${breaking})`,
      };
    if (both.every(isBare))
      return { explanation: `ABI coder v2, now the default, reverts on an invalid argument (${breaking})` };
  }
  if (
    separates({ at: 'ir' }, one.target, other.target) &&
    both.some(isBare) &&
    both.some((each) => isPanic(each, 0x21n))
  )
    return { explanation: 'via IR, arguments are always checked by ABI coder v2' };
  for (const { change, place } of changed) {
    const { at, description, source } = changes[change] as (typeof changes)[number];
    if (separates({ at }, one.target, other.target))
      return {
        explanation: `${at === 'ir' ? 'via IR' : `from ${at} on`}, ${description} (${source})`,
        place,
      };
  }
  return undefined;
}

export function compareSides(sides: [Side, Side], circumstances: Circumstances): Difference | undefined {
  const [aspect, ...outcomes] =
    firstDifference(sides[0].observation, sides[1].observation, circumstances) ?? [];
  if (!aspect) return undefined;
  const found = { outcomes: outcomes as [string, string] };
  const explained = documented(sides, circumstances);
  if (explained) return { ...found, ...explained, verdict: 'documented' };
  if (circumstances.volatile)
    return {
      ...found,
      verdict: 'tolerated',
      explanation: 'the result depends on gas, or on the size or hash of code',
    };
  return {
    ...found,
    verdict: 'difference',
    explanation: `the ${aspect} ${aspect === 'logs' ? 'differ' : 'differs'}`,
  };
}
