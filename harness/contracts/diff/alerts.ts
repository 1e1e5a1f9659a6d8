/** Puts what became of one call under each build into alerts. */

import type { Place } from '../../../generators/syntax/solc-ast.ts';
import type { Action } from '../../../oracles/contracts/accounts.ts';
import type { Divergence } from '../../../oracles/contracts/differences.ts';
import type { Alert } from '../../../reports/contracts.ts';
import { placeOfFunction, type Subject } from '../search/subject.ts';
import type { Opinion } from './referee.ts';

export interface Difference extends Divergence {
  verdict: 'difference' | 'documented' | 'tolerated';
  explanation: string;
  place?: Place;
  hint?: string;
}

/** The explanation where no difference between builds accounts for what the model objects to. */
export const againstSource = 'the code does not do what the source says';

interface Standing {
  name: string;
  /** From the baseline. */
  difference?: Difference;
  /** The model's, if it judged the call. */
  ruling?: Exclude<Opinion, { gap: string }>;
  outcome(): string | undefined;
}

/** Which of the builds are wrong, as far as the model can say. */
function blameAmong(builds: Standing[]): Pick<Alert, 'wrong' | 'right' | 'expected'> {
  const judged = builds.filter(({ ruling }) => ruling);
  const [wrong, right] = [
    judged.filter(({ ruling }) => ruling?.mismatch),
    judged.filter(({ ruling }) => !ruling?.mismatch),
  ];
  const namesOf = (some: Standing[]): string[] => some.map(({ name }) => name);
  if (judged.length === 0) return {};
  return {
    wrong: namesOf(wrong),
    right: namesOf(right),
    expected: wrong[0]?.ruling?.mismatch?.expected ?? right[0]?.ruling?.expected(),
  };
}

/** One for each explanation, which names the builds that it holds for. One more where the model alone objects. The baseline is first. */
export function alertsOn(subject: Subject, { name: called }: Action, builds: Standing[]): Alert[] {
  const [baseline] = builds as [Standing];
  const alerts = new Map<string, Alert>();
  const add = (
    kind: Alert['kind'],
    explanation: string,
    outcomes: Record<string, string>,
    { place, hint }: Partial<Difference> = {},
  ): void => {
    const { file, line, column } = place ?? placeOfFunction(subject, called);
    const key = `${kind} ${explanation} ${file} ${line}`;
    const all = { ...alerts.get(key)?.outcomes, ...outcomes };
    const blame = kind === 'difference' && blameAmong(builds.filter(({ name }) => name in all));
    alerts.set(key, {
      key,
      kind,
      file,
      line,
      column,
      message: `in ${called}, ${explanation}`,
      ...(hint && { hint }),
      outcomes: all,
      ...blame,
    });
  };
  for (const { name, difference } of builds)
    if (difference)
      add(
        difference.verdict,
        difference.explanation,
        { [baseline.name]: difference.outcomes[0], [name]: difference.outcomes[1] },
        difference,
      );
  const blamed = [...alerts.values()].flatMap(({ wrong = [] }) => wrong);
  if (builds.some(({ name, ruling }) => ruling?.mismatch && !blamed.includes(name))) {
    const outcomes = builds.map(({ name, ruling, outcome }) => [name, ruling?.mismatch?.actual ?? outcome()]);
    add('difference', againstSource, Object.fromEntries(outcomes.filter(([, outcome]) => outcome)));
  }
  return [...alerts.values()];
}
