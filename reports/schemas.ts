/** What a stored summary must be for `report` to read it. */

import { z } from 'zod';
import { type Account, emptyChecks } from './account.ts';
import { conformSummarySchema } from './conformance.ts';
import { contractSummarySchema } from './contracts.ts';
import { gateSummarySchema } from './gate.ts';
import { fuzzSummarySchema, tallySchema } from './summary.ts';

const earlier = z.object({
  account: z.undefined().optional(),
  exitCode: z.number(),
  findings: z.object({ known: z.string().optional() }).array(),
  stats: z.object({
    checks: z.number(),
    notJudged: tallySchema.shape.notJudged.default({}),
    malformed: z.number().default(0),
  }),
});

/** Earlier releases stored no account, and did not count the wrong checks. Their verdict stands as it was given. */
function withAccount(json: unknown): unknown {
  const { data } = earlier.safeParse(json);
  if (!data) return json;
  const { exitCode, findings, stats } = data;
  const account: Account = {
    ...emptyChecks(),
    right: stats.checks,
    notJudged: stats.notJudged,
    findings: exitCode === 1 ? findings.filter(({ known }) => !known).length || findings.length || 1 : 0,
    malformed: stats.malformed,
    doubts: exitCode === 3 ? ['a run judged too little'] : [],
  };
  return { ...(json as object), account };
}

export const summarySchema = z.preprocess(
  withAccount,
  z.discriminatedUnion('command', [
    fuzzSummarySchema,
    conformSummarySchema,
    contractSummarySchema,
    gateSummarySchema,
  ]),
);
