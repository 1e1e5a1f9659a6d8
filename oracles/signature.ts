import { causeOf, crashOnOneInput } from './crashes.ts';
import { concernsBytecode, concernsCompilation, type FindingKind } from './kinds.ts';
import { faultsIn, firstFault, nameOf, type StepMismatch, type Verdict, withOnly } from './verdict.ts';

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
  /** The letters of optimiser steps without which it shows too. Without any others, it does not. */
  despite?: string;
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
  return faultsIn(verdict).map(({ kind, step, site, actual }) => ({
    kind,
    step,
    ...(verdict.status === 'no-code' || concernsCompilation(kind)
      ? { detail: crashOnOneInput(actual), lines: { [verdict.compiler]: causeOf(actual).line } }
      : { site }),
  }));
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

/** One separate thing that is wrong with a case. */
export interface Split {
  signature: Signature;
  /** The first step that shows it. */
  step: number;
  /** The verdicts, with this fault alone. */
  verdicts: Verdict[];
}

/**
 * Every wrong step of every verdict goes into exactly one split. Steps are together if they go wrong alike, in one
 * function, on the same configurations. Those with a signature of their own come first, in the order of their steps.
 */
export function splitsOf(verdicts: Verdict[]): Split[] {
  const all = verdicts
    .flatMap((verdict) => {
      const faults = faultsIn(verdict);
      return symptomsOf(verdict).map(({ step, site, ...symptom }, index) => ({
        verdict,
        step,
        site,
        symptom,
        fault: faults[index] as StepMismatch,
      }));
    })
    .sort((a, b) => a.step - b.step);
  const groups = new Map<string, { signature: Signature; step: number; members: typeof all }>();
  for (const each of all) {
    const { step, site, symptom } = each;
    const alike = all.filter(
      (other) =>
        other.step === step &&
        symptomKey(other.symptom) === symptomKey(symptom) &&
        shows(other.verdict, symptom),
    );
    const wrong = verdicts.filter((verdict) => alike.some((other) => other.verdict === verdict)).map(nameOf);
    // One that went off the rails earlier has said nothing about this call.
    const right = verdicts
      .filter(
        (verdict) =>
          verdict.status === 'judged' && verdict.checks === verdict.steps && !shows(verdict, symptom),
      )
      .map(nameOf);
    const key = `${symptomKey(symptom)} ${wrong} ${site}`;
    const group = groups.get(key) ?? { signature: { ...symptom, wrong, right }, step, members: [] };
    groups.set(key, { ...group, members: [...group.members, each] });
  }
  const splits = [...groups.values()].map(({ members, ...split }) => {
    const isMember = (verdict: Verdict, fault: StepMismatch): boolean =>
      members.some(
        (each) => each.verdict === verdict && (verdict.status !== 'judged' || each.fault === fault),
      );
    return {
      ...split,
      verdicts: verdicts.map((verdict) => withOnly(verdict, (fault) => isMember(verdict, fault))),
    };
  });
  const keyOf = ({ signature }: Split): string => `${symptomKey(signature)} ${signature.wrong}`;
  const isRepeat = (split: Split): number =>
    Number(splits.find((other) => keyOf(other) === keyOf(split)) !== split);
  return splits.toSorted((a, b) => isRepeat(a) - isRepeat(b));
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
      kind && concernsBytecode(kind)
        ? ''
        : call === 'compilation'
          ? crashOnOneInput(actual)
          : `${call} ${actual}`;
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
