/** Turns the verdicts on a case into faults, and a fault into the form that is stored and shown. */

import type { FindingKind } from '../../../oracles/kinds.ts';
import {
  narrowedTo,
  type Signature,
  type Split,
  type Symptom,
  shows,
  splitsOf,
  symptomsOf,
} from '../../../oracles/signature.ts';
import { faultsIn, firstFault, type Verdict } from '../../../oracles/verdict.ts';
import { type Draft, idOf } from '../../../reports/finding.ts';
import { resultOf } from '../../../reports/results.ts';
import { type CaseKind, caseJsonOf, sourceFileOf } from '../../kinds/common/kind.ts';

export interface Fault {
  /** The case up to the step that goes wrong. */
  testCase: unknown;
  signature: Signature;
}

/** Each comes with the verdicts on the whole case, as far as they concern it. With `text`, only the faults that hold it. */
export function faultsOf(
  kind: CaseKind,
  testCase: unknown,
  verdicts: Verdict[],
  { text }: { text?: string } = {},
): (Fault & Pick<Split, 'step' | 'verdicts'>)[] {
  const wrongSteps = new Set(verdicts.flatMap(symptomsOf).map(({ step }) => step));
  return splitsOf(verdicts).flatMap((split) => {
    const signature = narrowedTo(text, split.signature, split.verdicts);
    return signature
      ? { ...split, testCase: kind.upTo?.(testCase, split.step, wrongSteps) ?? testCase, signature }
      : [];
  });
}

/** Undefined when no verdict shows the symptom. Without one, everything that is wrong counts. */
export function draftOf(
  kind: CaseKind,
  testCase: unknown,
  verdicts: Verdict[],
  symptom?: Symptom,
): Draft | undefined {
  const verdict = verdicts.find((each) => (symptom ? shows(each, symptom) : firstFault(each)));
  if (!verdict) return undefined;
  const { target } = verdict;
  const faultKind = resultOf(verdict, [], symptom).kind as FindingKind;
  const mismatch = faultsIn(verdict).find((each) => each.kind === faultKind);
  const [source, json] = [kind.print(testCase, target), caseJsonOf(kind, testCase)];
  const { calls, features, identity = json, files } = kind.describe(testCase, target, mismatch);
  return {
    id: idOf(`${faultKind}\n${typeof identity === 'string' ? identity : JSON.stringify(identity)}`),
    kind: faultKind,
    caseKind: kind.name,
    source,
    calls,
    features,
    results: verdicts.map((each) => resultOf(each, calls, symptom)),
    files: { ...files, 'case.json': `${json}\n`, [sourceFileOf(kind)]: source },
  };
}
