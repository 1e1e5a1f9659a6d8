/** Reads the compilers, overrides and folders of a Hardhat 2 or Hardhat 3 project from its config. */
import { existsSync } from 'node:fs';
import { basename, dirname, join, posix, resolve } from 'node:path';
import semver from 'semver';
import { z } from 'zod';
import { UsageError } from '../../../io/errors.ts';
import { parseJson } from '../../../io/json.ts';
import { readText } from '../../../io/user-files.ts';
import type { Environment } from '../common/environment.ts';
import { printRemapping, remappingsFileIn } from '../common/remappings.ts';
import {
  fromSolcSettings,
  releaseIn,
  type Settings,
  solcSettingsSchema,
  type ToolConfig,
} from '../common/settings.ts';
import { defaultExportOf } from './exports.ts';
import { memberOf, type OnUnknown, plainOf, Table, Unknown, type Value } from './values.ts';

/** A version may be missing because it could not be read. */
const compilerSchema = z.object({
  version: z.string().optional(),
  settings: solcSettingsSchema.optional(),
  path: z.string().optional(),
});
type Compiler = z.infer<typeof compilerSchema>;

const profileSchema = compilerSchema.extend({
  compilers: compilerSchema.array().optional(),
  overrides: z.record(z.string(), compilerSchema).optional(),
});

const soliditySchema = z.preprocess(
  (value) => {
    if (Array.isArray(value)) return { compilers: value.map((version) => ({ version })) };
    return typeof value === 'string' ? { version: value } : (value ?? {});
  },
  profileSchema.extend({ profiles: z.record(z.string(), profileSchema).optional() }),
);

const foldersSchema = z.union([z.string().transform((folder) => [folder]), z.string().array()]);
const sourcesSchema = z
  .union([
    foldersSchema,
    z.object({ solidity: foldersSchema.optional() }).transform(({ solidity }) => solidity),
  ])
  .optional();

const dependenciesSchema = z.object({ hardhat: z.string().optional() }).optional();
const manifestSchema = z.object({
  version: z.string().optional(),
  dependencies: dependenciesSchema,
  devDependencies: dependenciesSchema,
});

/** The installed major version, or else the one that package.json asks for. */
function majorVersionIn(root: string): number | undefined {
  const manifest = (path: string): z.infer<typeof manifestSchema> | undefined =>
    existsSync(path) ? manifestSchema.safeParse(parseJson(readText(path), path)).data : undefined;
  const own = manifest(join(root, 'package.json'));
  const installed = manifest(join(root, 'node_modules', 'hardhat', 'package.json'))?.version;
  return semver.coerce(installed ?? own?.devDependencies?.hardhat ?? own?.dependencies?.hardhat)?.major;
}

function settingsOf({ version, settings = {}, path }: Compiler, origin: string, major: number): Settings {
  const release = releaseIn(version ?? '');
  // Hardhat 2 keeps to the last EVM without PUSH0, whatever the compiler prefers.
  const fallback = major < 3 && release && semver.gte(release, '0.8.20') ? 'paris' : undefined;
  const read = fromSolcSettings(
    { ...settings, evmVersion: settings.evmVersion ?? fallback },
    { release, origin },
  );
  const unapplied = [
    ...(version && !release ? [`version "${version}" names no release, and`] : []),
    ...(path ? ["the compiler's path"] : []),
    ...(settings.remappings?.length ? ['remappings'] : []),
  ];
  return {
    ...read,
    notes: [...(read.notes ?? []), ...unapplied.map((what) => `${origin}: ${what} is not applied`)],
  };
}

export function readHardhat(path: string, environment: Environment): ToolConfig {
  const [root, name] = [dirname(path), basename(path)];
  const config = defaultExportOf(path);
  const notes: string[] = [];
  const onUnknown: OnUnknown = (setting, { place }) =>
    notes.push(`${place}: ${setting} could not be read without running the config, and is not applied`);
  const read = <T>(schema: z.ZodType<T>, keys: string[]): T => {
    const value = keys.reduce<Value>(memberOf, config);
    const parsed = schema.safeParse(plainOf(value, keys, onUnknown));
    if (parsed.success) return parsed.data;
    throw new UsageError(`${path} is not valid in ${keys.join('.')}: ${z.prettifyError(parsed.error)}`);
  };
  const { profiles, ...plain } = read(soliditySchema, ['solidity']);
  if (config instanceof Table && config.doubt && !(memberOf(config, 'solidity') instanceof Unknown))
    onUnknown('part of the exported object', config.doubt);
  const sources = read(sourcesSchema, ['paths', 'sources']);
  const projectRoot = resolve(root, read(z.string().optional(), ['paths', 'root']) ?? '');
  const artifacts = read(z.string().optional(), ['paths', 'artifacts']) ?? 'artifacts';
  const missing = sources?.find((folder) => !existsSync(resolve(projectRoot, folder)));
  if (missing !== undefined)
    throw new UsageError(`${path} names the source folder "${missing}", and there is none.`);

  const major = majorVersionIn(root) ?? (profiles || /\bdefineConfig\(/.test(readText(path)) ? 3 : 2);
  const selected = (major >= 3 && environment.HARDHAT_BUILD_PROFILE) || 'default';
  const chosen = profiles?.[selected] ? selected : 'default';
  const profile = profiles?.[chosen] ?? plain;
  const origin = profiles ? `${name}, profile ${chosen}` : name;
  if (chosen !== selected)
    notes.push(
      `HARDHAT_BUILD_PROFILE names ${selected}, which ${name} does not spell out, so the default profile is used`,
    );
  for (const other of Object.keys(profiles ?? {}).filter((each) => each !== chosen))
    notes.push(`${name}: the profile ${other} is not applied; choose it with HARDHAT_BUILD_PROFILE`);

  const [newest = settingsOf({}, origin, major), ...older] = (profile.compilers ?? [profile])
    .map((compiler) => settingsOf(compiler, origin, major))
    .sort((a, b) => semver.rcompare(a.releases[0] ?? '0.0.0', b.releases[0] ?? '0.0.0'));
  return {
    sourceFolders: (sources ?? ['contracts'])
      .map((each) => resolve(projectRoot, each))
      .filter((each) => existsSync(each)),
    libraryFolders: [],
    remappings: remappingsFileIn(root).map(printRemapping),
    compilers: [newest, ...older],
    overrides: new Map(
      Object.entries(profile.overrides ?? {}).map(([file, compiler]) => [
        posix.normalize(file),
        settingsOf(compiler, `${origin}, override for ${file}`, major),
      ]),
    ),
    notes,
    artifactsFolder: resolve(projectRoot, artifacts),
  };
}
