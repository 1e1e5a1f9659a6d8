/** Divides a project into units, and finds in each the contracts that have what a known bug needs. */

import type { Suspects } from '../../oracles/advisories/survey.ts';
import type { Setup } from '../../reports/project.ts';
import type { Configuration } from '../compilers/matrix.ts';
import type { Refusal } from '../compilers/output.ts';
import type { Pool } from '../workers/pool.ts';
import type { Surveyed } from './affected/exclude.ts';
import { surveyTask } from './affected/tasks.ts';
import {
  type BuildOptions,
  checkPragmas,
  compilerThatRefused,
  firstThatTakes,
  shippedUnder,
} from './prepare.ts';
import type { Project, Reading, Unbuilt } from './project/input.ts';
import { halvesOf } from './project/scope.ts';
import { type Group, groupsOf, unitOf, withoutPragmas } from './project/units.ts';
import { headOf, inputOf } from './search/build.ts';
import type { Selection } from './selection.ts';
import { setupOf } from './setup.ts';
export async function surveyProject(
  pool: Pool,
  project: Project,
  options: BuildOptions & Selection & Pick<Reading, 'flags'>,
): Promise<{ surveyed: (Surveyed & Pick<Group, 'input'> & { setup: Setup })[]; unbuilt: Unbuilt[] }> {
  const { groups, unbuilt } = await groupsOf(project, options);
  const errors: Error[] = [];
  const attempt = async (group: Group): Promise<Awaited<ReturnType<typeof surveyProject>>['surveyed']> => {
    const { input, releases } = group;
    const unit = options.ignorePragmas ? withoutPragmas(group.unit) : group.unit;
    const { entries } = unit;
    try {
      const surveying = async (
        on: Configuration,
      ): Promise<{ status: 'compiled'; suspects: Suspects } | Refusal> => {
        checkPragmas(unit, [on]);
        return (await pool.run(surveyTask, { unit }, [on])).answer;
      };
      const [first, { suspects }] = await firstThatTakes<{ status: 'compiled'; suspects: Suspects }>(
        unit,
        releases ?? options.solc ?? [],
        options,
        surveying,
      );
      const own = await shippedUnder(unit, first, options);
      const build = { ...headOf(own, inputOf(unit, own, []).target), contracts: [] };
      const setup = setupOf(unit, [build], {
        evmVersion: options.evmVersion,
        ownCompiler: releases && own.compiler.name,
        notes: project.notes,
      });
      return [{ input, unit, own, suspects, setup }];
    } catch (error) {
      if (!releases || !compilerThatRefused(error as Error)) throw error;
      if (entries.length > 1)
        return (
          await Promise.all(halvesOf(entries).map((half) => attempt({ ...group, unit: unitOf(input, half) })))
        ).flat();
      errors.push(error as Error);
      unbuilt.push({
        file: unit.sources[entries[0] as string]?.path ?? '',
        reason: (error as Error).message,
      });
      return [];
    }
  };
  const surveyed = (await Promise.all(groups.map(attempt))).flat();
  if (surveyed.length === 0) throw errors[0];
  return { surveyed, unbuilt };
}
