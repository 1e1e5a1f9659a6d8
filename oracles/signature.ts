import { causeOf, crashKey } from './crashes.ts';
import { concernsBytecode, type FindingKind } from './kinds.ts';
import { firstFault, nameOf, type StepMismatch, type Verdict } from './verdict.ts';

/** What goes wrong, as far as it must stay the same while a case shrinks. */
export interface Symptom {
  kind: FindingKind;
  /** For a crash, which one. */
  detail?: string;
  /** For a crash, its line in the source of each compiler that has it. */
  lines?: Record<string, number | undefined>;
  /** It counts only where its kind, its call or an outcome holds this text. */
  text?: string;
}

/** A symptom, with the configurations that show it and those that were judged and do not. */
export interface Signature extends Symptom {
  wrong: string[];
  right: string[];
}

/** A case may turn out not to need its wrap, or what the language leaves open in it. */
const narrowerKinds: Partial<Record<FindingKind, FindingKind>> = {
  'wrong-wrap': 'wrong-value',
  'open-difference': 'behaviour-differs',
};

export function symptomKey({ kind, detail = '' }: Symptom): string {
  return `${narrowerKinds[kind] ?? kind} ${detail}`;
}

export function symptomsOf(verdict: Verdict): (Symptom & Pick<StepMismatch, 'step' | 'site'>)[] {
  if (verdict.status === 'no-code')
    return [
      {
        kind: verdict.kind,
        detail: crashKey(verdict.message),
        lines: { [verdict.compiler]: causeOf(verdict.message).line },
        step: 0,
      },
    ];
  return verdict.status === 'judged'
    ? verdict.mismatches.map(({ kind, step, site }) => ({ kind, step, site }))
    : [];
}

export function shows(verdict: Verdict, symptom: Symptom): boolean {
  const line = symptom.lines?.[verdict.compiler];
  const faults = verdict.status === 'judged' ? verdict.mismatches : [firstFault(verdict)];
  const holdsText = ({ kind, call, site, expected, actual }: StepMismatch): boolean =>
    [kind, call ?? site, expected, actual].some((each) => each?.includes(symptom.text ?? ''));
  return symptomsOf(verdict).some(
    (each, index) =>
      holdsText(faults[index] as StepMismatch) &&
      symptomKey(each) === symptomKey(symptom) &&
      (line === undefined || line === each.lines?.[verdict.compiler]),
  );
}

/** One miscompiled operator goes wrong in many calls; a few faults per case are enough to tell them apart. */
const faultsPerCase = 3;

/**
 * The separate things that are wrong with a case: the first step that shows each signature, in their order.
 * With `exhaustive`, no signature is left out for being one of many, or for showing in a function that has another.
 */
export function signaturesOf(
  verdicts: Verdict[],
  { exhaustive = false } = {},
): { signature: Signature; step: number }[] {
  const all = verdicts.flatMap(symptomsOf).sort((a, b) => a.step - b.step);
  const faults = new Map<string, { signature: Signature; step: number }>();
  const seen = new Set<string>();
  for (const { step, site, ...symptom } of all) {
    const place = `${symptomKey(symptom)} ${exhaustive ? step : (site ?? step)}`;
    if (faults.size === faultsPerCase && !exhaustive) break;
    if (seen.has(place)) continue;
    seen.add(place);
    const isWrongHere = (verdict: Verdict): boolean =>
      shows(verdict, symptom) &&
      symptomsOf(verdict).some((each) => each.step === step && symptomKey(each) === symptomKey(symptom));
    // One that went off the rails earlier has said nothing about this call.
    const isRightHere = (verdict: Verdict): boolean =>
      verdict.status === 'judged' && verdict.checks === verdict.steps && !shows(verdict, symptom);
    const wrong = verdicts.filter(isWrongHere).map(nameOf);
    const right = verdicts.filter(isRightHere).map(nameOf);
    const key = `${symptomKey(symptom)} ${wrong}`;
    if (!faults.has(key)) faults.set(key, { signature: { ...symptom, wrong, right }, step });
  }
  return [...faults.values()];
}

/** A fault as a result records it. */
interface Shown {
  kind?: FindingKind;
  call?: string;
  actual?: string;
}

/** The very same fault: a crash of the same cause, or the same wrong outcome of the same call. */
export function isSameFault(one: Shown, other: Shown): boolean {
  const keyOf = ({ kind, call, actual = '' }: Shown): string => {
    // Two builds that are wrong about their own bytecode still have different bytecode.
    const outcome =
      kind && concernsBytecode(kind) ? '' : call === 'compilation' ? crashKey(actual) : `${call} ${actual}`;
    return symptomKey({ kind: kind as FindingKind, detail: outcome });
  };
  return one.kind !== undefined && other.kind !== undefined && keyOf(one) === keyOf(other);
}

/** The signature on those of its configurations whose fault holds the text, if there are any. */
export function narrowedTo(
  text: string | undefined,
  signature: Signature,
  verdicts: Verdict[],
): Signature | undefined {
  if (text === undefined) return signature;
  const showing = verdicts.filter((verdict) => shows(verdict, { ...signature, text })).map(nameOf);
  const wrong = signature.wrong.filter((name) => showing.includes(name));
  return wrong.length > 0 ? { ...signature, wrong, text } : undefined;
}
