/** Hardhat's config is a program, so a project is read from the build-info files that Hardhat 2 and 3 write. */

import { once } from 'node:events';
import { existsSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import spawn from 'cross-spawn';
import { z } from 'zod';
import { closureOf } from '../../../generators/syntax/imports.ts';
import { UsageError } from '../../io/errors.ts';
import { parseJson } from '../../io/json.ts';
import { isFolder, isInside, pathFrom, readBytes, readText, shown } from '../../io/user-files.ts';
import {
  advice,
  type Input,
  inputFrom,
  type Project,
  type Reading,
  type SourceFile,
  standardJsonSchema,
} from './input.ts';
import { inPackages, looseInput, sourceAt } from './loose.ts';
import { hardhatConfigs } from './root.ts';
import { filesAt, type Place } from './scope.ts';
import { releaseIn } from './settings.ts';

const buildInfoSchema = z.object({
  _format: z.string().startsWith('hh'),
  solcVersion: z.string(),
  /** Hardhat 3 lists the files that the build was made for, with the names that it gave them. */
  userSourceNameMap: z.record(z.string(), z.string()).optional(),
  input: standardJsonSchema,
});

/** An artifact names its build-info: by path in Hardhat 2, by id in Hardhat 3. */
const artifactSchema = z.object({ buildInfo: z.string().optional(), buildInfoId: z.string().optional() });

interface BuildInfo {
  path: string;
  input: Input;
  /** The source name of each file of the project that it may have been made for. */
  names: Map<string, string>;
}

const command = 'npx hardhat compile';
/** A checkout or a copy gives its files times that are this far apart. */
const sameMomentMs = 2000;

const timeOf = (path: string): number => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

function jsonFilesIn(folder: string): string[] {
  const names = isFolder(folder) ? readdirSync(folder) : [];
  return names.filter((name) => /(?<!\.output)\.json$/.test(name)).map((name) => join(folder, name));
}

/** The config may move the artifacts and the cache, so they are looked for. */
function foldersIn(folder: string, depth = 3): string[] {
  return readdirSync(folder, { withFileTypes: true })
    .filter((entry) => depth > 0 && entry.isDirectory() && !/^(\.|node_modules$)/.test(entry.name))
    .map(({ name }) => join(folder, name))
    .filter((path) => !hardhatConfigs.some((name) => existsSync(join(path, name))))
    .flatMap((path) => [path, ...foldersIn(path, depth - 1)]);
}

/** Hardhat 3 names a source `project/PATH` or `npm/PACKAGE@VERSION/PATH`. Hardhat 2 leaves out the first part and the version. */
export function withoutOrigin(name: string): string {
  return name.replace(/^project\/|^npm\/((?:@[^/]+\/)?[^/@]+)@[^/]+\//, (_, name) =>
    name ? `${name}/` : '',
  );
}

/** Gives each source that the files import its place on disk, and a fault if that no longer holds its text. */
function locate(root: string, { sources }: Input, names: string[], isHardhat3: boolean): void {
  const importers = new Map(names.map((name) => [name, root]));
  for (const [name, from] of importers) {
    const source = sources.get(name) as SourceFile;
    const plain = isHardhat3 ? withoutOrigin(name) : name;
    const isOwn = isHardhat3 ? name.startsWith('project/') : existsSync(join(root, name));
    const path = isOwn ? join(root, plain) : inPackages(plain, isHardhat3 ? from : root)[0]?.path;
    if (path) source.path = path;
    // What a plugin supplies is on no disk.
    if (path && sourceAt(path).content.replace(/\r\n?/g, '\n') !== source.content.replace(/\r\n?/g, '\n'))
      source.fault = `${shown(path)} has changed`;
    for (const imported of source.imports)
      if (!importers.has(imported))
        importers.set(imported, path && existsSync(path) ? dirname(realpathSync(path)) : root);
  }
}

function buildInfoAt(root: string, path: string): BuildInfo | undefined {
  const info = buildInfoSchema.safeParse(parseJson(readText(path), path)).data;
  if (!info) return undefined;
  const input = inputFrom(info.input, { release: releaseIn(info.solcVersion), origin: pathFrom(root, path) });
  const own = (
    info.userSourceNameMap
      ? Object.entries(info.userSourceNameMap)
      : [...input.sources.keys()].map((name) => [name, name] as const)
  )
    .map(([file, name]) => [join(root, file), name] as const)
    .filter(([file, name]) => existsSync(file) && isInside(root, file) && input.sources.has(name));
  locate(
    root,
    input,
    own.map(([, name]) => name),
    info.userSourceNameMap !== undefined,
  );
  return { path, input, names: new Map(own) };
}

/** `contracts` is Hardhat's default. In another top folder, it is the deepest that has all the built files that nothing imports. */
function sourceFoldersOf(root: string, builds: BuildInfo[]): string[] {
  const folders = new Map<string, string>();
  for (const { input, names } of builds) {
    const imported = new Set([...input.sources.values()].flatMap(({ imports }) => imports));
    for (const [file, name] of names) {
      const [top = ''] = pathFrom(root, dirname(file)).split('/');
      if (top !== 'contracts' && (imported.has(name) || name.endsWith('.t.sol'))) continue;
      let folder = top === 'contracts' ? join(root, top) : (folders.get(top) ?? dirname(file));
      while (!isInside(folder, file)) folder = dirname(folder);
      folders.set(top, folder);
    }
  }
  // The nearest folder named `contracts` or `src` also holds the files that are only imported.
  return [...folders.values()].map((folder) =>
    join(root, /^(.*\/)?(contracts|src)(?=\/|$)/.exec(pathFrom(root, folder))?.[0] ?? pathFrom(root, folder)),
  );
}

/** The config, and the files that it takes from the project. */
function configFiles(config: string): string[] {
  const files = new Set([config]);
  for (const file of files)
    for (const [, path = ''] of readBytes(file)
      .toString()
      .matchAll(/(?:from|require\s*\(|import)\s*['"](\.\.?\/[^'"]+)['"]/g)) {
      const stem = resolve(dirname(file), path);
      const found = ['', '.ts', '.js', '.json', '/index.ts', '/index.js']
        .map((end) => stem + end)
        .find((each) => isFolder(each) === false);
      if (found) files.add(found);
    }
  return [...files];
}

/** A file is also in the builds of the files that import it. Its artifacts tell which build is its own. */
function buildOf(root: string, file: string, builds: BuildInfo[]): BuildInfo | string {
  const holders = builds.filter(({ names }) => names.has(file));
  const isNamed = ({ path }: BuildInfo): boolean =>
    jsonFilesIn(join(path, '../..', pathFrom(root, file))).some((artifact) => {
      const { buildInfo = '', buildInfoId } =
        artifactSchema.safeParse(parseJson(readText(artifact), artifact)).data ?? {};
      return basename(path) === (buildInfoId ? `${buildInfoId}.json` : buildInfo.replace(/^.*[\\/]/, ''));
    });
  const own = holders.length > 1 ? (holders.find(isNamed) ?? holders[0]) : holders[0];
  if (!own) return `${shown(file)} is in no build`;
  const sources = closureOf(own.input.sources, [own.names.get(file) as string]);
  return [...sources.values()].find(({ fault }) => fault)?.fault ?? own;
}

async function compile(root: string, { environment, onProgress }: Reading): Promise<void> {
  onProgress?.(`running ${command}`);
  const child = spawn('npx', ['--no-install', 'hardhat', 'compile'], {
    cwd: root,
    env: environment,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const lines: string[] = [];
  for (const input of [child.stdout, child.stderr])
    createInterface({ input: input as NodeJS.ReadableStream }).on('line', (line) => {
      lines.push(line);
      onProgress?.(line);
    });
  const [status] = await once(child, 'close').catch((error: Error) => [lines.push(error.message)]);
  if (status !== 0) throw new UsageError(`${command} failed in ${root}:\n${lines.slice(-20).join('\n')}`);
}

/** `only` is the one folder of build-info files to read. */
export async function fromHardhat(
  place: Place,
  config: string,
  reading: Reading,
  only?: string,
): Promise<Project> {
  const { root } = place;
  if (reading.build) await compile(root, reading);
  const stale = (cause: string, ...remedies: string[]): UsageError =>
    new UsageError(
      `soldiff takes a Hardhat project from its last build, and ${cause}. Run \`${command}\` in ${root}.${advice(reading, ...(reading.build ? [] : ['Or pass --build, which runs it.']), ...remedies)}`,
    );
  const folders = foldersIn(root);
  const builds = (only ? [only] : folders.filter((folder) => basename(folder) === 'build-info'))
    .flatMap(jsonFilesIn)
    .sort((a, b) => timeOf(b) - timeOf(a))
    .flatMap((path) => buildInfoAt(root, path) ?? []);
  if (builds.length === 0) throw stale('there is no build-info');
  // Hardhat writes its cache on every run, even if nothing has to be compiled.
  const caches = folders.flatMap((folder) =>
    ['solidity-files-cache.json', 'compile-cache.json'].map((name) => join(folder, name)),
  );
  const isHardhats = (path: string): boolean =>
    existsSync(path) && (basename(path) === 'compile-cache.json' || /"_format":\s*"hh/.test(readText(path)));
  const builtAt = Math.max(...[...builds.map(({ path }) => path), ...caches.filter(isHardhats)].map(timeOf));
  const newer = configFiles(join(root, config)).find((path) => timeOf(path) > builtAt + sameMomentMs);
  if (newer && !reading.build) throw stale(`${pathFrom(root, newer)} is newer than that`);
  const { HARDHAT_BUILD_PROFILE: profile } = reading.environment ?? process.env;
  if (profile && !reading.build)
    throw stale(
      `that does not say whether it is of the profile ${profile}. Unset HARDHAT_BUILD_PROFILE to take it as it is`,
    );

  const sources = sourceFoldersOf(root, builds);
  const { files, notes } = filesAt(place, reading, { sources });
  const isBuilt = (file: string): boolean =>
    sources.some((folder) => isInside(folder, file)) || builds.some(({ names }) => names.has(file));
  if (!files.some(isBuilt))
    return {
      inputs: [looseInput(root, files, reading)],
      unreadable: [],
      notes: [
        ...notes,
        `Hardhat does not build ${shown(place.path)}, so it has none of the project's settings`,
      ],
    };
  const places = new Set(builds.map(({ path }) => pathFrom(root, dirname(path))));
  if (places.size > 1)
    notes.push(`there are builds in ${[...places].join(' and ')}. To take one of them, give its folder`);
  for (const file of files) {
    const build = buildOf(root, file, builds);
    if (typeof build === 'string')
      throw stale(
        build,
        ...(build.endsWith('no build') ? ['If Hardhat leaves the file out, do so too with --exclude.'] : []),
      );
    build.input.entries.push(build.names.get(file) as string);
  }
  return { inputs: builds.map(({ input }) => input), unreadable: [], notes };
}
