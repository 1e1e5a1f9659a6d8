/** An existing program with the changes that were made to it. As JSON it is the `case.json` of a finding. */

import { z } from 'zod';
import { isRelease } from '../../../generators/dialect/targets.ts';
import { caseFormat } from '../../../generators/syntax/case.ts';
import { applied } from '../../../generators/syntax/edits.ts';
import type { SemanticTest } from '../../../generators/syntax/isoltest/format.ts';
import { printSemanticTest } from '../../../generators/syntax/isoltest/print.ts';
import { lastSource } from '../written/applicability.ts';
import { testSchema } from '../written/kind.ts';

/** How a user's own program is compared with other builds, on the calls that the model does not judge. It is stored under the key `brought`. */
const comparisonSchema = z.object({
  /** A difference counts whatever kept the model from the call, or unless the language leaves it open outside assembly. */
  tolerates: z.enum(['anything', 'assembly']).optional(),
  /** A further release to compare with. */
  against: z.string().refine(isRelease).optional(),
  /** Any refusal that holds this text is the fault. */
  refusal: z.string().optional(),
});
export type Comparison = z.infer<typeof comparisonSchema>;

export interface MutatedCase {
  test: SemanticTest;
  /** The names of the mutations that gave the test's sources, so that its calls expect nothing. Without them, it is judged by its expectations. */
  mutations?: string[];
  comparison?: Comparison;
}

export function mutatedToJson({ test, mutations, comparison }: MutatedCase): string {
  return JSON.stringify({
    format: caseFormat,
    test: printSemanticTest(test),
    mutations,
    brought: comparison,
  });
}

const offset = z.int().min(0);
const editsSchema = z
  .object({ name: z.string(), edits: z.object({ start: offset, end: offset, text: z.string() }).array() })
  .array()
  .default([]);

/** Stored cases may keep edits to their last source apart from it, as `rewrites` and `cuts`. */
export const mutatedSchema: z.ZodType<MutatedCase> = z
  .object({
    format: z.literal(caseFormat),
    test: testSchema,
    rewrites: editsSchema,
    cuts: editsSchema,
    mutations: z.string().array().optional(),
    brought: comparisonSchema.optional(),
  })
  .transform(({ test, rewrites, cuts, mutations, brought }) => {
    const last = lastSource(test);
    const sources = test.sources.with(-1, {
      ...last,
      content: applied(
        last.content,
        [...rewrites, ...cuts].flatMap(({ edits }) => edits),
      ),
    });
    return { test: { ...test, sources }, mutations, ...(brought && { comparison: brought }) };
  });
