/** Holds what an EVM did against what the model says it must do. */

import type { FindingKind } from './kinds.ts';
import { digitsOf } from './model/bytes.ts';
import { type Failure, panicCodes, panicSelector } from './model/signals.ts';
import type { Expectation } from './model/simulation.ts';
import type { ExpectedState } from './model/world.ts';
import type { Hex, Log, Observation, State } from './script.ts';
import type { Wording } from './wording/glossary.ts';
import { describeExpectation, describeLogs, describeObservation, shortHex } from './wording/outcomes.ts';
import { describeSlot, occupantsOf } from './wording/slots.ts';

export interface Mismatch {
  kind: FindingKind;
  expected: string;
  actual: string;
  /** For a wrong slot: which one, and its bits that are left open. */
  storage?: { inMain: boolean; slot: bigint; open: bigint };
  /** For bytecode that changes: the two standard-JSON inputs that give it. */
  inputs?: object[];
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

/** `wordingOf` is asked only when something is wrong. */
export function compareOutcome(
  expectation: Expectation,
  observation: Observation,
  wordingOf?: () => Wording,
): Mismatch | undefined {
  const kind = kindOf(expectation, observation);
  if (kind) {
    const wording = wordingOf?.();
    return {
      kind,
      expected: describeExpectation(expectation, wording),
      actual: describeObservation(observation, wording),
    };
  }
  return expectation.status === 'fail'
    ? undefined
    : compareLogs(expectation.logs, observation.logs, wordingOf);
}

export function compareLogs(expected: Log[], actual: Log[], wordingOf?: () => Wording): Mismatch | undefined {
  if (describeLogs(expected) === describeLogs(actual)) return undefined;
  const wording = wordingOf?.();
  return {
    kind: 'wrong-logs',
    expected: describeLogs(expected, wording),
    actual: describeLogs(actual, wording),
  };
}

function keysOf<K>(...maps: (Map<K, unknown> | undefined)[]): Set<K> {
  return new Set(maps.flatMap((map) => [...(map?.keys() ?? [])]));
}

/** Compares raw slots, so that dirt and misplaced values show before any code reads them. */
export function compareState(
  expected: ExpectedState,
  actual: State,
  wordingOf?: () => Wording,
): Mismatch | undefined {
  for (const address of keysOf<Hex>(expected.storage, actual.storage)) {
    const [right, found] = [expected.storage.get(address), actual.storage.get(address)];
    for (const slot of keysOf(right, found)) {
      const open = expected.opaque.get(address)?.get(slot) ?? 0n;
      const [want, got] = [(right?.get(slot) ?? 0n) & ~open, (found?.get(slot) ?? 0n) & ~open];
      if (want === got) continue;
      const wording = wordingOf?.();
      const words = [right ?? new Map(), found ?? new Map()];
      const where = `slot ${shortHex(slot)}${expected.storage.size > 1 ? ` of ${address}` : ''} holds`;
      const [must, does] = (wording?.address === address &&
        describeSlot(wording, occupantsOf(wording, slot, words), [want, got])) || [
        `${where} ${shortHex(want)}`,
        `${where} ${shortHex(got)}`,
      ];
      return {
        kind: 'wrong-storage',
        expected: must,
        actual: does,
        storage: { inMain: address === [...expected.storage.keys()][0], slot, open },
      };
    }
  }
  for (const address of keysOf<Hex>(expected.balances, actual.balances)) {
    const [want, got] = [expected.balances.get(address) ?? 0n, actual.balances.get(address) ?? 0n];
    if (want === got) continue;
    const owner = wordingOf?.().names?.get(BigInt(address)) ?? address;
    return {
      kind: 'wrong-balance',
      expected: `${owner} holds ${want} wei`,
      actual: `${owner} holds ${got} wei`,
    };
  }
  return undefined;
}
