/** When two faults are one. */
import { concernsCompilation, type FindingKind } from './kinds.ts';
import { crashDetail, symptomKey } from './signature.ts';

export interface Described {
  id: string;
  kind: FindingKind;
  known?: string;
  features: string[];
  origin?: string;
  results: { compiler: string; pipeline: string; verdict: string; actual?: string }[];
}

function wrongIn({ results }: Described): Described['results'] {
  return results.filter(({ verdict }) => verdict === 'wrong');
}

function namesOf(fault: Described): string[] {
  return wrongIn(fault).map(({ compiler, pipeline }) => `${compiler}/${pipeline}`);
}

/** A hang or a death by signal says nothing of its cause, so those are the same only on the same configurations. */
function crashOf(fault: Described): string {
  const detail = crashDetail(wrongIn(fault)[0]?.actual ?? '');
  const isMute = fault.kind === 'compiler-hang' || /killed|exited with/.test(detail);
  return `${fault.kind} ${detail} ${isMute ? namesOf(fault) : ''}`;
}

function fingerprint(fault: Described): string {
  if (concernsCompilation(fault.kind)) return `${fault.known ?? ''} ${crashOf(fault)}`;
  if (fault.known) return fault.known;
  const features = fault.features.filter((feature) => !/^(type|convert|literal):/.test(feature));
  return `${symptomKey(fault)} ${namesOf(fault)} ${fault.origin ?? features}`;
}

/** A crash is told by its message alone. A known one stands only for the configurations that it was explained on. */
export function isSameCrash(earlier: Described, later: Described): boolean {
  if (!concernsCompilation(later.kind) || crashOf(earlier) !== crashOf(later)) return false;
  return !earlier.known || namesOf(later).every((name) => namesOf(earlier).includes(name));
}

/** Faults are the same when one known bug explains them, or when they go wrong alike with the same features. */
export function earlierOf<T extends Described>(findings: T[], later: Described): T | undefined {
  const key = fingerprint(later);
  return (
    findings.find((earlier) => isSameCrash(earlier, later)) ??
    findings.find((earlier) => earlier.id === later.id || fingerprint(earlier) === key)
  );
}

export function withoutDuplicates<T extends Described>(findings: T[]): T[] {
  const kept: T[] = [];
  for (const finding of findings) if (!earlierOf(kept, finding)) kept.push(finding);
  return kept;
}
