/** When two faults are one. */

import { causeOf, crashKey } from './crashes.ts';
import { concernsCompilation, type FindingKind } from './kinds.ts';
import { isSameFault, symptomKey } from './signature.ts';

export interface Described {
  id: string;
  kind: FindingKind;
  known?: string;
  confirmed?: boolean;
  byCause?: boolean;
  features: string[];
  origin?: string;
  results: {
    compiler: string;
    pipeline: string;
    verdict: string;
    kind?: FindingKind;
    call?: string;
    actual?: string;
  }[];
}

function wrongIn({ results }: Described): Described['results'] {
  return results.filter(({ verdict }) => verdict === 'wrong');
}

function namesOf(fault: Described): string[] {
  return wrongIn(fault).map(({ compiler, pipeline }) => `${compiler}/${pipeline}`);
}

/** A hang or a death by signal says nothing of its cause. */
export function hasCause(fault: Described): boolean {
  return (
    fault.kind !== 'compiler-hang' && !/killed|exited with/.test(crashKey(wrongIn(fault)[0]?.actual ?? ''))
  );
}

/** Those without a cause are the same only on the same configurations. */
function crashOf(fault: Described): string {
  return `${fault.kind} ${crashKey(wrongIn(fault)[0]?.actual ?? '')} ${hasCause(fault) ? '' : namesOf(fault)}`;
}

/** Types, conversions and literals vary between cases of one bug. */
export function tellingFeatures({ features }: Pick<Described, 'features'>): string[] {
  return features.filter((feature) => !/^(type|convert|literal):/.test(feature));
}

/** Two assertions of one function may say the same. A compiler that has both crashes tells them apart by their lines. */
function atOtherLines(one: Described, other: Described): boolean {
  const lineOf = ({ actual = '' }): number | undefined => causeOf(actual).line;
  return wrongIn(one).some((a) =>
    wrongIn(other).some((b) => a.compiler === b.compiler && lineOf(a) !== lineOf(b)),
  );
}

function fingerprint(fault: Described): string {
  if (concernsCompilation(fault.kind)) return crashOf(fault);
  return `${symptomKey(fault)} ${namesOf(fault)} ${fault.origin ?? tellingFeatures(fault)}`;
}

export interface Sameness {
  /** Faults on different configurations, or with different outcomes on them, are never one. A gate judges by those. */
  exact?: boolean;
}

/** Which of the wrong configurations are wrong alike. */
function patternOf(fault: Described): string {
  const wrong = wrongIn(fault);
  return `${namesOf(fault)} ${wrong.map((one) => wrong.findIndex((other) => isSameFault(one, other)))}`;
}

/** A crash is told by its cause alone. A known one stands only for the configurations that it was explained on. */
export function isSameCrash(earlier: Described, later: Described, { exact }: Sameness = {}): boolean {
  if (!concernsCompilation(later.kind) || crashOf(earlier) !== crashOf(later) || atOtherLines(earlier, later))
    return false;
  if (exact) return patternOf(earlier) === patternOf(later);
  // Where a known bug needs its constructs too, the cause alone says nothing.
  return (
    !earlier.known ||
    (earlier.byCause === true && namesOf(later).every((name) => namesOf(earlier).includes(name)))
  );
}

/** So many distinct cases are kept for one known bug. Further ones that an experiment confirms are only counted. */
const casesPerKnownBug = 5;

/** Faults are the same when they have the same explanation, or none, and go wrong alike with the same features. */
export function earlierOf<T extends Described>(
  findings: T[],
  later: Described,
  sameness: Sameness = {},
): T | undefined {
  const key = fingerprint(later);
  const peers = findings.filter(
    (earlier) =>
      earlier.known === later.known && (!sameness.exact || patternOf(earlier) === patternOf(later)),
  );
  const isOneOfMany = later.confirmed && !sameness.exact && peers.length >= casesPerKnownBug;
  return (
    findings.find((earlier) => isSameCrash(earlier, later, sameness)) ??
    peers.find(
      (earlier) =>
        earlier.id === later.id ||
        (fingerprint(earlier) === key && !(concernsCompilation(later.kind) && atOtherLines(earlier, later))),
    ) ??
    (isOneOfMany ? peers[0] : undefined)
  );
}

export function withoutDuplicates<T extends Described>(findings: T[], sameness?: Sameness): T[] {
  const kept: T[] = [];
  for (const finding of findings) if (!earlierOf(kept, finding, sameness)) kept.push(finding);
  return kept;
}
