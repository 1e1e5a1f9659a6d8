/** Turns the verdicts on a case into the separate things that are wrong with it. */
import type { Case } from '../../generators/syntax/case.ts';
import { crashDetail, type Signature, type Symptom, symptomKey } from '../../oracles/signature.ts';
import type { Verdict } from './examiner.ts';

export interface Fault {
  /** The case up to the call that goes wrong. */
  testCase: Case;
  signature: Signature;
}

export function symptomsOf(verdict: Verdict): (Symptom & { step: number })[] {
  if (verdict.status === 'crashed')
    return [{ kind: verdict.kind, detail: crashDetail(verdict.message), step: 0 }];
  return verdict.status === 'judged' ? verdict.mismatches.map(({ kind, step }) => ({ kind, step })) : [];
}

export function shows(verdict: Verdict, symptom: Symptom): boolean {
  return symptomsOf(verdict).some((each) => symptomKey(each) === symptomKey(symptom));
}

/** One miscompiled operator goes wrong in many calls; a few faults per case are enough to tell them apart. */
const faultsPerCase = 3;

/** The first fault of each signature, in the order of the calls. */
export function faultsOf(testCase: Case, verdicts: Verdict[]): Fault[] {
  const symptoms = verdicts.map(symptomsOf);
  const all = symptoms.flat().sort((a, b) => a.step - b.step);
  const wrongSteps = new Set(all.map(({ step }) => step));
  const faults = new Map<string, Fault>();
  const seen = new Set<string>();
  for (const { step, ...symptom } of all) {
    const place = `${symptomKey(symptom)} ${testCase.calls[step - 1]?.name}`;
    if (faults.size === faultsPerCase) break;
    if (seen.has(place)) continue;
    seen.add(place);
    const here = symptoms.map((list) =>
      list.some((each) => each.step === step && symptomKey(each) === symptomKey(symptom)),
    );
    const wrong = verdicts.filter((_, index) => here[index]).map(({ configuration }) => configuration);
    // One that went off the rails earlier has said nothing about this call.
    const isRight = (verdict: Verdict): boolean =>
      verdict.status === 'judged' && verdict.checks === verdict.steps && !shows(verdict, symptom);
    const right = verdicts.filter(isRight).map(({ configuration }) => configuration);
    const key = `${symptomKey(symptom)} ${wrong}`;
    if (faults.has(key)) continue;
    const calls = testCase.calls
      .slice(0, step)
      .filter((_, index) => index + 1 === step || !wrongSteps.has(index + 1));
    faults.set(key, { testCase: { ...testCase, calls }, signature: { ...symptom, wrong, right } });
  }
  return [...faults.values()];
}
