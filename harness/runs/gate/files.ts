/** Judges the candidate on cases that stand in files, such as semantic tests. */

import { isRelease } from '../../../generators/dialect/targets.ts';
import {
  faultsIn,
  isRight,
  refusalOf,
  type StepMismatch,
  type Verdict,
  withOnly,
} from '../../../oracles/verdict.ts';
import type { Excuse } from '../../../reports/account.ts';
import type { TestFinding } from '../../../reports/conformance.ts';
import { addCounts } from '../../../reports/counts.ts';
import { idOf, type Result, wrongResults } from '../../../reports/finding.ts';
import { describeReason, resultOf, wrongResultsOf } from '../../../reports/results.ts';
import { checksOf, countWrong } from '../../../reports/statistics.ts';
import type { CaseFile } from '../../kinds/common/kind.ts';
import { type FileRun, findingsInFile } from '../suite/results.ts';
import type { GateFindings, Sides, Standing } from './sides.ts';
import { baselineHas } from './standing.ts';

/** Alone, a compiler that gives no bytecode is only not judged. Beside one that does, it is at fault. */
function strictly(verdict: Verdict, other: Verdict | undefined): Verdict {
  const refusal = refusalOf(verdict);
  if (
    verdict.status === 'judged' ||
    !refusal ||
    refusal === 'crash' ||
    refusal === 'unstable' ||
    other?.status !== 'judged'
  )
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
  fault: StepMismatch,
): boolean {
  if (!crossesSeries) return false;
  if (fault.kind === 'refused-source') return refusalOf(verdict) === 'rejected';
  return kind.restsOnChange?.(testCase, fault, [baseline.version, candidate.version]) ?? false;
}

/** One result for each wrong line, or else one that says why there is none. Two lines of a test may make the same call. */
function resultsByLine(verdict: Verdict): Result[] {
  const faults = faultsIn(verdict);
  if (faults.length === 0) return [resultOf(verdict)];
  return wrongResultsOf(verdict).map((result, index) =>
    result.call && result.call !== 'compilation'
      ? { ...result, call: `${result.call} ${faults[index]?.line}` }
      : result,
  );
}

/** Each wrong line of the candidate is judged alone, so one that the baseline shares hides no other. */
export function judgeFile(sides: Sides, { file, verdicts }: FileRun, found: GateFindings): void {
  const groups = new Map<Standing, Verdict[]>();
  const of = (name: string): Verdict[] => verdicts.filter(({ compiler }) => compiler === name);
  const checks = checksOf(verdicts);
  const add = (standing: Standing, wrong: Verdict, beside: (Verdict | undefined)[]): void => {
    const pair = sides.baseline === sides.candidate ? [wrong] : beside.flatMap((each) => each ?? []);
    groups.set(standing, [...(groups.get(standing) ?? []), ...pair]);
  };
  const excuse = (name: Excuse, verdict: Verdict): void => {
    const number = countWrong(verdict);
    if (number > 0) addCounts(checks, { wrong: -number, excused: { [name]: number } });
  };
  for (const pipeline of sides.pipelines) {
    const [old, fresh] = [sides.baseline, sides.candidate].map(({ name }) =>
      of(name).find(({ target }) => target.pipeline === pipeline),
    );
    const [before, after] = [old && strictly(old, fresh), strictly(fresh as Verdict, old)];
    if (before?.status === 'judged' && after.status === 'judged' && before.measure && after.measure)
      found.measure(pipeline, before.measure, after.measure);
    const earlier = of(sides.baseline.name).flatMap((each) =>
      resultsByLine(each === old && before ? before : each),
    );
    const [faults, results] = [faultsIn(after), resultsByLine(after)];
    const standings = faults.map((_, index): Standing => {
      if (baselineHas(sides, results[index] as Result, earlier)) return 'shared';
      // After a line that the series changes, the state may be another.
      return faults.slice(0, index + 1).some((each) => mayBreak(sides, file, after, each))
        ? 'breaking'
        : 'findings';
    });
    for (const standing of new Set(standings)) {
      const own =
        after.status === 'judged'
          ? withOnly(after, (fault) => standings[faults.indexOf(fault)] === standing)
          : after;
      const [{ step }] = faultsIn(own) as [StepMismatch];
      add(standing, own, [
        before && withOnly(before, (fault) => standing !== 'findings' || fault.step === step),
        own,
      ]);
      if (standing !== 'findings') excuse(standing, own);
    }
    if (!before || old === fresh) continue;
    const [oldFault] = faultsIn(before);
    if (oldFault && isRight(after) && !mayBreak(sides, file, before, oldFault))
      add('fixed', before, [before, after]);
    excuse(standings.includes('shared') ? 'shared' : 'fixed', before);
  }
  found.entries.push(checks);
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
