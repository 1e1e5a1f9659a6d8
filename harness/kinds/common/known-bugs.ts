import { z } from 'zod';
import { ruleNames } from '../../../generators/breaches/catalogue.ts';
import { stepNames } from '../../../generators/dialect/optimiser.ts';
import { pipelines } from '../../../generators/dialect/targets.ts';
import { featureNames } from '../../../generators/features/catalogue.ts';
import { type Advisory, needsSchema } from '../../../oracles/advisories/needs.ts';
import { findingKindNames } from '../../../oracles/kinds.ts';
import type { KnownBug } from '../../../oracles/known-bugs.ts';
import { readJson } from '../../io/files.ts';
import { packagePath } from '../../io/package.ts';

const knownBugsSchema = z.strictObject({
  format: z.literal(1),
  /** How recent its copy of the official list is. */
  officialUpTo: z.string(),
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
      steps: z.enum(Object.values(stepNames)).array().optional(),
      constructs: z
        .enum([...featureNames, ...ruleNames.map((rule) => `breach:${rule}`)])
        .array()
        .array(),
      words: z.string().array().array().optional(),
      needs: needsSchema.optional(),
    })
    .array(),
});

let loaded: z.infer<typeof knownBugsSchema> | undefined;

export function bugList(): { officialUpTo: string; bugs: KnownBug[] } {
  loaded ??= readJson(packagePath('seeds', 'known-bugs.json'), knownBugsSchema, 1);
  return loaded;
}

export function knownBugs(): KnownBug[] {
  return bugList().bugs;
}

/** Those that can be looked for in a user's contracts. */
export function advisories(): Advisory[] {
  return knownBugs().filter((bug): bug is Advisory => bug.needs !== undefined);
}
