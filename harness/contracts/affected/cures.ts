/** The builds that differ from a user's own in one known bug: with its fix, or without the step of the optimiser that has it. */

import { atLeast } from '../../../generators/dialect/targets.ts';
import { type Advisory, lettersOf } from '../../../oracles/advisories/needs.ts';
import { evmVersionsOf } from '../../compilers/evm-support.ts';
import type { OptimizerDetails } from '../../compilers/input.ts';
import { type Configuration, pipelinesOf, targetOf } from '../../compilers/matrix.ts';
import { canRun, knownReleases } from '../../compilers/releases.ts';
import { resolveCompilers } from '../../compilers/resolve.ts';
import { EnvironmentError } from '../../io/errors.ts';
import type { Progress } from '../../io/progress.ts';
import type { Unit } from '../project/units.ts';
import { inputOf } from '../search/build.ts';
import { recipeOf } from './nominees.ts';

/** The same settings under another release. Absent if there is no such release, or if it cannot be fetched. */
export async function onRelease(
  unit: Unit,
  own: Configuration,
  release: string | undefined,
  { onProgress }: Progress,
): Promise<Configuration | undefined> {
  if (!release || !knownReleases().includes(release) || !canRun(release)) return undefined;
  const [compiler] = await resolveCompilers([release], { onProgress }).catch((error: Error) => {
    if (!(error instanceof EnvironmentError)) throw error;
    onProgress?.(`no experiment on solc ${release}: ${error.message.split('\n')[0]}`);
    return [];
  });
  const { evmVersion } = inputOf(unit, own, []).target;
  const { details } = recipeOf(unit, targetOf(own, {}));
  const hasSettings =
    pipelinesOf(release).includes(own.pipeline) && evmVersionsOf(release).includes(evmVersion);
  return compiler && hasSettings
    ? { ...own, compiler, evmVersion, details: details as OptimizerDetails }
    : undefined;
}

/** The release that has the fix. That of 0.8.1 cannot be run. */
export function fixOf({ fixed }: Advisory): string | undefined {
  return knownReleases().find((release) => fixed && atLeast(release, fixed) && canRun(release));
}

/** Its compiler has a name of its own, so that it can stand beside the user's build. */
export function withoutSteps(own: Configuration, bug: Advisory): Configuration | undefined {
  const skips = lettersOf(bug).join('');
  const name = `${own.compiler.name} without ${bug.needs.steps?.join(' and ')}`;
  return skips && atLeast(own.compiler.version, '0.6.7')
    ? { ...own, compiler: { ...own.compiler, name }, skips }
    : undefined;
}
