/** Puts verdicts into the words that findings store and show. */

import { concernsBytecode, concernsCompilation, type FindingKind } from '../oracles/kinds.ts';
import { type Symptom, shows, symptomKey } from '../oracles/signature.ts';
import {
  faultsIn,
  firstFault,
  type Judged,
  type NotJudged,
  type Reason,
  refusalStatuses,
  type Unmet,
  type Verdict,
} from '../oracles/verdict.ts';
import {
  type CaseFinding,
  type Experiment,
  type Finding,
  isShrunk,
  type Result,
  type Sighting,
  type Triage,
  wrongResults,
} from './finding.ts';
import { describeDate } from './stamp.ts';
import type { FuzzStats } from './summary.ts';
import { describeConditions } from './triage/conditions.ts';

/** What each reason for a check that was not made means. */
export const reasons: Record<Reason, string> = {
  rejected: 'the compiler refused the program',
  unsupported: 'the release has no such syntax',
  unsuited: 'the case is not for this configuration',
  'stack-too-deep': 'stack too deep',
  unimplemented: 'not implemented in the compiler',
  timeout: 'the compiler ran out of time or memory',
  crash: 'the compiler crashed',
  unstable: 'the compiler gave two outputs for one input',
  'out-of-gas': 'out of gas',
  unspecified: 'the language leaves the outcome open',
  unmodelled: 'the model does not judge it',
  derailed: 'an earlier wrong call left another state',
  undeployed: 'the deployment fails, as it must',
  'other-fault': 'wrong in another way',
  'fails-unchanged': 'the unchanged program does not pass',
  'no-reference': 'no other build could make the calls',
  'evm-limit': 'it met a limit of the EVM',
  unchanged: 'both compilers give the same code',
};

function describeUnmet(unmet: Unmet): string {
  switch (unmet.needs) {
    case 'unsupported-setting':
      return unmet.value;
    case 'expectations':
      return 'it expects nothing';
    case 'pragma':
      return `it is for solidity ${unmet.value}`;
    case 'via-yul':
      return `it has compileViaYul: ${unmet.value}`;
    case 'coder-v1':
      return 'it is for ABI coder v1 only';
    case 'no-ssa':
      return 'it has compileViaSSACFG: false';
    case 'revert-strings':
      return 'revertStrings needs 0.6.3';
    case 'evm-version':
      return `it needs EVM version ${unmet.value}`;
  }
}

export function describeReason({ reason, message, unmet }: Omit<NotJudged, 'status'>): string {
  if (unmet) return describeUnmet(unmet);
  return message ? `${reasons[reason]}: ${message.split('\n')[0]}` : reasons[reason];
}

function notJudged(
  { compiler, version, pipeline, evmVersion }: Omit<Result, 'verdict'>,
  why: Omit<NotJudged, 'status'>,
): Result {
  const head = { compiler, version, pipeline, evmVersion };
  return { ...head, verdict: 'not-judged', cause: why.reason, reason: describeReason(why) };
}

/** A wrong result as it stands in a finding about another fault. */
export function asOtherFault(result: Omit<Result, 'verdict'>, kind: FindingKind): Result {
  return notJudged(
    result,
    concernsCompilation(kind) ? { reason: 'crash' } : { reason: 'other-fault', message: kind },
  );
}

/** Why a verdict with no mismatch still does not show that the case is right. */
function gapIn({ starved, lost = {} }: Judged): Reason | undefined {
  if (starved > 0) return 'out-of-gas';
  return refusalStatuses.find((status) => lost[status]);
}

/** One result for each thing that is wrong. */
export function wrongResultsOf(verdict: Verdict, calls: string[] = []): Result[] {
  return faultsIn(verdict).map((fault) =>
    resultOf(verdict.status === 'judged' ? { ...verdict, mismatches: [fault] } : verdict, calls),
  );
}

