/** What a project asks of the compiler, and how much of that holds for one build. */

import { z } from 'zod';
import { atLeast, type EvmVersion, type Pipeline, type Target } from '../../../generators/dialect/targets.ts';
import { evmVersionsOf } from '../../compilers/evm-support.ts';
import { pipelinesOf } from '../../compilers/matrix.ts';

/** Stored findings hold these, so every field but `releases` stays optional. */
export const settingsSchema = z.object({
  /** The releases that the project asks for. */
  releases: z.string().array(),
  /** The project names none, and its tool chose by the pragmas. */
  isDetected: z.boolean().optional(),
  optimizer: z.boolean().optional(),
  runs: z.number().optional(),
  /** solc's `optimizer.details`. */
  details: z.record(z.string(), z.unknown()).optional(),
  viaIR: z.boolean().optional(),
  evmVersion: z.string().optional(),
  /** The other settings of the project's standard-JSON input. Absent for loose files, which have none. */
  further: z.record(z.string(), z.unknown()).optional(),
  /** The files and variables that these were read from. */
  origin: z.string().optional(),
  /** What could not be read, or is not applied. */
  notes: z.string().array().optional(),
});
export type Settings = z.infer<typeof settingsSchema>;

/** Absent where the release lacks the project's EVM version, or the project names none. The compiler's default then holds. */
export function evmVersionFor({ evmVersion }: Settings, release: string): EvmVersion | undefined {
  return evmVersionsOf(release).find((each) => each === evmVersion);
}

type Way = Pick<Target, 'version' | 'pipeline'>;

export function shippedPipeline({ optimizer, viaIR, further }: Settings, version: string): Pipeline {
  const legacy = optimizer ? 'legacy-opt' : 'legacy';
  const wanted = further?.viaSSACFG ? 'ssa' : viaIR ? (optimizer ? 'ir-opt' : 'ir') : legacy;
  return pipelinesOf(version).includes(wanted) ? wanted : legacy;
}

/** Whether this is the project's own release and pipeline. */
export function isShipped(settings: Settings, { version, pipeline }: Way): boolean {
  const { releases } = settings;
  return (
    pipeline === shippedPipeline(settings, version) && (releases.length === 0 || releases.includes(version))
  );
}

/** The settings that other builds get too, each with the first release that knows it. */
const portable: Record<string, Record<string, string>> = {
  debug: { revertStrings: '0.6.3', debugInfo: '0.8.10' },
  metadata: { useLiteralContent: '0.4.21', bytecodeHash: '0.6.0', appendCBOR: '0.8.18' },
};

/**
 * The shipped build gets every further setting, and another those that it can know. The addresses of libraries are
 * left out, because soldiff deploys and links them itself.
 */
export function furtherFor(settings: Settings, way: Way): Record<string, unknown> {
  const { libraries: _, ...further } = settings.further ?? {};
  if (settings.releases.length > 0 && isShipped(settings, way)) return further;
  const known = Object.entries(portable).flatMap(([key, since]) => {
    const parts = Object.entries(further[key] ?? {}).filter(([name]) =>
      atLeast(way.version, since[name] ?? '1.0.0'),
    );
    return parts.length > 0 ? [[key, Object.fromEntries(parts)]] : [];
  });
  const { debug: _debug, metadata: _metadata, ...rest } = further;
  return { ...(isShipped(settings, way) && rest), ...Object.fromEntries(known) };
}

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
const outputKeys = ['outputSelection', 'modelChecker', 'stopAfter'];

export function fromSolcSettings(
  { remappings, optimizer, viaIR, evmVersion, ...others }: z.infer<typeof solcSettingsSchema>,
  { release, origin }: { release?: string; origin: string },
): Settings {
  return {
    releases: release ? [release] : [],
    optimizer: optimizer?.enabled,
    runs: optimizer?.runs,
    details: optimizer?.details,
    viaIR,
    evmVersion,
    origin,
    further: Object.fromEntries(Object.entries(others).filter(([key]) => !outputKeys.includes(key))),
  };
}

/** The release in `0.8.20`, `v0.8.20` or `0.8.20+commit.a1b79de6`. */
export function releaseIn(text: string): string | undefined {
  return /^[v=]?(\d+\.\d+\.\d+)(?:$|\+)/.exec(text.trim())?.[1];
}
