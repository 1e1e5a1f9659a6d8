/** Holds what an EVM did against what the model says it must do. */
import type { FindingKind } from './kinds.ts';
import { digitsOf } from './model/bytes.ts';
import { errorSelector, type Failure, panicCodes, panicSelector } from './model/signals.ts';
import type { Expectation } from './model/simulation.ts';
import type { ExpectedState } from './model/world.ts';
import type { Hex, Log, Observation, State } from './script.ts';

export interface Mismatch {
  kind: FindingKind;
  expected: string;
  actual: string;
  /** For a wrong slot: which one, and its bits that are left open. */
  storage?: { inMain: boolean; slot: bigint; open: bigint };
}

function short(word: bigint): string {
  return `0x${word.toString(16)}`;
}

/** Words without their leading zeros, and what is left over as it is. */
function describeWords(digits: string): string {
  const words = digits.match(/.{1,64}/g) ?? [];
  return (
    words.map((word) => (word.length === 64 ? short(BigInt(`0x${word}`)) : `hex"${word}"`)).join(', ') ||
    'nothing'
  );
}

function describeRevert(digits: string): string {
  if (digits.startsWith(panicSelector) && digits.length === 72)
    return `Panic(${describeWords(digits.slice(8))})`;
  if (digits.length < 8 || digits.length % 64 === 0) return `revert with ${describeWords(digits)}`;
  const head = digits.startsWith(errorSelector) ? 'Error(string)' : `0x${digits.slice(0, 8)}`;
  return `revert with ${head}: ${describeWords(digits.slice(8))}`;
}

function describeFailure(failure: Failure): string {
  if (failure.form === 'revert') return describeRevert(failure.data);
  return failure.form === 'invalid' ? 'invalid opcode' : 'any failure';
}

export function describeExpectation(expectation: Expectation): string {
  if (expectation.status === 'return') return `return ${describeWords(expectation.data.slice(2))}`;
  return [...new Set(expectation.failures.map(describeFailure))].join(' or ');
}

export function describeObservation({ status, data, error }: Observation): string {
  if (status === 'return') return `return ${describeWords(data.slice(2))}`;
  if (status === 'revert') return describeRevert(data.slice(2));
  return status === 'invalid' ? 'invalid opcode' : (error ?? status);
}

export function describeLogs(logs: Log[]): string {
  const one = ({ address, topics, data }: Log): string =>
    `log of ${address} with topics ${describeWords(topics.map((topic) => topic.slice(2)).join(''))} and data ${describeWords(data.slice(2))}`;
  return logs.map(one).join('; ') || 'no log';
}

function allows(failure: Failure, { status, data }: Observation): boolean {
  if (failure.form === 'revert') return status === 'revert' && data.slice(2) === failure.data;
  // No caller can tell the invalid opcode from another exceptional halt, such as a bad jump.
  return failure.form === 'any' || status === 'invalid' || status === 'fault';
}

const overflowPanic = panicSelector + digitsOf(panicCodes.overflow);

function kindOf(expectation: Expectation, observation: Observation): FindingKind | undefined {
  const { status, data } = observation;
  if (expectation.status === 'fail') {
    if (status !== 'return')
      return expectation.failures.some((failure) => allows(failure, observation))
        ? undefined
        : 'wrong-revert-data';
    return expectation.failures.every(
      (failure) => failure.form === 'revert' && failure.data === overflowPanic,
    )
      ? 'missed-overflow'
      : 'missed-revert';
  }
  if (status !== 'return')
    return status === 'invalid' || data.startsWith(`0x${panicSelector}`)
      ? 'spurious-panic'
      : 'spurious-revert';
  if (data === expectation.data) return undefined;
  return expectation.overflowed ? 'wrong-wrap' : 'wrong-value';
}

export function compareOutcome(expectation: Expectation, observation: Observation): Mismatch | undefined {
  const kind = kindOf(expectation, observation);
  if (kind)
    return { kind, expected: describeExpectation(expectation), actual: describeObservation(observation) };
  if (expectation.status === 'fail' || expectation.logs.length + observation.logs.length === 0)
    return undefined;
  const [expected, actual] = [describeLogs(expectation.logs), describeLogs(observation.logs)];
  return expected === actual ? undefined : { kind: 'wrong-logs', expected, actual };
}

function keysOf<K>(...maps: (Map<K, unknown> | undefined)[]): Set<K> {
  return new Set(maps.flatMap((map) => [...(map?.keys() ?? [])]));
}

/** Compares raw slots, so that dirt and misplaced values show before any code reads them. */
export function compareState(expected: ExpectedState, actual: State): Mismatch | undefined {
  for (const address of keysOf<Hex>(expected.storage, actual.storage)) {
    const [right, found] = [expected.storage.get(address), actual.storage.get(address)];
    for (const slot of keysOf(right, found)) {
      const open = expected.opaque.get(address)?.get(slot) ?? 0n;
      const [want, got] = [(right?.get(slot) ?? 0n) & ~open, (found?.get(slot) ?? 0n) & ~open];
      if (want === got) continue;
      const where = `slot ${short(slot)}${expected.storage.size > 1 ? ` of ${address}` : ''} holds`;
      return {
        kind: 'wrong-storage',
        expected: `${where} ${short(want)}`,
        actual: `${where} ${short(got)}`,
        storage: { inMain: address === [...expected.storage.keys()][0], slot, open },
      };
    }
  }
  for (const address of keysOf<Hex>(expected.balances, actual.balances)) {
    const [want, got] = [expected.balances.get(address) ?? 0n, actual.balances.get(address) ?? 0n];
    if (want !== got)
      return {
        kind: 'wrong-balance',
        expected: `${address} holds ${want} wei`,
        actual: `${address} holds ${got} wei`,
      };
  }
  return undefined;
}
