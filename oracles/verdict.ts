/** What became of one case under one configuration, whatever its kind. reports/results.ts puts it into words. */

import type { Target } from '../generators/dialect/targets.ts';
import type { TestCall } from '../generators/syntax/isoltest/format.ts';
import type { FindingKind } from './kinds.ts';
import type { Mismatch } from './outcome.ts';
import type { Observation } from './script.ts';

/**
 * Why a compiler gave no bytecode. `rejected`: the source or the settings are invalid. `crash`: it failed itself.
 * `unstable`: it gave two outputs for the input.
 */
export const refusalStatuses = [
  'rejected',
  'stack-too-deep',
  'unimplemented',
  'timeout',
  'crash',
  'unstable',
] as const;
export type RefusalStatus = (typeof refusalStatuses)[number];

/** Why checks were not made. */
export const reasonNames = [
  ...refusalStatuses,
  'unsupported',
  'unsuited',
  'out-of-gas',
  'unspecified',
  'unmodelled',
  'derailed',
  'undeployed',
  'other-fault',
  'fails-unchanged',
  'no-reference',
  'evm-limit',
  'unchanged',
] as const;
export type Reason = (typeof reasonNames)[number];

/** What a case asks of a configuration and does not get. */
export type Unmet =
  | { needs: 'expectations' | 'coder-v1' | 'no-ssa' | 'revert-strings' }
  | { needs: 'pragma' | 'via-yul' | 'evm-version' | 'unsupported-setting'; value: string };

/** The gas of execution, and the bytes of runtime code. */
export interface Measure {
  gas: number;
  size: number;
}

/** Step 0 is the compilation or the deployment, and step n the nth call. */
export interface StepMismatch extends Mismatch {
  step: number;
  /** The function that was called. One wrong function gives one fault, however often it is called. */
  site?: string;
  /** How to name the step, in place of the case's own description of it. */
  call?: string;
  /** In the file that the case was read from. */
  line?: number;
  /** The call used up all of its gas. */
  exhausted?: boolean;
  /** For a case that expects nothing itself: the calls, with what the model or another configuration made of them. */
  expectations?: TestCall[];
  /** Those of a source that the model has read. */
  features?: string[];
}

export interface Judged {
  status: 'judged';
  /** The steps whose outcome was judged; those of them that returned as they had to; those lost for lack of gas. */
  checks: number;
  returned: number;
  starved: number;
  /** Further steps that were not judged, by reason. */
  lost?: Partial<Record<Reason, number>>;
  mismatches: StepMismatch[];
  measure?: Measure;
  /** Why the model did not judge some calls, with how many each. */
  gaps?: Record<string, number>;
}

/** The compiler gave no bytecode, and that is a fault. */
export interface NoCode {
  status: 'no-code';
  kind: FindingKind;
  refusal: RefusalStatus;
  message: string;
  line?: number;
  /** Of the program, where the compiler's analysis still shows them. */
  features?: string[];
}

export interface NotJudged {
  status: 'not-judged';
  reason: Reason;
  /** What the compiler or the printer said. */
  message?: string;
  unmet?: Unmet;
}

export type Ruling = Judged | NoCode | NotJudged;

export type Verdict = Ruling & {
  /** As `--solc` takes it. */
  compiler: string;
  target: Target;
  /** How many checks the case stands for. */
  steps: number;
};

export function nameOf({ compiler, target }: Verdict): string {
  return `${compiler}/${target.pipeline}`;
}

export function refusalOf(verdict: Ruling): RefusalStatus | undefined {
  if (verdict.status === 'judged') return undefined;
  return verdict.status === 'no-code'
    ? verdict.refusal
    : refusalStatuses.find((status) => status === verdict.reason);
}

/** Every step was judged, and none was wrong. */
export function isRight(verdict: Verdict): boolean {
  return verdict.status === 'judged' && verdict.checks === verdict.steps && verdict.mismatches.length === 0;
}

/** All that is wrong, in the order of the steps. */
export function faultsIn(verdict: Ruling): StepMismatch[] {
  if (verdict.status !== 'no-code') return verdict.status === 'judged' ? verdict.mismatches : [];
  const { kind, message, line, features } = verdict;
  return [{ kind, step: 0, line, features, call: 'compilation', expected: 'bytecode', actual: message }];
}

export function firstFault(verdict: Ruling): StepMismatch | undefined {
  return faultsIn(verdict)[0];
}

/** The verdict as it would be if only these of its faults were wrong. The steps of the others count as not judged. */
export function withOnly(verdict: Verdict, keeps: (fault: StepMismatch) => boolean): Verdict {
  const all = faultsIn(verdict);
  const mismatches = all.filter(keeps);
  if (mismatches.length === all.length) return verdict;
  if (verdict.status === 'judged' && mismatches.length > 0) return { ...verdict, mismatches };
  const { compiler, target, steps } = verdict;
  const head = { compiler, target, steps, status: 'not-judged' } as const;
  return verdict.status === 'no-code'
    ? { ...head, reason: verdict.refusal }
    : { ...head, reason: 'other-fault', message: all[0]?.kind };
}

/** Of a whole program: the gas of the calls that returned, and all the code that was deployed. */
export function measureOf(calls: Observation[], deployed: { code: string }[]): Measure {
  return {
    gas: calls.reduce((sum, { status, gasUsed }) => sum + (status === 'return' ? Number(gasUsed) : 0), 0),
    size: deployed.reduce((sum, { code }) => sum + code.length / 2 - 1, 0),
  };
}
