/** Judges the candidate on generated and stored cases. */
import { type Finding, wrongResults } from '../../../reports/finding.ts';
import type { Remark } from '../../../reports/gate.ts';
import { describeLeftOut } from '../../../reports/results.ts';
import type { FuzzSummary } from '../../../reports/summary.ts';
import type { Laboratory } from '../cases/laboratory.ts';
import type { GateFindings, Sides, Standing } from './sides.ts';
import { baselineHas } from './standing.ts';

async function standingOf(laboratory: Laboratory, sides: Sides, finding: Finding): Promise<Standing> {
  const after = wrongResults(finding).filter(({ compiler }) => compiler === sides.candidate.name);
  if (after.length === 0) return 'fixed';
  for (const wrong of after)
    if (!(await baselineHas(laboratory, sides, wrong, finding.results)))
      return finding.kind === 'refused-source' && sides.crossesSeries ? 'breaking' : 'findings';
  return 'shared';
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

export async function judgeCases(
  laboratory: Laboratory,
  sides: Sides,
  summary: FuzzSummary,
  found: GateFindings,
): Promise<void> {
  for (const finding of summary.findings) {
    if (finding.kind === 'engines-disagree')
      found.notices.push(`The engines disagree on ${finding.path}; ethereumjs decided.`);
    else {
      const standing = await standingOf(laboratory, sides, finding);
      found[standing === 'findings' && finding.accepted ? 'accepted' : standing].push(finding);
    }
  }
  for (const { path, unjudged } of summary.unchecked ?? [])
    found.notices.push(`${path}: not judged: ${unjudged}`);
  found.notices.push(...describeLeftOut(summary.stats.leftOut));
  found.findings.push(...stackRemarks(sides, summary));
  for (const pipeline of sides.pipelines) {
    const [before, after] = [sides.baseline, sides.candidate].map(
      ({ name }) => summary.stats.costs.configurations[`${name}/${pipeline}`],
    );
    if (before && after) found.measure(pipeline, before, after);
  }
}
