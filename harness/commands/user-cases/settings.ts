/** Carries the settings of a project or of a standard-JSON input over into a case. */

import { z } from 'zod';
import { evmVersions, versionRank } from '../../../generators/dialect/targets.ts';
import type { SemanticTest } from '../../../generators/syntax/isoltest/format.ts';
import { evmRestriction } from '../../../generators/syntax/isoltest/parse.ts';
import type { TestTuning } from '../../../generators/syntax/isoltest/tuning.ts';
import { yulSettingSchema } from '../../../generators/syntax/yul/case.ts';
import { parseYulFile } from '../../../generators/syntax/yul/file.ts';
import {
  furtherFor,
  type Settings,
  shippedPipeline,
  solcSettingsSchema,
} from '../../contracts/project/settings.ts';
import { UsageError } from '../../io/errors.ts';
import { parseJson } from '../../io/json.ts';
import { isFolder, readText } from '../../io/user-files.ts';
import { malformedAt } from '../../kinds/common/kind.ts';
import { yulKind } from '../../kinds/yul/kind.ts';
import type { Suspect } from '../../runs/cases/diagnose.ts';

const inputSchema = z.looseObject({
  language: z.string().optional(),
  sources: z.record(z.string(), z.looseObject({ content: z.string().optional() })).default({}),
  settings: solcSettingsSchema
    .extend({ outputSelection: z.record(z.string(), z.record(z.string(), z.string().array())).optional() })
    .default({}),
});
type GivenInput = z.infer<typeof inputSchema>;

/** Whatever does not fit is left to the project's reader, which says what is wrong. */
export function standardInputAt(path: string): GivenInput | undefined {
  if (!/\.json$/i.test(path) || isFolder(path) !== false) return undefined;
  const json = parseJson(readText(path), path) as { input?: unknown } | null;
  return inputSchema.safeParse(json?.input ?? json).data;
}

/** What a standard-JSON input asks of each contract. A crash may need it. */
export function outputsOf(input: GivenInput | undefined): string[] {
  const selections = Object.values(input?.settings.outputSelection ?? {}).flatMap(Object.entries);
  return [
    ...new Set(selections.flatMap(([contract, names]) => (contract === '' ? [] : (names as string[])))),
  ];
}

/** Those that the oldest of the compilers knows. The pipelines are soldiff's to choose. */
export function furtherSettings(settings: Settings, versions: string[]): TestTuning['further'] {
  const [version = ''] = versions.toSorted((a, b) => versionRank(a) - versionRank(b));
  const {
    experimental: _,
    viaSSACFG: __,
    ...further
  } = furtherFor(settings, { version, pipeline: shippedPipeline(settings, version) });
  return further;
}

export function tuningOf({ runs, details }: Settings, further: TestTuning['further']): TestTuning {
  const { optimizerSteps, ...yulDetails } = { ...(details?.yulDetails as { optimizerSteps?: unknown }) };
  const sequence = typeof optimizerSteps === 'string' ? optimizerSteps.replace(/\s/g, '') : '';
  const rest = sequence ? { ...details, yulDetails } : details;
  return {
    ...(runs !== undefined && runs !== 200 && { runs }),
    ...(sequence && { sequence }),
    further: { ...further, ...(rest && { details: rest }) },
  };
}

export function pinnedTo(name: string | undefined, relation = '='): Partial<SemanticTest['settings']> {
  return evmVersions.some((each) => each === name) ? evmRestriction(relation + name) : {};
}

export function yulSuspect(
  path: string,
  { sources, settings: { optimizer, evmVersion } }: GivenInput,
): Suspect {
  const [source, other] = Object.values(sources);
  if (source?.content === undefined || other)
    throw new UsageError(`${path} is for Yul, so it needs one source with its "content".`);
  const { runs, sequence } = tuningOf({ releases: [], ...optimizer }, undefined);
  const details = { ...optimizer?.details, ...(optimizer?.details?.yulDetails as object) };
  const off = Object.entries(details).flatMap(([name, isOn]) => (isOn === false ? name : []));
  try {
    const settings = [yulSettingSchema.parse(JSON.parse(JSON.stringify({ runs, sequence, off })))];
    return {
      kind: yulKind,
      testCase: { ...parseYulFile(source.content), settings, ...pinnedTo(evmVersion) },
    };
  } catch (error) {
    throw new UsageError(malformedAt(path, error).message);
  }
}
