/** Compares what one transaction did under two configurations. */

import { compareLogs, compareState } from '../outcome.ts';
import type { Hex, Observation } from '../script.ts';
import type { Wording } from '../wording/glossary.ts';
import { describeObservation } from '../wording/outcomes.ts';

/** The bits of storage that hold internal functions, by address and slot. Each build numbers those in its own way. */
export type FunctionBits = Map<Hex, Map<bigint, bigint>>;

export interface Divergence {
  aspect: 'outcome' | 'logs' | 'state';
  /** What each side did. */
  outcomes: [string, string];
}

export function divergenceOf(
  one: Observation,
  other: Observation,
  opaque: FunctionBits,
  wordingOf?: () => Wording,
): Divergence | undefined {
  const fails = (each: Observation): boolean => each.status === 'invalid' || each.status === 'fault';
  if ((one.status !== other.status && !(fails(one) && fails(other))) || one.data !== other.data)
    return {
      aspect: 'outcome',
      outcomes: [describeObservation(one, wordingOf?.()), describeObservation(other, wordingOf?.())],
    };
  const mismatch =
    compareLogs(one.logs, other.logs, wordingOf) ??
    compareState({ ...one.state, opaque }, other.state, wordingOf);
  return (
    mismatch && {
      aspect: mismatch.kind === 'wrong-logs' ? 'logs' : 'state',
      outcomes: [mismatch.expected, mismatch.actual],
    }
  );
}

export function describeAspect({ aspect }: Divergence): string {
  return `the ${aspect} ${aspect === 'logs' ? 'differ' : 'differs'}`;
}
