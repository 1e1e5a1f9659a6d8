/** The summary of `gate`. */

import { z } from 'zod';
import { type TestFinding, testFindingSchema } from './conformance.ts';
import { type ContractFinding, contractFindingSchema } from './contracts.ts';
import { type Finding, findingHead, findingSchema } from './finding.ts';
import { byName, counts, fuzzStatsSchema, measureSchema, runHead, sampleSchema } from './summary.ts';
import { usageFields } from './usage.ts';

/** What has no case to replay: a total that grew, or a user's source that gives no bytecode. */
export const remarkSchema = findingHead.extend({
  kind: z.enum([
    'gas-growth',
    'size-growth',
    'compile-time-growth',
    'refused-source',
    'compiler-crash',
    'compiler-hang',
    'flaky-compiler',
  ]),
  message: z.string(),
});
export type Remark = z.infer<typeof remarkSchema>;

export type GateFault = Finding | TestFinding | ContractFinding | Remark;

/** Each is summed over all that both compilers ran right. */
const growth = z.object({ pipeline: z.string(), baseline: measureSchema, candidate: measureSchema });
export type Growth = z.infer<typeof growth>;

const faults = z.union([findingSchema, contractFindingSchema, testFindingSchema, remarkSchema]).array();
const compiler = z.object({ name: z.string(), version: z.string() });

export const gateSummarySchema = runHead.extend({
  command: z.literal('gate'),
  ...usageFields,
  baseline: compiler,
  candidate: compiler,
  stats: fuzzStatsSchema.extend(counts('tests', 'contracts')),
  /** What is new in the candidate, once for each cause. These alone fail it. */
  findings: faults,
  /** The further regressions that are taken to have the cause of one, by its id. */
  alike: byName(faults).optional(),
  shared: faults,
  fixed: faults,
  /** What a new series may change. */
  breaking: faults,
  /** Regressions that the user has accepted. */
  accepted: findingSchema.array().optional(),
  growth: growth.array(),
  /** What limits the verdict. With exit code 3, the first says why. */
  notices: z.string().array(),
  timeline: sampleSchema.array(),
  out: z.string(),
});
export type GateSummary = z.infer<typeof gateSummarySchema>;
