import { z } from 'zod';
import { pipelines } from '../../generators/dialect/targets.ts';
import { featureNames } from '../../generators/features/catalogue.ts';
import { findingKindNames } from '../../oracles/kinds.ts';
import { type Evidence, explain, type KnownBug } from '../../oracles/known-bugs.ts';
import { type Finding, isShrunk, wrongResults } from '../../reports/finding.ts';
import { readJson } from '../io/files.ts';
import { packagePath } from '../io/package.ts';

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
      message: z.string().optional(),
      constructs: z.enum(featureNames).array().array(),
    })
    .array(),
});

let loaded: KnownBug[] | undefined;

export function knownBugs(): KnownBug[] {
  loaded ??= readJson(packagePath('seeds', 'known-bugs.json'), knownBugsSchema, 1).bugs;
  return loaded;
}

type Shown = Pick<Finding, 'kind' | 'features' | 'results' | 'shrinking'>;

export function evidenceOf(finding: Shown): Evidence {
  return { kind: finding.kind, features: finding.features, wrong: wrongResults(finding) };
}

/** A case that is not shrunk holds nearly every construct, so nothing explains it yet. */
export function knownBugOf(finding: Shown): string | undefined {
  return isShrunk(finding) ? explain(knownBugs(), evidenceOf(finding))?.name : undefined;
}
