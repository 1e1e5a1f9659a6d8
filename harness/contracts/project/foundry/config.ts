/** Reads a Foundry project as forge does. */
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { UsageError } from '../../../io/errors.ts';
import { type Environment, withDotEnv } from '../common/environment.ts';
import { releaseIn, type Settings, type ToolConfig } from '../common/settings.ts';
import { configPathOf, foldersOf, type Profile, readProfile } from './profile.ts';
import { foundryRemappings } from './remappings.ts';

/** What forge 1.7 targets when not told. */
const defaultEvmVersion = 'osaka';

/** forge passes these on to solc, and drops any other spelling. */
const detailKeys = [
  'peephole',
  'inliner',
  'jumpdestRemover',
  'orderLiterals',
  'deduplicate',
  'cse',
  'constantOptimizer',
  'yul',
  'yulDetails',
  'simpleCounterForLoopUncheckedIncrement',
];

function settingsOf({ values, origin }: Profile): Settings {
  const release = releaseIn(values.solc ?? '');
  const details = Object.entries(values.optimizer_details ?? {});
  const known = details.filter(([key]) => detailKeys.includes(key));
  const notes = details
    .filter((entry) => !known.includes(entry))
    .map(([key]) => `${origin}: optimizer_details.${key} is not applied, since forge does not know it`);
  // A project's files never choose a program to run.
  if (values.solc && !release)
    notes.push(`${origin}: solc = "${values.solc}" names no release, and is not applied`);
  const optimizer = values.optimizer ?? (values.optimizer_runs ?? 0) > 0;
  return {
    releases: release ? [release] : [],
    optimizer,
    runs: values.optimizer_runs ?? 200,
    details: known.length > 0 ? Object.fromEntries(known) : undefined,
    viaIR: values.via_ir ?? false,
    evmVersion: values.evm_version ?? defaultEvmVersion,
    lowersEvmVersion: true,
    origin,
    notes,
  };
}

export function readFoundry(root: string, given: Environment): ToolConfig {
  const environment = withDotEnv(root, given);
  const profile = readProfile(root, environment);
  const { values } = profile;
  const { src, libs } = foldersOf(root, values);
  if (values.src && !existsSync(resolve(root, src)))
    throw new UsageError(
      `${configPathOf(root, environment)} names the source folder "${src}", and there is none.`,
    );
  const { remappings, notes } = foundryRemappings(root, values, environment);
  return {
    sourceFolders: [resolve(root, src)].filter((path) => existsSync(path)),
    libraryFolders: libs.map((name) => resolve(root, name)),
    includeFolders: values.include_paths?.map((name) => resolve(root, name)),
    remappings,
    compilers: [settingsOf(profile)],
    overrides: new Map(),
    notes: [...profile.notes, ...notes],
  };
}
