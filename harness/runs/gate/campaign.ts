/** Judges the candidate on generated and stored cases. */

import type { Excuse } from '../../../reports/account.ts';
import type { Finding } from '../../../reports/finding.ts';
import { describeLeftOut } from '../../../reports/results.ts';
import { checksOfCampaign } from '../../../reports/statistics.ts';
import type { FuzzSummary } from '../../../reports/summary.ts';
import { count } from '../../../reports/text.ts';
import type { CaseRunner } from '../cases/case-runner.ts';
import { openCase } from '../cases/stored.ts';
import type { GateFindings, Sides } from './sides.ts';
import { standingOf } from './standing.ts';

/** A loss is taken for real if chance would give it less than once in this many runs. */
const significance = 0.01;
/** As shares of the programs: the least loss that fails a gate, and the least that keeps one from passing by chance. */
const [leastFailing, leastDoubtful] = [0.01, 0.1];

/** The sign test: the chance of at least `lost` heads in `lost + gained` tosses of a fair coin. */
export function chanceOfLoss(lost: number, gained: number): number {
  const tosses = lost + gained;
  let [logTerm, chance] = [-tosses * Math.LN2, 0];
  for (let tails = 0; tails <= gained; tails++) {
    chance += Math.exp(logTerm);
    logTerm += Math.log((tosses - tails) / (tails + 1));
  }
  return chance;
}

/** Single programs cross the limit of the stack or of gas in both directions. It is a regression when clearly more go one way. */
function judgeLosses({ stats, out }: FuzzSummary, found: GateFindings): void {
  for (const [pipeline, { baseline: lost, candidate: gained }] of Object.entries(stats.oneSided)) {
    const loss = (lost - gained) / stats.programs;
    const message = `under ${pipeline}, stack too deep or another limit keeps the candidate alone from being judged on ${lost} of ${count(stats.programs, 'program')}, and the baseline alone on ${gained}`;
    if (loss >= leastFailing && chanceOfLoss(lost, gained) < significance)
      found.findings.push({
        id: `stack-${pipeline}`,
        kind: 'refused-source',
        path: `${out}/not-judged`,
        message,
      });
    else if (loss >= leastDoubtful)
      found.entries.push({ doubts: [`${message}, which are too few to tell from chance`] });
  }
}

export async function judgeCases(
  runner: CaseRunner,
  sides: Sides,
  summary: FuzzSummary,
  found: GateFindings,
): Promise<void> {
  const excused = new Map<Finding, Excuse | undefined>();
  for (const finding of summary.findings) {
    const standing = await standingOf(runner, sides, finding, openCase(finding.path).json);
    if (!standing) found.notices.push(`The engines disagree on ${finding.path}; ethereumjs decided.`);
    else {
      const list = standing === 'findings' && finding.accepted ? 'accepted' : standing;
      found[list].push(finding);
      excused.set(finding, list === 'findings' ? undefined : list);
    }
  }
  for (const { path, unjudged } of summary.unchecked ?? [])
    found.notices.push(`${path}: not judged: ${unjudged}`);
  found.notices.push(...describeLeftOut(summary.stats.leftOut));
  found.entries.push(checksOfCampaign(summary.stats, summary.findings, (finding) => excused.get(finding)));
  judgeLosses(summary, found);
  for (const pipeline of sides.pipelines) {
    const [before, after] = [sides.baseline, sides.candidate].map(
      ({ name }) => summary.stats.costs.configurations[`${name}/${pipeline}`],
    );
    if (before && after) found.measure(pipeline, before, after);
  }
}
