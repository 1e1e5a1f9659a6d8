/** Judges the candidate on semantic tests. */

import { createHash } from 'node:crypto';
import { atLeast } from '../../generators/dialect/targets.ts';
import { concernsCompilation } from '../../oracles/kinds.ts';
import { panicSelector } from '../../oracles/model/signals.ts';
import type { TestFinding } from '../../reports/conformance.ts';
import { pragmasOf } from '../conform/applicability.ts';
import type { TestFile } from '../conform/files.ts';
import { type FileRun, findingsIn } from '../conform/results.ts';
import type { TestResult } from '../conform/run.ts';
import type { Docket, Sides, Standing } from './sides.ts';

/** Alone, a compiler that gives no bytecode is only not judged. Beside one that does, it is at fault. */
function strictly(result: TestResult, other: TestResult | undefined): TestResult {
  const { refusal, reason, actual } = result;
  if (!refusal || refusal === 'crash' || !other || other.refusal || other.verdict === 'not-judged')
    return result;
  const kind = refusal === 'timeout' ? 'compiler-hang' : 'refused-source';
  return {
    ...result,
    verdict: 'wrong',
    kind,
    call: 'compilation',
    expected: 'bytecode',
    actual: actual ?? reason,
    reason: undefined,
  };
}

/** A test that does not say which releases it is for may rest on what a new series is documented to change. */
function mayBreak(
  { baseline, candidate, crossesSeries }: Sides,
  { test }: TestFile,
  { kind, refusal, expected = '', actual = '' }: TestResult,
): boolean {
  if (!crossesSeries) return false;
  if (kind === 'refused-source') return refusal === 'rejected';
  if (kind !== 'failed-expectation' || pragmasOf(test).length > 0) return false;
  const crosses = (release: string): boolean =>
    atLeast(baseline.version, release) !== atLeast(candidate.version, release);
  const scales = test.sources.some(({ content }) => /[\w)] *(\*\*|<<|>>)/.test(content));
  return (
    (crosses('0.8.0') && (expected + actual).includes(panicSelector)) ||
    (scales && ['0.5.0', '0.6.0', '0.7.0', '0.8.0'].some(crosses))
  );
}

/** A test stops at its first failure, so a candidate that gets further than the baseline is no worse. */
function hadFault(
  { kind, line = 0 }: TestResult,
  before: TestResult | undefined,
  baseline: TestResult[],
): boolean {
  const failsAlike = (old: TestResult): boolean =>
    old.verdict === 'wrong' && old.kind === kind && (old.line ?? 0) <= line;
  if (before && !before.refusal && before.verdict !== 'not-judged') return failsAlike(before);
  // Under this pipeline the baseline gave no code at all.
  return (
    (before?.refusal !== undefined && kind !== undefined && concernsCompilation(kind)) ||
    baseline.some(failsAlike)
  );
}

export function judgeTest(sides: Sides, { file, results }: FileRun, docket: Docket): void {
  const groups = new Map<Standing, TestResult[]>();
  const of = (name: string): TestResult[] => results.filter(({ compiler }) => compiler === name);
  for (const pipeline of sides.pipelines) {
    const [old, fresh] = [sides.baseline, sides.candidate].map(({ name }) =>
      of(name).find((result) => result.pipeline === pipeline),
    );
    const [before, after] = [old && strictly(old, fresh), strictly(fresh as TestResult, old)];
    if (before?.measure && after.measure) docket.measure(pipeline, before.measure, after.measure);
    const wasWrong = hadFault(after, before, of(sides.baseline.name));
    let standing: Standing | undefined;
    if (after.verdict === 'wrong')
      standing = wasWrong ? 'shared' : mayBreak(sides, file, after) ? 'breaking' : 'findings';
    else if (before?.verdict === 'wrong' && after.verdict === 'right')
      standing = mayBreak(sides, file, before) ? undefined : 'fixed';
    if (standing)
      groups.set(standing, [
        ...(groups.get(standing) ?? []),
        ...(before && sides.baseline !== sides.candidate ? [before] : []),
        after,
      ]);
  }
  for (const [standing, group] of groups) {
    // The same line may be shared under one pipeline and new under another.
    const distinct = (finding: TestFinding): TestFinding => ({
      ...finding,
      id: createHash('sha256')
        .update(standing + finding.id)
        .digest('hex')
        .slice(0, 12),
    });
    const findings = findingsIn(file, group, true).map(distinct);
    const isCandidates = ({ results: each }: TestFinding): boolean =>
      each.some(({ compiler, verdict }) => verdict === 'wrong' && compiler === sides.candidate.name);
    docket[standing].push(...(standing === 'fixed' ? findings : findings.filter(isCandidates)));
  }
}