/** `calls` describes the case's steps. With a symptom, only that counts as wrong. */
export function resultOf(verdict: Verdict, calls: string[] = [], symptom?: Symptom): Result {
  const head = { compiler: verdict.compiler, ...verdict.target };
  if (verdict.status === 'not-judged') return notJudged(head, verdict);
  const first = firstFault(verdict);
  if (!first) {
    const reason =
      verdict.status === 'judged' && !(symptom && concernsCompilation(symptom.kind)) && gapIn(verdict);
    return reason ? notJudged(head, { reason }) : { ...head, verdict: 'right' };
  }
  if (symptom && !shows(verdict, symptom)) return asOtherFault(head, first.kind);
  const matching =
    symptom && verdict.status === 'judged'
      ? verdict.mismatches.find((each) => symptomKey(each) === symptomKey(symptom))
      : undefined;
  const { kind, step, call, expected, actual } = matching ?? first;
  return {
    ...head,
    verdict: 'wrong',
    kind,
    call: concernsBytecode(kind) ? 'compilation' : (call ?? calls[step]),
    expected,
    actual,
  };
}

function describeExperiment({ on, release, pipeline, outcome }: Experiment): string {
  const where = `${release}/${pipeline}`;
  if (outcome === 'unavailable') return `solc ${release} could not be fetched`;
  if (on === 'reproducer')
    return `its reproducer ${outcome === 'same' ? 'crashes' : 'does not crash'} at the same place on ${where}`;
  const words = {
    right: 'right',
    same: 'wrong in the same way',
    different: 'wrong in another way',
    'not-judged': 'not judged',
  };
  return `${words[outcome]} on ${where}${on === 'fix' ? ', which has the fix' : ''}`;
}

/** What bisecting found, in words that claim no more than the releases that could run the case have shown. */
export function describeRange({
  pipeline,
  firstBad,
  lastGood,
  firstFixed,
  remark,
}: Omit<Triage, 'date' | 'bug'>): string {
  if (!firstBad) return remark ?? 'not known';
  const before = lastGood ? ` (${lastGood} is right)` : '';
  const after = firstFixed ? `first fixed ${firstFixed}` : 'no fix found';
  return `first bad ${firstBad} under ${pipeline}${before}; ${after}${remark ? `; ${remark}` : ''}`;
}

/** What a report says beside a finding's case, as labelled values. */
export function factsOfCase(
  finding: CaseFinding & Partial<Pick<Finding, 'date' | 'firstSeen' | 'lastSeen'>>,
): [label: string, value: string][] {
  const { known, confirmed, byCause, experiments = [], culprit, origin, file, accepted, triage } = finding;
  const builds = wrongResults(finding).flatMap(({ longVersion, evmVersion }) =>
    longVersion ? `solc ${longVersion}, EVM ${evmVersion}` : [],
  );
  const seen = (sighting?: Sighting): string | undefined =>
    sighting && `${describeDate(sighting.date)}, on ${sighting.builds.join(', ')}`;
  const told = (name?: string): string =>
    [...new Set(experiments.filter(({ bug }) => bug === name).map(describeExperiment))].join('; ');
  const evidence =
    told(known) ||
    (byCause || (confirmed && finding.kind === 'compiler-crash') ? 'the crash has its cause' : '');
  const others = known ? [] : [...new Set(experiments.map(({ bug }) => bug))];
  const facts = {
    'known bug': !accepted && known,
    accepted: accepted && `${accepted.reason} (as ${accepted.id}, on ${accepted.date})`,
    [confirmed === false ? 'not confirmed' : 'confirmed']: known && evidence,
    ...Object.fromEntries(others.map((name) => [`not explained by ${name}`, told(name)])),
    'at fault': culprit,
    releases: triage && describeRange(triage),
    'reached in': triage?.conditions && describeConditions(triage.conditions),
    bug: triage?.bug,
    'made from': origin,
    'wrong with': [...new Set(builds)].join('; '),
    found: !finding.firstSeen && finding.date,
    'first seen': seen(finding.firstSeen),
    'last seen': seen(finding.lastSeen),
    'not minimal':
      !file &&
      (origin === undefined || origin !== finding.path) &&
      !isShrunk(finding) &&
      `shrinking did not finish${known ? '' : ', so it may still be a known bug'}; soldiff shrink goes on`,
  };
  return Object.entries(facts).filter((fact): fact is [string, string] => Boolean(fact[1]));
}

/** One line for each input that was left out, with its reasons. */
export function describeLeftOut(leftOut: FuzzStats['leftOut']): string[] {
  return Object.entries(leftOut).map(([path, why]) => `${path}: not judged: ${Object.keys(why).join('; ')}`);
}
