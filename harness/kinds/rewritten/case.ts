/** A program of a corpus with the edits that were made to it. As JSON it is a rewritten finding's `case.json`. */
import { z } from 'zod';
import { applied, type Rewrite } from '../../../generators/rewrites/edits.ts';
import { caseFormat } from '../../../generators/syntax/case.ts';
import type { SemanticTest } from '../../../generators/syntax/isoltest/format.ts';
import { parseSemanticTest } from '../../../generators/syntax/isoltest/parse.ts';
import { printSemanticTest } from '../../../generators/syntax/isoltest/print.ts';
import { lastSource } from '../written/applicability.ts';
import { testSchema } from '../written/kind.ts';

/** The edits are to the test's last source. `cuts` come from shrinking, and apply to the unchanged program too. */
export interface RewrittenCase {
  test: SemanticTest;
  rewrites: Rewrite[];
  cuts: Rewrite[];
}

/** What runs is read back from the text that is stored. */
export function testOf({ test, rewrites, cuts }: RewrittenCase): SemanticTest {
  const last = lastSource(test);
  const sources = test.sources.with(-1, { ...last, content: applied(last.content, [...rewrites, ...cuts]) });
  return parseSemanticTest(printSemanticTest({ ...test, sources })) as SemanticTest;
}

export function rewrittenToJson({ test, rewrites, cuts }: RewrittenCase): string {
  return JSON.stringify({ format: caseFormat, test: printSemanticTest(test), rewrites, cuts });
}

const offset = z.int().min(0);
const rewritesSchema = z
  .object({ name: z.string(), edits: z.object({ start: offset, end: offset, text: z.string() }).array() })
  .array();

export const rewrittenSchema: z.ZodType<RewrittenCase> = z.object({
  format: z.literal(caseFormat),
  test: testSchema,
  rewrites: rewritesSchema,
  cuts: rewritesSchema,
});
