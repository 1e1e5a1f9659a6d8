/** The remappings that forge builds with: the project's own, then those of its libraries, then those that it detects. */
import { existsSync, realpathSync } from 'node:fs';
import { basename, join, relative, resolve, sep } from 'node:path';
import { UsageError } from '../../../io/errors.ts';
import type { Environment } from '../common/environment.ts';
import {
  parseRemapping,
  printRemapping,
  type Remapping,
  remappingsFileIn,
  remappingsIn,
} from '../common/remappings.ts';
import { contentsOf, depthOf, packagesIn } from './packages.ts';
import { foldersOf, type Profile, readProfile } from './profile.ts';

interface Reading {
  environment: Environment;
  /** The real paths of the projects on the way here, so that a link cannot lead in a circle. */
  above: string[];
  notes: string[];
}

function asFolder(path: string): string {
  return path === '' || /(\/|\.sol)$/.test(path) ? path : `${path}/`;
}

/** Whether an earlier remapping leaves no room for a later one. */
function rulesOut(earlier: Remapping, later: Remapping): boolean {
  if (earlier.context !== later.context) return false;
  if (later.prefix.endsWith('.sol')) return earlier.prefix === later.prefix;
  return later.prefix.startsWith(earlier.prefix) || earlier.prefix.startsWith(later.prefix);
}

/** A library counts as a project of its own only if it has a `foundry.toml`. */
function declaredBy(library: string, reading: Reading): Remapping[] {
  if (!existsSync(join(library, 'foundry.toml')) || reading.above.includes(realpathSync(library))) return [];
  try {
    const { values } = readProfile(library, { ...reading.environment, FOUNDRY_CONFIG: undefined });
    const target = resolve(library, foldersOf(library, values).src);
    return [
      ...remappingsOf(library, values, reading),
      { context: '', prefix: `${basename(library)}/`, target },
    ];
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    reading.notes.push(`the remappings of a library are left out: ${error.message.split('\n')[0]}`);
    return [];
  }
}

/** For each prefix the target nearest to the project, and of equally near ones the first. */
function offeredBy(libraryFolders: string[], reading: Reading): Remapping[] {
  const declared = libraryFolders
    .flatMap((folder) => [folder, ...contentsOf(folder).folders])
    .flatMap((library) => declaredBy(library, reading));
  const detected = libraryFolders
    .flatMap((folder) => [...packagesIn(folder)])
    .filter(([prefix]) => !['lib/', 'src/', 'contracts/'].includes(prefix))
    .map(([prefix, target]) => ({ context: '', prefix, target }));
  const nearest = new Map<string, Remapping>();
  for (const remapping of [...declared, ...detected]) {
    const key = `${remapping.context}\0${remapping.prefix}`;
    const old = nearest.get(key);
    if (!old || depthOf(remapping.target) < depthOf(old.target)) nearest.set(key, remapping);
  }
  return [...nearest.keys()].sort().map((key) => nearest.get(key) as Remapping);
}

/** Targets are absolute here. */
function remappingsOf(root: string, values: Profile['values'], reading: Reading): Remapping[] {
  const { DAPP_REMAPPINGS, FOUNDRY_REMAPPINGS } = reading.environment;
  const written = [
    ...remappingsIn(DAPP_REMAPPINGS ?? FOUNDRY_REMAPPINGS ?? '', 'FOUNDRY_REMAPPINGS'),
    ...remappingsFileIn(root),
    ...(values.remappings ?? []).map((line) => parseRemapping(line, join(root, 'foundry.toml'))),
  ].map(({ context, prefix, target }) => ({
    context,
    prefix: asFolder(prefix),
    target: resolve(root, target),
  }));
  const all = written.filter(
    (each, index) =>
      index ===
      written.findIndex(({ context, prefix }) => context === each.context && prefix === each.prefix),
  );
  if (values.auto_detect_remappings === false) return all;
  const libraryFolders = foldersOf(root, values).libs.map((name) => resolve(root, name));
  for (const offered of offeredBy(libraryFolders, {
    ...reading,
    above: [...reading.above, realpathSync(root)],
  }))
    if (!all.some((earlier) => rulesOut(earlier, offered))) all.push(offered);
  return all;
}

export function foundryRemappings(
  root: string,
  values: Profile['values'],
  environment: Environment,
): { remappings: string[]; notes: string[] } {
  const notes: string[] = [];
  const ownFolders = [foldersOf(root, values).src, values.test ?? 'test', values.script ?? 'script'].map(
    (name) => `${name}/`.toLowerCase(),
  );
  // Before a build, forge holds the project's own remappings against each other too.
  const kept: Remapping[] = [];
  for (const each of remappingsOf(root, values, { environment, above: [], notes })) {
    const rival = kept.find((earlier) => rulesOut(earlier, each));
    if (rival)
      notes.push(
        `the remapping of ${each.prefix} is not applied, since forge drops it after that of ${rival.prefix}`,
      );
    else if (!ownFolders.includes(each.prefix.toLowerCase())) kept.push(each);
  }
  const remappings = kept.map((each) =>
    printRemapping({ ...each, target: asFolder(relative(root, each.target).replaceAll(sep, '/')) }),
  );
  return { remappings, notes };
}
