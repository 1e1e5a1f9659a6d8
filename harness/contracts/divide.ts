/** Divides a project into units that build, and names the files that do not. */

import { contractNamesIn } from '../../generators/syntax/tokens.ts';
import { setupLines } from '../../reports/project.ts';
import { listed } from '../../reports/text.ts';
import { buildMatrix } from '../compilers/matrix.ts';
import { announced } from '../io/progress.ts';
import type { Pool } from '../workers/pool.ts';
import {
  type BuildOptions,
  type Built,
  buildForAffected,
  buildForAudit,
  buildForDiff,
  CannotBuild,
  compilerThatRefused,
} from './prepare.ts';
import type { Project, Reading, Unbuilt } from './project/input.ts';
import { type Scene, sceneContract } from './project/scene.ts';
import { halvesOf } from './project/scope.ts';
import { type Group, groupsOf, type Unit, unitOf, withoutPragmas } from './project/units.ts';
import { isLarge, largeUnit } from './search/build.ts';
import type { Selection } from './selection.ts';
import { wrapTask } from './tasks.ts';
import { type Wanted, wantedIn } from './unreached.ts';

/** The first release that takes the sources says what is in them. If none does, building them will say why. */
async function withWrappers(pool: Pool, group: Group, wanted: Wanted, options: BuildOptions): Promise<Group> {
  const { unit, releases = options.solc ?? [] } = group;
  const open = options.ignorePragmas ? withoutPragmas(unit) : unit;
  for (const release of unit.entries.some((entry) => Object.hasOwn(wanted, entry)) ? releases : []) {
    const matrix = await buildMatrix({ ...options, solc: [release], pipeline: ['legacy'] });
    const { answer } = await pool.run(wrapTask, { unit: open, wanted }, matrix);
    if (answer) return { ...group, unit: { ...answer, sources: { ...answer.sources, ...unit.sources } } };
  }
  return group;
}

/** In place of the wrappers, which a search from a scene has no use for. */
function withScene(group: Group, scene: Scene): Group {
  const { unit } = group;
  const empty = { content: `contract ${sceneContract.name} {}`, path: 'the set-up' };
  return { ...group, unit: { ...unit, scene, sources: { ...unit.sources, [sceneContract.file]: empty } } };
}

/** The files in which the compiler sees fewer contracts than a reader does. */
function partlyHidden({ unit, traced }: Built): Unbuilt[] {
  return unit.entries.flatMap((entry) => {
    const { content = '', path = entry } = unit.sources[entry] ?? {};
    if (!/\r(?!\n)/.test(content)) return [];
    const seen = traced.contracts.filter(({ file }) => file === entry).map(({ name }) => name);
    const hidden = contractNamesIn(content).filter((name) => !seen.includes(name));
    const reason = `solc ${traced.compiler} takes ${hidden.join(', ')} for part of a comment that ends with a lone CR. Save the file with LF line ends.`;
    return hidden.length > 0 ? [{ file: path, reason }] : [];
  });
}

/** Wrapped libraries need no other contract beside them, so many of them are built in batches, side by side. */
function partsOf(unit: Unit, wanted: Wanted): string[][] {
  const isApart = (entry: string): boolean => isLarge(unit) && wanted[entry]?.abstracts?.length === 0;
  const batches: string[][] = [];
  let room = 0;
  for (const entry of unit.entries.filter(isApart)) {
    if (room <= 0) {
      batches.push([]);
      room = largeUnit;
    }
    batches.at(-1)?.push(entry);
    room -= unit.sources[entry]?.content.length ?? 0;
  }
  if (batches.length < 3) return [unit.entries];
  return [unit.entries.filter((entry) => !isApart(entry)), ...batches].filter((part) => part.length > 0);
}

const builders = { audit: buildForAudit, diff: buildForDiff, affected: buildForAffected };

/** Files with the same settings are one unit under `--solc`. Otherwise each gets the compiler that its pragmas ask for. */
export async function buildProject(
  command: keyof typeof builders,
  pool: Pool,
  project: Project,
  options: BuildOptions & Selection & Pick<Reading, 'flags'> & { scene?: Scene },
): Promise<{ built: Built[]; unbuilt: Unbuilt[] }> {
  const { groups, unbuilt } = await groupsOf(project, options);
  const { scene } = options;
  const wanted = scene ? {} : wantedIn(project, options);
  const errors: Error[] = [];
  const attempt = async (group: Group): Promise<(Built | Unbuilt)[]> => {
    const { entries, sources } = group.unit;
    try {
      const build = builders[command];
      const work = withWrappers(pool, group, wanted, options).then((each) =>
        build(pool, scene ? withScene(each, scene) : each, options),
      );
      return await announced(
        `compiling ${listed(entries.map((name) => sources[name]?.path ?? name))}`,
        work,
        options.onProgress,
      );
    } catch (error) {
      // A compiler that the user named must take every source. Of the project's own, a file that it refuses is skipped.
      if (!(error instanceof CannotBuild || (group.releases && compilerThatRefused(error as Error))))
        throw error;
      if (entries.length > 1) return attemptAll(group, halvesOf(entries));
      errors.push(error as Error);
      const { path = '', content = '' } = sources[entries[0] as string] ?? {};
      return [{ file: path, reason: (error as Error).message, length: content.length }];
    }
  };
  const attemptAll = async (group: Group, parts: string[][]): Promise<(Built | Unbuilt)[]> => {
    const settled = await Promise.allSettled(
      parts.map((entries) => attempt({ ...group, unit: unitOf(group.input, entries) })),
    );
    return settled.flatMap((each) => {
      if (each.status === 'rejected') throw each.reason;
      return each.value;
    });
  };
  const outcomes: (Built | Unbuilt)[] = [];
  for (const group of groups) outcomes.push(...(await attemptAll(group, partsOf(group.unit, wanted))));
  const built = outcomes.filter((each) => 'unit' in each);
  if (built.length === 0) {
    // No setup will be printed, and a note may name the cause.
    for (const note of project.notes) options.onProgress?.(`note: ${note}`);
    throw errors[0];
  }
  unbuilt.push(...outcomes.filter((each) => 'reason' in each), ...built.flatMap(partlyHidden));
  for (const { setup } of built) setup.notes.unshift(...project.notes);
  for (const line of setupLines(built.map(({ setup }) => setup))) options.onProgress?.(line);
  for (const { file, reason } of unbuilt) options.onProgress?.(`${file} is not searched: ${reason}`);
  return { built, unbuilt };
}
