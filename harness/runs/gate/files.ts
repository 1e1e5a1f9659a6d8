/** Judges the candidate on cases that stand in files, such as semantic tests. */

import { concernsCompilation } from '../../../oracles/kinds.ts';
import { firstFault, isRight, refusalOf, type StepMismatch, type Verdict } from '../../../oracles/verdict.ts';
import type { TestFinding } from '../../../reports/conformance.ts';
import { idOf, wrongResults } from '../../../reports/finding.ts';
import { describeReason } from '../../../reports/results.ts';
import type { CaseFile } from '../../kinds/common/kind.ts';
import { type FileRun, findingsInFile } from '../suite/results.ts';
import type { GateFindings, Sides, Standing } from './sides.ts';

/** Alone, a compiler that gives no bytecode is only not judged. Beside one that does, it is at fault. */
function strictly(verdict: Verdict, other: Verdict | undefined): Verdict {
  const refusal = refusalOf(verdict);
  if (verdict.status === 'judged' || !refusal || refusal === 'crash' || other?.status !== 'judged')
    return verdict;
  const message = verdict.status === 'no-code' ? verdict.message : describeReason(verdict);
  const kind = refusal === 'timeout' ? 'compiler-hang' : 'refused-source';
  return { ...verdict, status: 'no-code', kind, refusal, message };
}

/** Between two series the language may change. */
function mayBreak(
  { baseline, candidate, crossesSeries }: Sides,
  { kind, testCase }: CaseFile,
  verdict: Verdict,
): boolean {
  const fault = firstFault(verdict);
  if (!crossesSeries || !fault) return false;
  if (fault.kind === 'refused-source') return refusalOf(verdict) === 'rejected';
  return kind.restsOnChange?.(testCase, fault, [baseline.version, candidate.version]) ?? false;
}

/** A test stops at its first failure, so a candidate that gets further than the baseline is no worse. */
function hadFault(
  { kind, line = 0 }: StepMismatch,
  before: Verdict | undefined,
  baseline: Verdict[],
): boolean {
  const failsAlike = (old: Verdict): boolean =>
    firstFault(old)?.kind === kind && (firstFault(old)?.line ?? 0) <= line;
  if (before?.status === 'judged') return failsAlike(before);
  // Under this pipeline the baseline gave no code at all.
  return Boolean(before && refusalOf(before) && concernsCompilation(kind)) || baseline.some(failsAlike);
}

export function judgeFile(sides: Sides, { file, verdicts }: FileRun, found: GateFindings): void {
  const groups = new Map<Standing, Verdict[]>();
  const of = (name: string): Verdict[] => verdicts.filter(({ compiler }) => compiler === name);
  for (const pipeline of sides.pipelines) {
    const [old, fresh] = [sides.baseline, sides.candidate].map(({ name }) =>
      of(name).find(({ target }) => target.pipeline === pipeline),
    );
    const [before, after] = [old && strictly(old, fresh), strictly(fresh as Verdict, old)];
    if (before?.status === 'judged' && after.status === 'judged' && before.measure && after.measure)
      found.measure(pipeline, before.measure, after.measure);
    const fault = firstFault(after);
    let standing: Standing | undefined;
    if (fault && hadFault(fault, before, of(sides.baseline.name))) standing = 'shared';
    else if (fault) standing = mayBreak(sides, file, after) ? 'breaking' : 'findings';
    else if (before && firstFault(before) && isRight(after) && !mayBreak(sides, file, before))
      standing = 'fixed';
    const pair = before && sides.baseline !== sides.candidate ? [before, after] : [after];
    if (standing) groups.set(standing, [...(groups.get(standing) ?? []), ...pair]);
  }
  const isCandidates = (finding: TestFinding): boolean =>
    wrongResults(finding).some(({ compiler }) => compiler === sides.candidate.name);
  for (const [standing, group] of groups) {
    // The same line may be shared under one pipeline and new under another.
    const findings = findingsInFile(file, group).map((finding) => ({
      ...finding,
      id: idOf(standing + finding.id),
    }));
    found[standing].push(...(standing === 'fixed' ? findings : findings.filter(isCandidates)));
  }
}
