/** What a project asks of the compiler, and how much of that holds for one build. */
import { z } from 'zod';
import {
  type EvmVersion,
  evmAtLeast,
  evmVersions,
  optimises,
  type Pipeline,
  usesIr,
} from '../../../../generators/dialect/targets.ts';
import { defaultEvmVersion, evmVersionsOf } from '../../../compilers/evm-support.ts';

/** Stored findings hold these, so every field but `releases` stays optional. */
export const settingsSchema = z.object({
  /** The releases that the project asks for. */
  releases: z.string().array(),
  optimizer: z.boolean().optional(),
  runs: z.number().optional(),
  /** solc's `optimizer.details`. */
  details: z.record(z.string(), z.unknown()).optional(),
  viaIR: z.boolean().optional(),
  evmVersion: z.string().optional(),
  /** As in Foundry: a release that is too old for `evmVersion` gets the newest version that it fully supports. */
  lowersEvmVersion: z.boolean().optional(),
  /** The files and variables that these were read from. */
  origin: z.string().optional(),
  /** What could not be read, or is not applied. */
  notes: z.string().array().optional(),
});
export type Settings = z.infer<typeof settingsSchema>;

/** What a build tool's config says about the project. Folders are absolute. */
export interface ToolConfig {
  sourceFolders: string[];
  libraryFolders: string[];
  /** Further folders in which imports are looked for. */
  includeFolders?: string[];
  /** As solc takes them: `context:prefix=target`. Of two for one prefix the later holds. */
  remappings: string[];
  /** One for each compiler, the newest first. A file gets the first that its pragmas allow. */
  compilers: [Settings, ...Settings[]];
  /** For single files, by source name. */
  overrides: Map<string, Settings>;
  /** Notes on the project as a whole. */
  notes: string[];
  /** Where the tool records what it last compiled. */
  artifactsFolder?: string;
}

/** Absent where the compiler's default holds. */
export function evmVersionFor(settings: Settings, release: string): EvmVersion | undefined {
  const wished = evmVersions.find((each) => each === settings.evmVersion);
  const accepted = evmVersionsOf(release);
  if (!wished || !settings.lowersEvmVersion) return accepted.find((each) => each === wished);
  // Releases accept berlin from 0.5.12 on, years before that fork was specified.
  const newest = accepted.at(-1) as EvmVersion;
  const limit = newest === 'berlin' ? defaultEvmVersion(release) : newest;
  return evmAtLeast(limit, wished) ? wished : limit;
}

/** Details are written for one release and one code generator. Others may refuse them. */
export function detailsFor(
  { details, optimizer, viaIR = false, releases }: Settings,
  { version, pipeline }: { version: string; pipeline: Pipeline },
): Settings['details'] {
  const isShipped = optimizer && optimises(pipeline) && pipeline !== 'ssa' && usesIr(pipeline) === viaIR;
  return isShipped && (releases.length === 0 || releases.includes(version)) ? details : undefined;
}

/** Whether two settings give the same code. */
export function isSameBuild(a: Settings, b: Settings): boolean {
  const key = (each: Settings): string =>
    JSON.stringify([
      each.releases,
      each.optimizer ? [each.runs ?? 200, each.details] : false,
      each.viaIR ?? false,
      each.evmVersion ?? each.releases.map(defaultEvmVersion)[0],
    ]);
  return key(a) === key(b);
}

/** The part of standard JSON's `settings` that soldiff applies. */
export const solcSettingsSchema = z.looseObject({
  remappings: z.string().array().optional(),
  optimizer: z
    .object({
      enabled: z.boolean().optional(),
      runs: z.number().optional(),
      details: z.record(z.string(), z.unknown()).optional(),
    })
    .optional(),
  viaIR: z.boolean().optional(),
  evmVersion: z.string().optional(),
});

/** These choose what the compiler reports, and leave the code alone. */
const outputKeys = ['outputSelection', 'modelChecker'];

export function fromSolcSettings(
  { remappings, optimizer, viaIR, evmVersion, ...others }: z.infer<typeof solcSettingsSchema>,
  { release, origin }: { release?: string; origin: string },
): Settings {
  const unapplied = Object.keys(others).filter(
    (key) => !outputKeys.includes(key) && !['{}', '[]', undefined].includes(JSON.stringify(others[key])),
  );
  return {
    releases: release ? [release] : [],
    optimizer: optimizer?.enabled,
    runs: optimizer?.runs,
    details: optimizer?.details,
    viaIR,
    evmVersion,
    origin,
    notes: unapplied.map((key) => `${origin}: ${key} is not applied`),
  };
}

/** The release in `0.8.20`, `v0.8.20` or `0.8.20+commit.a1b79de6`. */
export function releaseIn(text: string): string | undefined {
  return /^[v=]?(\d+\.\d+\.\d+)(?:$|\+)/.exec(text.trim())?.[1];
}
