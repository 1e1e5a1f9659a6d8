/** The known bugs that one build of a user's contract can have, as far as its settings and its source say. */

import type { Target } from '../../../generators/dialect/targets.ts';
import type { Place } from '../../../generators/syntax/solc-ast.ts';
import { type Advisory, type Recipe, whyNotIn } from '../../../oracles/advisories/needs.ts';
import type { Contract } from '../../../oracles/script.ts';
import { advisories } from '../../kinds/common/known-bugs.ts';
import { isShipped } from '../project/settings.ts';
import type { Unit } from '../project/units.ts';
import { type Build, contractIn, neededBy, type TracedBuild } from '../search/build.ts';
import type { ContractName } from '../search/subject.ts';
/** Details of the optimiser hold only for the project's own release and pipeline. */
export function recipeOf(
  { settings }: Unit,
  { version, pipeline }: Pick<Target, 'version' | 'pipeline'>,
): Recipe {
  return {
    version,
    pipeline,
    details: isShipped(settings, { version, pipeline }) ? settings.details : undefined,
  };
}

export function nomineesFor(
  { unit, traced }: { unit: Unit; traced: TracedBuild },
  { target }: Build,
  contract: ContractName,
): { bug: Advisory; places: Place[] }[] {
  const running = neededBy(traced, contractIn(traced, contract) as Contract);
  return advisories().flatMap((bug) => {
    const suspects = (traced.suspects[bug.name] ?? []).filter(
      ({ file, name, hasOtherCoder }) =>
        !hasOtherCoder && running.some((each) => each.file === file && each.name === name),
    );
    return suspects.length > 0 && !whyNotIn(bug, recipeOf(unit, target))
      ? { bug, places: suspects.flatMap(({ places }) => places) }
      : [];
  });
}
