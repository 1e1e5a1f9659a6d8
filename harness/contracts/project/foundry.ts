/** Reads a Foundry project by asking forge for its standard-JSON inputs. Nothing in the project is run or written. */

import { existsSync, mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve, sep } from 'node:path';
import { versionRank } from '../../../generators/dialect/targets.ts';
import { listed } from '../../../reports/text.ts';
import { UsageError } from '../../io/errors.ts';
import { isFolder, isInside, pathFrom, shown, solidityFilesIn } from '../../io/user-files.ts';
import { type ForgeConfig, openForge } from '../forge/inputs.ts';
import { advice, type Input, inputFrom, type Project, type Reading, standardJsonSchema } from './input.ts';
import { sourceAt } from './loose.ts';
import { filesAt, halvesOf, type Place } from './scope.ts';

/** Among inputs that only import a file, that of the project's own profile comes first, and then the newest release. */
function inOrder(inputs: Input[], config: ForgeConfig): Input[] {
  const departures = ({ settings: { viaIR = false, optimizer = false, runs, evmVersion } }: Input): number =>
    [
      viaIR !== config.via_ir,
      optimizer !== Boolean(config.optimizer),
      runs !== config.optimizer_runs,
      evmVersion !== config.evm_version,
    ].filter(Boolean).length;
  const rank = ({
    settings: {
      releases: [release = '0.0.0'],
    },
  }: Input): number => versionRank(release);
  const key = ({ settings }: Input): string => JSON.stringify(settings);
  return inputs.toSorted(
    (a, b) => departures(a) - departures(b) || rank(b) - rank(a) || key(a).localeCompare(key(b)),
  );
}

/** Gives each source its place on disk, and a fault if that is outside the project and its libraries. */
function locate({ sources }: Input, root: string, config: ForgeConfig, reading: Reading): void {
  const real = (path: string): string => (existsSync(path) ? realpathSync(path) : path);
  const own = [root, ...(reading.allowPaths ?? [])].map(real);
  const libraries = [...config.libs, ...config.allow_paths, ...config.include_paths].map((each) =>
    real(resolve(root, each)),
  );
  for (const [name, source] of sources) {
    source.path = resolve(root, name);
    const path = real(source.path);
    const isIn = (folders: string[]): boolean => folders.some((folder) => isInside(folder, path));
    if (
      !isIn(own) &&
      !(path.endsWith('.sol') && (isIn(libraries) || path.split(sep).includes('node_modules')))
    )
      source.fault = `${name} lies outside the project ${root}.${advice(reading, 'Allow its folder with --allow-paths.')}`;
  }
}

const refused = 'forge cannot build it';

async function ask(
  place: Place,
  scratch: string,
  reading: Reading,
  withoutPragmas: boolean,
): Promise<Project> {
  const { root } = place;
  const src = join(root, 'src');
  const nearby = isFolder(place.path)
    ? solidityFilesIn(place.path === root && isFolder(src) ? src : place.path)
    : [place.path];
  const { inputs, origin, named, programs } = await openForge(root, nearby, scratch, {
    ...reading,
    withoutPragmas,
  });
  const config = await inputs.config();
  const sourceFolder = resolve(root, config.src);
  if (!existsSync(sourceFolder) && !['src', 'contracts'].includes(config.src))
    throw new UsageError(`foundry.toml names the source folder "${config.src}", and there is none.`);
  const folders = {
    sources: existsSync(sourceFolder) ? [sourceFolder] : [],
    libraries: config.libs.map((name) => resolve(root, name)),
  };
  const { files, notes } = filesAt(place, reading, folders);
  const project: Project = { inputs: [], unreadable: [], notes };
  notes.push(...programs.map((where) => `${where} is not applied, since it names a program`));
  notes.push(...config.warnings.map((warning) => `forge: ${warning}`));
  if (config.extra_args.length > 0) notes.push(`${origin}: extra_args is not applied`);

  /** Adds the inputs that build these files, and gives the files that are in none, or forge's objection. */
  const add = async (wanted: string[], isWhole = false): Promise<string[] | string> => {
    const answer = await inputs.of(isWhole ? [] : wanted.map((file) => pathFrom(root, file)), config);
    if (typeof answer === 'string') return answer;
    const missing = new Map(wanted.map((file) => [realpathSync(file), file]));
    const all = answer.map(({ release, json }) =>
      inputFrom(standardJsonSchema.parse(json), { release, origin }),
    );
    const ordered = inOrder(all, config);
    for (const input of ordered) {
      locate(input, root, config, reading);
      if (!input.settings.releases.some((release) => named.includes(release)))
        input.settings.isDetected = true;
    }
    // A file is also in the inputs of those that import it. One that has it for its own sake goes first.
    for (const mayBeImported of [false, true])
      for (const { sources, entries } of ordered) {
        const imported = new Set([...sources.values()].flatMap(({ imports }) => imports));
        for (const [name, { path }] of sources)
          if (
            (mayBeImported || !imported.has(name)) &&
            existsSync(path) &&
            missing.delete(realpathSync(path))
          )
            entries.push(name);
      }
    for (const { entries } of ordered) entries.sort();
    project.inputs.push(...ordered);
    return [...missing.values()];
  };
  const skipped: string[] = [];
  /** One file that forge cannot take does not block the others. */
  const addApart = async (wanted: string[]): Promise<void> => {
    const left = wanted.length > 0 ? await add(wanted) : [];
    if (typeof left !== 'string') skipped.push(...left);
    else if (wanted.length > 1) for (const half of halvesOf(wanted)) await addApart(half);
    else
      project.unreadable.push({
        file: shown(wanted[0] as string),
        reason: `${refused}: ${left}`,
        length: sourceAt(wanted[0] as string).content.length,
      });
  };
  const readable = files.filter((file) => {
    const { fault } = sourceAt(file);
    return !(fault && project.unreadable.push({ file: shown(file), reason: fault }));
  });
  // Tests take part in forge's choice of a release and a profile, so the whole project is asked for first.
  const left = await add(readable, true);
  await addApart(typeof left === 'string' ? readable : left);
  if (skipped.length > 0) notes.push(`${origin} has forge skip ${listed(skipped.map(shown))}`);
  return project;
}

export async function fromFoundry(place: Place, reading: Reading): Promise<Project> {
  const read = (withoutPragmas: boolean): Promise<Project> => {
    const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'soldiff-forge-')));
    return ask(place, scratch, reading, withoutPragmas).finally(() =>
      rmSync(scratch, { recursive: true, force: true }),
    );
  };
  const project = await read(false);
  // With another compiler or without pragmas, a file may do that the project's own release does not suit.
  const overrides = reading.ignorePragmas || reading.solc?.length;
  return overrides && project.unreadable.some(({ reason }) => reason.startsWith(refused))
    ? read(true)
    : project;
}
