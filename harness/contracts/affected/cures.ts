/** The builds that differ from a user's own in one known bug: with its fix, or without the step of the optimiser that has it. */

import { atLeast } from '../../../generators/dialect/targets.ts';
import { type Advisory, lettersOf, sequenceOf } from '../../../oracles/advisories/needs.ts';
import { evmVersionsOf } from '../../compilers/evm-support.ts';
import { detailsWithout, type OptimizerDetails } from '../../compilers/input.ts';
import { type Configuration, pipelinesOf, targetOf } from '../../compilers/matrix.ts';
import { defaultSequence } from '../../compilers/metered.ts';
import { canRun, knownReleases } from '../../compilers/releases.ts';
import { resolveCompilers } from '../../compilers/resolve.ts';
import { EnvironmentError } from '../../io/errors.ts';
import type { Progress } from '../../io/progress.ts';
import type { Tools } from '../../kinds/common/tools.ts';
import type { Pool } from '../../workers/pool.ts';
import { defineTask } from '../../workers/task.ts';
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

function sequence(_: object, [own]: Configuration[], { compilers }: Tools): string | undefined {
  return defaultSequence(compilers, { ...(own as Configuration), untouched: true });
}
const sequenceTask = defineTask(import.meta.url, sequence);

/** Its compiler has a name of its own, so that it can stand beside the user's build. */
export async function withoutSteps(
  pool: Pool,
  unit: Unit,
  own: Configuration,
  bug: Advisory,
): Promise<Configuration | undefined> {
  const letters = lettersOf(bug);
  if (letters.length === 0 || !atLeast(own.compiler.version, '0.6.7')) return undefined;
  const steps =
    sequenceOf(recipeOf(unit, targetOf(own, {}))) ?? (await pool.run(sequenceTask, {}, [own])).answer;
  if (!steps) return undefined;
  return {
    ...own,
    compiler: { ...own.compiler, name: `${own.compiler.name} without ${bug.needs.steps?.join(' and ')}` },
    details: detailsWithout(steps, letters),
  };
}
