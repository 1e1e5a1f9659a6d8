/** Judges the candidate on cases that stand in files, such as semantic tests. */

import { isRelease } from '../../../generators/dialect/targets.ts';
import { firstFault, isRight, refusalOf, type Verdict } from '../../../oracles/verdict.ts';
import type { TestFinding } from '../../../reports/conformance.ts';
import { idOf, type Result, wrongResults } from '../../../reports/finding.ts';
import { describeReason, resultOf } from '../../../reports/results.ts';
import type { CaseFile } from '../../kinds/common/kind.ts';
import type { Laboratory } from '../cases/laboratory.ts';
import { type FileRun, findingsInFile } from '../suite/results.ts';
import type { GateFindings, Sides, Standing } from './sides.ts';
import { baselineHas } from './standing.ts';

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

/** Two lines of a test may make the same call. */
function resultWithLine(verdict: Verdict): Result {
  const result = resultOf(verdict);
  return result.call && result.call !== 'compilation'
    ? { ...result, call: `${firstFault(verdict)?.line}` }
    : result;
}

export async function judgeFile(
  laboratory: Laboratory,
  sides: Sides,
  { file, verdicts }: FileRun,
  found: GateFindings,
): Promise<void> {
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
    const earlier = of(sides.baseline.name).map((each) =>
      resultWithLine(each === old && before ? before : each),
    );
    if (fault && (await baselineHas(laboratory, sides, resultWithLine(after), earlier))) standing = 'shared';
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
    const findings = findingsInFile(
      file,
      group,
      (verdict) => standing !== 'findings' || isRelease(verdict.compiler),
    ).map((finding) => ({
      ...finding,
      id: idOf(standing + finding.id),
    }));
    found[standing].push(...(standing === 'fixed' ? findings : findings.filter(isCandidates)));
  }
}
