/** Puts a fault and its verdicts into the form that is stored and shown. */

import { createHash } from 'node:crypto';
import { censusOf } from '../../generators/features/census.ts';
import { printProgram } from '../../generators/printer/program.ts';
import type { Case } from '../../generators/syntax/case.ts';
import { caseToJson } from '../../generators/syntax/schema.ts';
import { concernsBytecode } from '../../oracles/kinds.ts';
import { type Symptom, symptomKey } from '../../oracles/signature.ts';
import { describeCalls } from '../../reports/calls.ts';
import type { Finding, Result } from '../../reports/finding.ts';
import { exportSemanticTest } from '../../reports/isoltest.ts';
import { reasons } from '../../reports/summary.ts';
import { type StandardInput, standardInput } from '../compilers/input.ts';
import type { Verdict } from './examiner.ts';
import { shows } from './faults.ts';
import { traceOf } from './source.ts';

/** A finding that has no place in a run yet. */
export interface Draft
  extends Pick<
    Finding,
    'id' | 'kind' | 'source' | 'calls' | 'features' | 'results' | 'shrinking' | 'culprit' | 'origin'
  > {
  /** What `case.json` holds. */
  caseJson: string;
  /** For the first wrong configuration. */
  input: StandardInput;
  /** The case in solc's semantic-test format. */
  semanticTest: string;
}

/** With a symptom, only that counts as wrong; other mismatches are other findings. */
export function resultOf(verdict: Verdict, calls: string[], symptom?: Symptom): Result {
  const { configuration, target } = verdict;
  const head = { compiler: configuration.slice(0, configuration.lastIndexOf('/')), ...target };
  if (verdict.status === 'not-judged')
    return {
      ...head,
      verdict: 'not-judged',
      reason: `${reasons[verdict.reason]}: ${verdict.message.split('\n')[0]}`,
    };
  if (verdict.status === 'crashed') {
    if (symptom && !shows(verdict, symptom)) return { ...head, verdict: 'not-judged', reason: reasons.crash };
    return {
      ...head,
      verdict: 'wrong',
      kind: verdict.kind,
      call: 'compilation',
      expected: 'bytecode',
      actual: verdict.message,
    };
  }
  const mismatch = verdict.mismatches.find((each) => !symptom || symptomKey(each) === symptomKey(symptom));
  if (mismatch)
    return {
      ...head,
      verdict: 'wrong',
      kind: mismatch.kind,
      call: concernsBytecode(mismatch.kind) ? 'compilation' : calls[mismatch.step],
      expected: mismatch.expected,
      actual: mismatch.actual,
    };
  if (verdict.mismatches.length > 0)
    return { ...head, verdict: 'not-judged', reason: `wrong in another way: ${verdict.mismatches[0]?.kind}` };
  return verdict.starved > 0
    ? { ...head, verdict: 'not-judged', reason: reasons['out-of-gas'] }
    : { ...head, verdict: 'right' };
}

/** Undefined when no verdict shows the symptom. */
export function draftOf(testCase: Case, verdicts: Verdict[], symptom?: Symptom): Draft | undefined {
  const calls = describeCalls(testCase);
  const results = verdicts.map((verdict) => resultOf(verdict, calls, symptom));
  const first = results.findIndex(({ verdict }) => verdict === 'wrong');
  const { kind } = results[first] ?? {};
  const verdict = verdicts[first];
  if (!kind || !verdict) return undefined;
  const { target } = verdict;
  const mismatch =
    verdict.status === 'judged' ? verdict.mismatches.find((each) => each.kind === kind) : undefined;
  const source = printProgram(testCase.program, target);
  const caseJson = caseToJson(testCase);
  // The reach says what the case was generated for, not what it is.
  const { reach: _, ...essence } = JSON.parse(caseJson) as Record<string, unknown>;
  const id = createHash('sha256')
    .update(`${kind}\n${JSON.stringify(essence)}`)
    .digest('hex')
    .slice(0, 12);
  const input = standardInput(source, target, testCase.tuning);
  return {
    id,
    kind,
    source,
    calls,
    features: censusOf(testCase, traceOf(testCase, target)).generated,
    results,
    caseJson,
    input,
    semanticTest: exportSemanticTest(testCase, target, mismatch),
  };
}
