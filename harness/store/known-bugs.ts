import { existsSync } from 'node:fs';
import { z } from 'zod';
import { pipelines } from '../../generators/dialect/targets.ts';
import { featureNames } from '../../generators/features/catalogue.ts';
import { findingKindNames } from '../../oracles/kinds.ts';
import type { KnownBug } from '../../oracles/known-bugs.ts';
import { readJson } from '../io/files.ts';
import { packagePath } from '../io/package.ts';
import type { CaseFile } from '../kinds/common/kind.ts';
import { collectTests } from '../kinds/written/files.ts';

const knownBugsSchema = z.strictObject({
  format: z.literal(1),
  bugs: z
    .strictObject({
      name: z.string(),
      summary: z.string(),
      source: z.string(),
      introduced: z.string().optional(),
      fixed: z.string().optional(),
      pipelines: z.enum(pipelines).array().optional(),
      kinds: z.enum(findingKindNames).array().optional(),
      seenOn: z.string().array().optional(),
      crash: z
        .strictObject({ file: z.string(), function: z.string(), assertion: z.string() })
        .partial()
        .optional(),
      constructs: z.enum(featureNames).array().array(),
    })
    .array(),
});

let loaded: KnownBug[] | undefined;

export function knownBugs(): KnownBug[] {
  loaded ??= readJson(packagePath('seeds', 'known-bugs.json'), knownBugsSchema, 1).bugs;
  return loaded;
}

/** The semantic test in `seeds/` that shows the bug, if there is one. */
export function reproducerOf({ name }: KnownBug): CaseFile | undefined {
  const path = ['open', 'known-bugs']
    .map((folder) => packagePath('seeds', folder, `${name}.sol`))
    .find(existsSync);
  return path === undefined ? undefined : collectTests([path]).files[0];
}
