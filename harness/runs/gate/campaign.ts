/** Judges the candidate on generated and stored cases. */
import { concernsCompilation } from '../../../oracles/kinds.ts';
import { affects } from '../../../oracles/known-bugs.ts';
import { type Finding, resultName, wrongResults } from '../../../reports/finding.ts';
import type { Remark } from '../../../reports/gate.ts';
import type { FuzzSummary } from '../../../reports/summary.ts';
import { knownBugOf, knownBugs } from '../../store/known-bugs.ts';
import type { GateFindings, Sides, Standing } from './sides.ts';

function standingOf({ baseline, candidate, pipelines, crossesSeries }: Sides, finding: Finding): Standing {
  const { kind, known, results, alsoOn = [] } = finding;
  const wrong = [...wrongResults(finding).map(resultName), ...alsoOn];
  const isWrong = (compiler: string): string[] =>
    pipelines.filter((pipeline) => wrong.includes(`${compiler}/${pipeline}`));
  const [before, after] = [isWrong(baseline.name), isWrong(candidate.name)];
  if (after.length === 0) return 'fixed';
  const wasRight = (pipeline: string): boolean =>
    results.some(
      (result) =>
        result.compiler === baseline.name && result.pipeline === pipeline && result.verdict === 'right',
    );
  const wasWrongOtherwise = results.some(
    ({ compiler, cause }) => compiler === baseline.name && (cause === 'other-fault' || cause === 'crash'),
  );
  if (
    after.every(
      (pipeline) =>
        before.includes(pipeline) || (!wasRight(pipeline) && (before.length > 0 || wasWrongOtherwise)),
    )
  )
    return 'shared';
  // A bug that both have can strike either on a given program. An unreleased build gets no such benefit for wrong code.
  const bug = knownBugs().find(({ name }) => name === known);
  const isLatent =
    bug &&
    wrongResults(finding).every((result) => affects(bug, kind, { ...result, version: baseline.version }));
  if (isLatent && (candidate.release || concernsCompilation(kind))) return 'shared';
  return kind === 'refused-source' && crossesSeries ? 'breaking' : 'findings';
}

/** Single programs cross the limit of the stack in both directions. It is a regression when clearly more do than before. */
function stackRemarks({ baseline, candidate, pipelines }: Sides, { stats, out }: FuzzSummary): Remark[] {
  return pipelines.flatMap((pipeline): Remark[] => {
    const [before, after] = [baseline, candidate].map(
      ({ name }) => stats.configurations[`${name}/${pipeline}`],
    );
    const [was, is] = [before, after].map((tally) => tally?.notJudged['stack-too-deep'] ?? 0) as [
      number,
      number,
    ];
    if (!before || !after || is - was < Math.max(500, before.checks / 5)) return [];
    const message = `under ${pipeline}, stack too deep now costs ${is} checks of generated programs, and cost ${was}`;
    return [{ id: `stack-${pipeline}`, kind: 'refused-source', path: `${out}/not-judged`, message }];
  });
}

export function judgeCases(sides: Sides, summary: FuzzSummary, found: GateFindings): void {
  for (const unnamed of summary.findings) {
    const known = knownBugOf(unnamed);
    const finding = { ...unnamed, ...(known && { known }) };
    if (finding.kind === 'engines-disagree')
      found.notices.push(`The engines disagree on ${finding.path}; ethereumjs decided.`);
    else found[standingOf(sides, finding)].push(finding);
  }
  found.findings.push(...stackRemarks(sides, summary));
  for (const pipeline of sides.pipelines) {
    const [before, after] = [sides.baseline, sides.candidate].map(
      ({ name }) => summary.stats.costs.configurations[`${name}/${pipeline}`],
    );
    if (before && after) found.measure(pipeline, before, after);
  }
}
