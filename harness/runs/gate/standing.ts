/** Whose fault a wrong result of the candidate is. */

import { crashSite } from '../../../oracles/crashes.ts';
import type { FindingKind } from '../../../oracles/kinds.ts';
import { affects, causeFits, type KnownBug } from '../../../oracles/known-bugs.ts';
import { isSameFault } from '../../../oracles/signature.ts';
import { type Draft, type Finding, type Result, wrongResults } from '../../../reports/finding.ts';
import { knownBugs } from '../../kinds/common/known-bugs.ts';
import type { CaseRunner } from '../cases/case-runner.ts';
import { failingCaseOf, sharesWithReleases } from '../cases/explain.ts';
import type { Sides, Standing } from './sides.ts';

/** The baseline shows the very same fault: under that pipeline, or under another if it could not be judged under that one. */
export function baselineHas({ baseline }: Sides, wrong: Result, results: Result[]): boolean {
  const before = results.filter(({ compiler }) => compiler === baseline.name);
  const own = before.filter(
    ({ pipeline, verdict }) => pipeline === wrong.pipeline && verdict !== 'not-judged',
  );
  return (own.length > 0 ? own : before).some((result) => isSameFault(result, wrong));
}

/** The wrong results of the candidate that the baseline does not share. */
export function newIn(sides: Sides, { results }: Pick<Finding, 'results'>): Result[] {
  return wrongResults({ results }).filter(
    (wrong) => wrong.compiler === sides.candidate.name && !baselineHas(sides, wrong, results),
  );
}

type Fault = Omit<Draft, 'files'>;

/**
 * A latent crash strikes other drawn programs in each release. It is the baseline's too if that crashes at the same place
 * on the reproducer of a known bug. A local build may have widened it, so its release must crash on this very case.
 */
async function isLatent(
  runner: CaseRunner,
  { baseline, candidate }: Sides,
  fault: Fault,
  json: string,
  wrong: Result,
): Promise<boolean> {
  if (wrong.kind !== 'compiler-crash') return false;
  const isThat = async (bug: KnownBug): Promise<boolean> => {
    const fit = causeFits(bug, wrong.actual ?? '');
    return fit === 'yes' || (fit === 'unnamed' && runner.reproducesAt(candidate, bug, wrong, crashSite));
  };
  for (const bug of knownBugs())
    if ((await isThat(bug)) && (await runner.reproducesAt(baseline, bug, wrong))) {
      const failingCase = failingCaseOf({ ...fault, files: { 'case.json': json } });
      return sharesWithReleases(runner, failingCase, { results: [wrong], calls: fault.calls });
    }
  return false;
}

/** A case that only the candidate can compile shows a bug that an experiment has named, and that the baseline is known to have. */
function isOldBug({ baseline }: Sides, { known, confirmed, results }: Fault, wrong: Result): boolean {
  const bug = confirmed ? knownBugs().find(({ name }) => name === known) : undefined;
  const lacks = ({ compiler, cause }: Result): boolean =>
    compiler !== baseline.name || cause === 'unsupported';
  return (
    bug !== undefined &&
    results.every(lacks) &&
    affects(bug, wrong.kind as FindingKind, { ...wrong, version: baseline.version })
  );
}

/** `json` is the case. An engine's fault is no compiler's. */
export async function standingOf(
  runner: CaseRunner,
  sides: Sides,
  fault: Fault,
  json: string,
): Promise<Standing | undefined> {
  if (fault.kind === 'engines-disagree') return undefined;
  if (wrongResults(fault).every(({ compiler }) => compiler !== sides.candidate.name)) return 'fixed';
  for (const wrong of newIn(sides, fault))
    if (!isOldBug(sides, fault, wrong) && !(await isLatent(runner, sides, fault, json, wrong)))
      return fault.kind === 'refused-source' && sides.crossesSeries ? 'breaking' : 'findings';
  return 'shared';
}
